// A fitted surface at the true spot, from its fits at the anchors around that.
import { once } from '../../numerics/once.ts';
import { shiftedSum } from './fit/shifted-sum.ts';
import type { AnchorFits } from './fitted.ts';
import { smoothedLevel } from './last-level.ts';
import type { FittedPoint } from './outliers.ts';
import { type Smile, varianceAt } from './smile.ts';
import { Surface } from './surface.ts';
import type { SurfaceTerms } from './terms.ts';

/** Smiles of the martingale X. */
export interface Smiles {
  readonly surface: Surface;
  /** Tells them, and so the local volatility of X, from any others. */
  readonly key: () => string;
  /** The quotes that were fitted, against their forwards. They depend on nothing that the key leaves out. */
  readonly points: () => { expiry: number; logStrike: number; volatility: number }[];
}

/** The smiles at one of the spots that a surface is interpolated between. A tick leaves them and their key as they are. */
export interface AnchorSmiles extends Smiles {
  readonly weight: number;
  /** At a strike, its log of X less that at the true spot. */
  readonly offset: number;
}

export const listed = ({ slices }: SurfaceTerms, points: readonly FittedPoint[]) =>
  points.map(({ slice, k, volatility }) => ({ expiry: slices[slice].expiry, logStrike: k, volatility }));

/** The surface at the true spot, and those at its anchors. */
export function interpolated(terms: SurfaceTerms, fits: AnchorFits, progress: () => void) {
  const { slices, clock, standardisation = 1 } = terms;
  const { anchors } = fits;
  const around = anchors.around.map(({ index }) => fits.at(index, progress));
  const { kept } = around[0].fitted;
  const surfaceOf = (smiles: readonly (() => Smile)[], levels: readonly number[], noise: number) => {
    const lastLevel = once(() => smoothedLevel(smiles[smiles.length - 1](), noise));
    const rule = { levels, lastLevel, standardisation };
    return new Surface(
      kept.map((at) => slices[at]),
      smiles,
      anchors.dividends,
      clock,
      rule,
    );
  };
  const noises = around.map(({ fitted }) => fitted.noises[kept.length - 1]);
  const sums = kept.map((slice, at) =>
    anchors.termsOf(slice).map(({ weight, offset }, anchor) => {
      const { splines, levels } = around[anchor].fitted;
      return { weight, offset, spline: splines[at], level: levels[at] };
    }),
  );
  const levels = sums.map((sum) =>
    sum.reduce((total, { weight, offset, spline, level }) => {
      const moved = offset === 0 ? level : (level * varianceAt(spline, offset)) / varianceAt(spline, 0);
      return total + weight * moved;
    }, 0),
  );
  const smiles = sums.map((sum) => once(() => shiftedSum(sum)));
  const key = () =>
    `${standardisation}${around.map((fit) => fit.key).join()}${sums
      .flat()
      .map(({ weight, offset }) => `${weight},${offset}`)
      .join()}`;
  const atAnchors = () =>
    around.map(({ key: own, fitted }, anchor): AnchorSmiles => ({
      surface: surfaceOf(
        fitted.splines.map((spline) => () => spline),
        fitted.levels,
        noises[anchor],
      ),
      key: () => `${standardisation}${own}`,
      points: () => listed(terms, fitted.points),
      weight: anchors.around[anchor].weight,
      offset: sums[0][anchor].offset,
    }));
  const noise = anchors.around.reduce((sum, { weight }, anchor) => sum + weight * noises[anchor], 0);
  return { surface: surfaceOf(smiles, levels, noise), key, anchors: atAnchors };
}
