// Takes a price's gradient in the smiles back to every quote of a grid, with one solve of the fit's normal equations.
//
// A quote also moves how its slice is fitted: its knots and weights through the slice's level, its smoothing through the
// noise, and a wing's shape if it is the last on its side. Each of these is one number for a slice, so one fit along each
// of as many directions tells what they add, however many quotes there are.
import { locate } from '../../../numerics/lagrange.ts';
import { clamp } from '../../../numerics/range.ts';
import { calibrate } from '../calibration.ts';
import type { SliceBasis } from '../fit/knots.ts';
import { quoteWeight } from '../fit/objective.ts';
import { ORDER } from '../fit/spline.ts';
import { levelOf } from '../fit/targets.ts';
import { vegaWeight, weightsOf } from '../fit/weights.ts';
import { fitsOf } from '../fitted.ts';
import { PartialFit } from '../judged-fit.ts';
import { pointerTo } from '../outliers.ts';
import { type Slice, sliceInMarket } from '../quotes.ts';
import { varianceAt } from '../smile.ts';
import type { SurfaceTerms } from '../terms.ts';
import { type Samples, slopesFrom, type SurfaceSlopes } from './samples.ts';
import type { SurfaceGradient } from './surface-gradient.ts';

/** In volatility. */
export const QUOTE_BUMP = 2 ** -20;
/** A slice with no more quotes than this is fitted again for each. */
export const MAX_DIRECTIONS = 5;
/** Noise under this does not move the smoothing. */
const MIN_NOISE = 1e-5;

const dot = (one: readonly number[], other: readonly number[]): number =>
  one.reduce((sum, each, at) => sum + each * other[at], 0);

/** A move of a slice's quotes, the smiles' slopes along it, and the gradient in the quotes of the number that it stands for. */
interface Direction {
  readonly moves: readonly number[];
  readonly slopes: SurfaceSlopes;
  gradient: number[];
}

interface SliceJacobian {
  readonly basis: SliceBasis;
  /** Of the slice as a whole, and of its quotes. */
  readonly pointer: string;
  readonly pointers: readonly string[];
  /** By quote: what multiplies the solution of the normal equations at its strike. Empty where every quote has a direction. */
  readonly factors: readonly number[];
  readonly directions: readonly Direction[];
}

/** Pairs each move of the quotes with the gradient of the number that it stands for. */
function movesOf(basis: SliceBasis, bumped: readonly number[]): { moves: number[]; gradient: number[] }[] {
  const unit = (index: number) => bumped.map((_, at) => Number(at === index));
  const alone = (index: number) => ({ moves: unit(index), gradient: unit(index) });
  if (bumped.length <= MAX_DIRECTIONS) return bumped.map((_, at) => alone(at));
  const gradientOf = (figure: (targets: SliceBasis) => number) => {
    const own = figure(basis);
    const changes = bumped.map(
      (variance, at) => figure({ ...basis, variances: basis.variances.with(at, variance) }) - own,
    );
    const largest = Math.max(...changes.map(Math.abs));
    return changes.map((change) => change / largest);
  };
  const moves = [alone(0), alone(bumped.length - 1), { moves: bumped.map(() => 1), gradient: gradientOf(levelOf) }];
  if (!(basis.weights.noise > MIN_NOISE)) return moves;
  const ofNoise = gradientOf((targets) => weightsOf(targets, basis.level).noise);
  return [...moves, { moves: ofNoise, gradient: ofNoise }];
}

/** Combines the gradients so that each adds 1 along its own move and 0 along the others, by Gauss and Jordan's method. */
function separate(directions: readonly Direction[]): void {
  for (const pivot of directions) {
    const own = dot(pivot.gradient, pivot.moves);
    pivot.gradient = pivot.gradient.map((each) => each / own);
    for (const other of directions) {
      const overlap = other === pivot ? 0 : dot(other.gradient, pivot.moves);
      other.gradient = other.gradient.map((each, at) => each - overlap * pivot.gradient[at]);
    }
  }
}

/** A quote also moves its own weight, which matters as far as it is missed. */
function factorOf(basis: SliceBasis, at: number, trust: number, fitted: number, bumped: number): number {
  const [k, variance] = [basis.ks[at], basis.variances[at]];
  const reweighting = (vegaWeight(k, bumped) / vegaWeight(k, variance)) ** 2 * (variance / bumped) - 1;
  return ((trust * quoteWeight(basis, at)) ** 2 * (bumped - variance - reweighting * (fitted - variance))) / QUOTE_BUMP;
}

