// The knots of each slice. They move smoothly with the quotes and the forward, and their number with neither, so
// that a Greek sees no jump.
import { Basis } from './spline.ts';
import { levelOf, type SliceTargets } from './targets.ts';
import { type SliceWeights, weightsOf } from './weights.ts';

export interface SliceBasis extends SliceTargets {
  readonly basis: Basis;
  readonly weights: SliceWeights;
  /** The index of its first coefficient among those of all slices. */
  readonly offset: number;
  /** A typical total variance near the money. Its root is the slice's unit of k. */
  readonly level: number;
  /** The knots that enclose the quotes. The wings lie beyond them. */
  readonly low: number;
  readonly high: number;
}

/** Between the quotes. With the most, a piece near the money is about a tenth of a deviation wide. */
const MIN_PIECES = 10;
const MAX_PIECES = 44;
const WING_PIECES = 6;
// In deviations.
const PADDING = 0.05;
const FIRST_WING_PIECE = 0.35;
const WING = 60;
/** The knots lie as the quotes do, but for this fraction of an even spacing, which keeps them apart. */
const EVEN_FRACTION = 0.25;

export const innerPieces = (quotes: number): number =>
  Math.min(Math.max(Math.ceil(1.5 * quotes), MIN_PIECES), MAX_PIECES);

/** A short expiry's wings reach as far as the longest's, and take more pieces to get there. */
export const wingPieces = (expiry: number, lastExpiry: number): number =>
  WING_PIECES + Math.round(Math.log(lastExpiry / expiry) / 3);

function innerKnots(ks: readonly number[], deviation: number): number[] {
  const unit = 2 * deviation;
  const indices = ks.map((k) => Math.asinh(k / unit));
  const last = indices.length - 1;
  const [low, high] = [indices[0] - PADDING / 2 / EVEN_FRACTION, indices[last] + PADDING / 2 / EVEN_FRACTION];
  const pieces = innerPieces(ks.length);
  return Array.from({ length: pieces + 1 }, (_, knot) => {
    const position = (last * knot) / pieces;
    const before = Math.floor(position);
    const quoted = indices[before] + (position - before) * (indices[Math.min(before + 1, last)] - indices[before]);
    return unit * Math.sinh(quoted + EVEN_FRACTION * (low + ((high - low) * knot) / pieces - quoted));
  });
}

/** Knots at distances that grow geometrically, the last at `to`. */
function wingKnots(from: number, to: number, pieces: number, deviation: number): number[] {
  const unit = (Math.sign(to - from) * FIRST_WING_PIECE * deviation) / 1.5;
  const growth = Math.log1p((to - from) / unit) / pieces;
  return [...Array.from({ length: pieces - 1 }, (_, knot) => from + unit * Math.expm1(growth * (knot + 1))), to];
}

/** All slices end at the same two knots. */
export function basesOf(slices: readonly SliceTargets[]): SliceBasis[] {
  const levels = slices.map(levelOf);
  const inners = slices.map(({ ks }, at) => innerKnots(ks, Math.sqrt(levels[at])));
  const wing = WING * Math.sqrt(Math.max(...levels));
  const end = wing + Math.max(...inners.map((knots) => Math.hypot(knots[0], knots[knots.length - 1])));
  let size = 0;
  return slices.map((targets, at) => {
    const [inner, level] = [inners[at], levels[at]];
    const [low, high] = [inner[0], inner[inner.length - 1]];
    const pieces = wingPieces(targets.expiry, slices[slices.length - 1].expiry);
    const beyond = (from: number, to: number) => wingKnots(from, to, pieces, Math.sqrt(level));
    const basis = new Basis(Float64Array.from([...beyond(low, -end).reverse(), ...inner, ...beyond(high, end)]));
    return {
      weights: weightsOf(targets, level),
      basis,
      offset: (size += basis.size) - basis.size,
      level,
      low,
      high,
      ...targets,
    };
  });
}
