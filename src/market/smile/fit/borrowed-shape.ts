// A slice with one quote takes the shape that its neighbours have at the same numbers of standard deviations.
import { varianceAt } from '../smile.ts';
import { SurfaceFit } from './fit.ts';
import type { SliceTargets } from './targets.ts';

/** About the 10-delta and 25-delta strikes. */
const DEVIATIONS = [-1.4, -0.7, 0.7, 1.4];
/** Enough to be met where nothing stands against it, and little enough to give way to any real quote. */
const BORROWED_TRUST = 0.03;
/** Of the variance at the money, for a neighbour's wing that falls before any constraint holds it. */
const MIN_SHAPE = 0.2;

export function withBorrowedShapes(slices: readonly SliceTargets[], progress: () => void): readonly SliceTargets[] {
  const shaped = slices.filter(({ ks }) => ks.length > 1);
  if (shaped.length === 0 || shaped.length === slices.length) return slices;
  const { splines, levels } = new SurfaceFit(shaped, true, progress).first;
  const shapeOf = (at: number, z: number) =>
    Math.max(varianceAt(splines[at], z * Math.sqrt(levels[at])) / levels[at], MIN_SHAPE);
  return slices.map((slice) => {
    const { expiry, ks, variances } = slice;
    if (ks.length > 1) return slice;
    const count = shaped.filter((each) => each.expiry < expiry).length;
    const [before, after] = [Math.max(count - 1, 0), Math.min(count, shaped.length - 1)];
    const fraction =
      before === after ? 0 : (expiry - shaped[before].expiry) / (shaped[after].expiry - shaped[before].expiry);
    const shape = (z: number) => (1 - fraction) * shapeOf(before, z) + fraction * shapeOf(after, z);
    // The quote need not be at the forward, and its distance in deviations depends on the level that is sought.
    let level = variances[0];
    for (let round = 0; round < 5; round++) level = variances[0] / shape(ks[0] / Math.sqrt(level));
    const points = DEVIATIONS.map((z) => ({
      k: z * Math.sqrt(level),
      variance: level * shape(z),
      trust: BORROWED_TRUST,
    }))
      .concat({ k: ks[0], variance: variances[0], trust: 1 })
      .sort((one, other) => one.k - other.k);
    return {
      expiry,
      ks: points.map(({ k }) => k),
      variances: points.map(({ variance }) => variance),
      trust: points.map(({ trust }) => trust),
    };
  });
}