function movedSlice(slice: Slice, moveByField: ReadonlyMap<string | undefined, number>): Slice {
  if (slice.type !== 'grid') return slice;
  const moveAt = (at: number) => QUOTE_BUMP * (moveByField.get(`values/${slice.indices[at]}`) ?? 0);
  return { ...slice, values: slice.values.map((value, at) => value + moveAt(at)) };
}

export class GridJacobian {
  private readonly slices: readonly SliceJacobian[];
  private readonly solve: (values: Float64Array) => void;
  private readonly size: number;

  /** For terms that are their own anchor. */
  constructor(
    terms: SurfaceTerms,
    private readonly samples: Samples,
    progress: () => void,
  ) {
    const fits = fitsOf(terms);
    const [{ anchors, centre }, { fitted }] = [fits, fits.at(fits.centre, progress)];
    const [own, bumped] = [0, QUOTE_BUMP].map((bump) => {
      const contexts = anchors.contextsAt(centre).map((each) => ({ ...each, shift: each.shift + bump }));
      return new PartialFit(terms.slices, contexts, fitted, progress);
    });
    const slopesTo = slopesFrom(calibrate(terms, progress).surface, samples);
    this.solve = own.fit.normalSolverAt(fitted);
    this.size = fitted.coefficients.length;
    this.slices = own.fit.bases.map((basis, at) => {
      const [{ slice, points }, index] = [own.quotes[at], fitted.kept[at]];
      const variances = bumped.fit.bases[at].variances.slice(0, points.length);
      const directions = movesOf(basis, variances).map(({ moves, gradient }): Direction => {
        const moved = movedSlice(slice, new Map(points.map(({ field }, point) => [field, moves[point]])));
        const { surface } = calibrate({ ...terms, slices: terms.slices.with(index, moved), unbumped: terms }, progress);
        return { moves, gradient, slopes: slopesTo(surface, QUOTE_BUMP) };
      });
      separate(directions);
      const factorAt = (variance: number, point: number) =>
        factorOf(basis, point, fitted.trust[at][point], varianceAt(fitted.splines[at], basis.ks[point]), variance);
      return {
        basis,
        pointer: sliceInMarket(slice),
        pointers: points.map((point) => pointerTo(point, slice).slice('/market'.length)),
        factors: points.length > MAX_DIRECTIONS ? variances.map(factorAt) : [],
        directions,
      };
    });
  }

  /** By pointer within the market, for each quote and each slice. One that the fit leaves out has none. */
  slopesOf(ofPrice: SurfaceGradient): Map<string, number> {
    const multipliers = new Float64Array(this.size);
    const hasFactors = this.slices.some(({ factors }) => factors.length > 0);
    for (let slice = 0; hasFactors && slice < this.slices.length; slice++) {
      const { basis } = this.slices[slice];
      this.samples[slice].forEach((k, at) => {
        addSplinesAt(basis, k, ofPrice.bySmile[slice][at], multipliers);
      });
      addSplinesAt(basis, 0, ofPrice.byLevel[slice], multipliers);
    }
    if (hasFactors) this.solve(multipliers);
    const found = new Map<string, number>();
    for (const { basis, pointer, pointers, factors, directions } of this.slices) {
      const direct = pointers.map((_, at) =>
        factors.length > 0 ? factors[at] * splineAt(basis, basis.ks[at], multipliers) : 0,
      );
      const added = directions.map(({ moves, slopes }) => ofPrice.along(slopes) - dot(direct, moves));
      const slopes = direct.map((own, at) =>
        directions.reduce((sum, { gradient }, each) => sum + added[each] * gradient[at], own),
      );
      slopes.forEach((slope, at) => found.set(pointers[at], slope));
      found.set(
        pointer,
        slopes.reduce((sum, slope) => sum + slope),
      );
    }
    return found;
  }
}

/** Adds a multiple of a slice's B-splines at k to their coefficients. */
function addSplinesAt({ basis, offset }: SliceBasis, k: number, factor: number, coefficients: Float64Array): void {
  if (factor === 0) return;
  const within = clamp(k, basis.knots[0], basis.knots[basis.knots.length - 1]);
  const piece = locate(basis.knots, within);
  basis.addTo(coefficients, offset + piece, piece, within, 0, factor);
}

const row = new Float64Array(ORDER);

function splineAt({ basis, offset }: SliceBasis, k: number, coefficients: Float64Array): number {
  const piece = locate(basis.knots, k);
  basis.addTo(row.fill(0), 0, piece, k, 0, 1);
  return row.reduce((sum, height, at) => sum + height * coefficients[offset + piece + at], 0);
}
