// What keeps a surface free of arbitrage: from each slice to the next a positive forward variance, and at all times a
// positive density. Both are held above a margin at points so close that they stay positive in between.
import { densityFactor } from '../smile.ts';
import type { SliceBasis } from './knots.ts';
import type { SparseRows } from './rows.ts';

/** Forward variance is at least this fraction of the implied variance, and the density this fraction of Black's. */
const MIN_FORWARD = 0.01;
const MIN_DENSITY = 0.025;
/** The weights of a shortfall as large as the margin. */
const FORWARD_WEIGHT = 0.02;
const DENSITY_WEIGHT = 0.04;
/** Beyond the quotes only the smoothness penalty pulls against a constraint, and a full weight would slow the fit. */
const WING_FRACTION = 0.03;
/** In deviations. Further out a wing is level, and is held by its start. */
const WING_DECAY = 2;
/** A thin density makes a spike of local volatility, so where no quote asks for one it is gently kept above this. */
const USUAL_DENSITY = 0.25;
const USUAL_WEIGHT = 2e-3;
/** A fraction of the slice's level. A trial may have less variance than this, and its density must stay finite. */
const MIN_VARIANCE = 1e-3;

/** One figure that is held above a margin at all of a pair's points. */
interface Constraint {
  /** For a density, total variance is this fraction of the way from the earlier slice to the later, plus `lift`. */
  readonly blend: { readonly fraction: number; readonly lift: number } | undefined;
  readonly margin: number;
  /** By point. */
  readonly weights: Float64Array;
  /** Whether 0 is an arbitrage that this constraint is there to prevent. */
  readonly hard: boolean;
}

/** Two neighbouring slices, and the time between them. */
export interface SlicePair {
  readonly ks: Float64Array;
  /** The two slices' variances with two derivatives, at the last evaluation. */
  readonly earlier: Float64Array;
  readonly later: Float64Array;
  readonly constraints: readonly Constraint[];
  readonly minVariance: number;
}

function hardnessAt({ low, high, level }: SliceBasis, k: number): number {
  const beyond = Math.max(low - k, k - high, 0) ** 2 / level;
  return 1 / (1 + 100 * beyond) ** 2 + WING_FRACTION / (1 + beyond / WING_DECAY ** 2);
}

/** The earlier slice's own density is held already, so its pieces take fewer points. */
function pointsOf(bases: readonly SliceBasis[], parts: number): Float64Array {
  const points = [-bases[0].basis.knots[0]];
  for (const sliceBasis of bases) {
    const { knots } = sliceBasis.basis;
    const count = sliceBasis === bases.at(-1) ? parts : Math.ceil(parts / 2);
    for (let piece = 0; piece < knots.length - 1; piece++) {
      const step = (knots[piece + 1] - knots[piece]) / count;
      for (let part = 0; part < count; part++) points.push(knots[piece] + part * step);
    }
  }
  return new Float64Array(points).sort();
}

export function pairOf(bases: readonly SliceBasis[], slice: number, parts: number): SlicePair {
  const { level, expiry } = bases[slice];
  const two = bases.slice(Math.max(slice - 1, 0), slice + 1);
  const ks = pointsOf(two, parts);
  const [forwardWeights, weights] = [ks.slice(), ks.slice()];
  for (let at = 0; at < ks.length; at++) {
    const hardness = hardnessAt(bases[slice], ks[at]);
    forwardWeights[at] = FORWARD_WEIGHT * Math.min(hardness, hardnessAt(two[0], ks[at]));
    weights[at] = DENSITY_WEIGHT * hardness;
  }
  const density = (fraction: number, lift = 0) => ({
    blend: { fraction, lift },
    margin: MIN_DENSITY,
    weights,
    hard: true,
  });
  const ratio = slice === 0 ? Infinity : expiry / two[0].expiry;
  // Before the first slice the density is concave in time, so that its two ends tell all.
  const between = slice === 0 ? 1 : Math.ceil((parts * Math.log(ratio)) / 4);
  const fractionAt = (step: number) => (slice === 0 ? 0.01 : (ratio ** ((step + 1) / (between + 1)) - 1) / (ratio - 1));
  const constraints = [
    { blend: undefined, margin: MIN_FORWARD * level * (1 - 1 / ratio), weights: forwardWeights, hard: true },
    ...Array.from({ length: between }, (_, step) => density(fractionAt(step))),
    density(1),
    {
      blend: { fraction: 1, lift: 0 },
      margin: USUAL_DENSITY,
      weights: ks.slice().fill(USUAL_WEIGHT / Math.sqrt(parts)),
      hard: false,
    },
    ...(slice === bases.length - 1 ? [0.3, 2, 1e3].map((lift) => density(1, lift * level)) : []),
  ];
  const [earlier, later] = [0, 1].map(() => new Float64Array(3 * ks.length));
  return {
    ks,
    earlier,
    later,
    constraints,
    minVariance: MIN_VARIANCE * (slice === 0 ? 0.01 * level : two[0].level),
  };
}

/** Writes a constraint's shortfall at each point, from the index `from` on. */
export function fillShortfalls(
  pair: SlicePair,
  { blend, margin }: Constraint,
  target: Float64Array,
  from: number,
): void {
  const { ks, earlier, later, minVariance } = pair;
  const perUnit = 1 / margin;
  if (!blend) {
    for (let point = 0; point < ks.length; point++)
      target[from + point] = 1 - perUnit * (later[3 * point] - earlier[3 * point]);
    return;
  }
  const { fraction, lift } = blend;
  for (let point = 0, at = 0; point < ks.length; point++, at += 3) {
    const blended = earlier[at] + fraction * (later[at] - earlier[at]) + lift;
    const variance = blended > minVariance ? blended : minVariance;
    const slope = earlier[at + 1] + fraction * (later[at + 1] - earlier[at + 1]);
    const curvature = earlier[at + 2] + fraction * (later[at + 2] - earlier[at + 2]);
    target[from + point] = 1 - perUnit * densityFactor(ks[point], variance, slope, curvature);
  }
}

/** Adds a multiple of the derivatives of a constraint's figure at a point to the open row. */
export function addSlopes(
  rows: SparseRows,
  pair: SlicePair,
  { blend }: Constraint,
  point: number,
  factor: number,
): void {
  if (!blend) {
    rows.add(0, factor, -factor);
    return;
  }
  const [{ ks, earlier, later, minVariance }, { fraction, lift }] = [pair, blend];
  const [k, at] = [ks[point], 3 * point];
  const variance = Math.max(earlier[at] + fraction * (later[at] - earlier[at]) + lift, minVariance);
  const slope = earlier[at + 1] + fraction * (later[at + 1] - earlier[at + 1]);
  const relative = slope / variance;
  const lever = (k * Math.abs(1 - 0.5 * k * relative)) / variance;
  const byVariance = variance > minVariance ? relative * (lever + 0.25 * relative) : 0;
  [byVariance, -lever - 0.5 * relative - 0.125 * slope, 0.5].forEach((by, derivative) => {
    rows.add(derivative, factor * by * fraction, factor * by * (1 - fraction));
  });
}
