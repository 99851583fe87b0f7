// What keeps a surface free of arbitrage: from each slice to the next a forward variance that is not negative, and at all
// times a positive density. Both are held at points so close that they hold in between.
import { type Blend, blendBetween, blendInto, laterSlopes, linearBlend } from '../interpolation.ts';
import { densityFactor, densitySlopes, type Smile } from '../smile.ts';
import type { SliceBasis } from './knots.ts';
import type { SparseRows } from './rows.ts';

/** The fit with no constraints, and its total variances at the money. */
export interface FirstFit {
  readonly splines: readonly Smile[];
  readonly levels: readonly number[];
}

/**
 * Where the quotes pull forward variance below 0, it is held at up to this fraction of the implied variance. Elsewhere
 * there is no margin, since a quiet weekend has next to none.
 */
const FORWARD_MARGIN = 0.01;
/** Quotes with this much noise, half a basis point at a volatility of 20%, get half of that margin everywhere. */
const MARGIN_NOISE = 5e-4;
/** The penalty on forward variance is at its full stiffness from this fraction of that margin on. */
const FORWARD_ONSET = 0.2;
/** The density is held above this fraction of Black's, which keeps local volatility within about 6 times the implied. */
const MIN_DENSITY = 0.025;
/** The weights of a shortfall as large as the margin, at which real quotes leave most of the margin. */
const FORWARD_WEIGHT = 0.02;
const DENSITY_WEIGHT = 0.04;
/**
 * A thin density makes a spike of local volatility, and no forward variance a hole. Where no quote asks for either, they
 * are gently kept above these fractions of Black's density and of the forward variance at the money.
 */
const USUAL_DENSITY = 0.25;
const USUAL_FORWARD = 0.25;
/** The weight of that preference, and its points to a piece. */
const PREFERENCE_WEIGHT = 2e-3;
const PREFERENCE_PARTS = 2;
/** A fraction of the slice's level. A trial may have less variance than this, and its density must stay finite. */
const MIN_VARIANCE = 1e-3;

/** One figure that is held above a margin at all of a pair's points. */
export interface Constraint {
  /** Of a density: the time between the two slices. Without one, the figure is forward variance. */
  readonly blend: Blend | undefined;
  /** By point, or one for all. */
  readonly margins: Float64Array | number;
  /** The fall under the margin that makes a shortfall of 1. */
  readonly unit: number;
  readonly weight: number;
  /** Whether 0 is an arbitrage that this constraint is there to prevent. */
  readonly hard: boolean;
}

/** Two neighbouring slices, and the time between them. */
export interface SlicePair {
  /** The later one. */
  readonly slice: number;
  readonly ks: Float64Array;
  /** The two slices' variances with two derivatives, at the last evaluation. */
  readonly earlier: Float64Array;
  readonly later: Float64Array;
  readonly constraints: readonly Constraint[];
  readonly minVariance: number;
}

/** So many to each piece of a spline. */
function pointsOf({ basis: { knots } }: SliceBasis, parts: number): Float64Array {
  const points = new Float64Array(parts * (knots.length - 1) + 1);
  for (let piece = 0, at = 0; piece < knots.length - 1; piece++) {
    const step = (knots[piece + 1] - knots[piece]) / parts;
    for (let part = 0; part < parts; part++) points[at++] = knots[piece] + part * step;
  }
  points[points.length - 1] = knots[knots.length - 1];
  return points;
}

/** Those of a slice and of the one before, whose own density is held already, so that its pieces take fewer. */
function pointsOfPair(bases: readonly SliceBasis[], slice: number, parts: number): Float64Array {
  const own = pointsOf(bases[slice], parts);
  if (slice === 0) return own;
  const earlier = pointsOf(bases[slice - 1], Math.ceil(parts / 2));
  // Both end at the same knot, which is taken once.
  const merged = new Float64Array(own.length + earlier.length - 1);
  for (let at = 0, one = 0, other = 0; at < merged.length; at++) {
    merged[at] = other < earlier.length - 1 && earlier[other] < own[one] ? earlier[other++] : own[one++];
  }
  return merged;
}

export function fillSlices({ slice, ks, earlier, later }: SlicePair, smiles: readonly Smile[]): void {
  smiles[slice].fill(ks, ks.length, later);
  if (slice > 0) smiles[slice - 1].fill(ks, ks.length, earlier);
}

function pairAt(bases: readonly SliceBasis[], slice: number, ks: Float64Array): SlicePair {
  const [earlier, later] = [0, 1].map(() => new Float64Array(3 * ks.length));
  const minVariance = MIN_VARIANCE * (slice === 0 ? 0.01 * bases[0].level : bases[slice - 1].level);
  return { slice, ks, earlier, later, constraints: [], minVariance };
}

/** What the variance at the money would grow by since the slice before, at the slice's own implied volatility. */
const impliedGrowth = (bases: readonly SliceBasis[], slice: number): number =>
  bases[slice].level * (1 - (slice === 0 ? 0 : bases[slice - 1].expiry / bases[slice].expiry));

/** With so many points to each piece of a spline. */
export function noArbitrage(bases: readonly SliceBasis[], first: FirstFit, slice: number, parts: number): SlicePair {
  const pair = pairAt(bases, slice, pointsOfPair(bases, slice, parts));
  fillSlices(pair, first.splines);
  const margin = FORWARD_MARGIN * impliedGrowth(bases, slice);
  const noise = Math.hypot(bases[slice].weights.noise, slice > 0 ? bases[slice - 1].weights.noise : 0);
  const noisy = noise ** 2 / (noise ** 2 + MARGIN_NOISE ** 2);
  const onset = FORWARD_ONSET + noisy * (1 - FORWARD_ONSET);
  const unit = onset * margin;
  const margins = new Float64Array(pair.ks.length).fill(margin);
  for (let at = 0; slice > 0 && at < margins.length; at++) {
    const pull = Math.max(pair.earlier[3 * at] - pair.later[3 * at], 0);
    margins[at] *= noisy + ((1 - noisy) * pull * pull) / ((pull + unit / 4) * (pull + margin));
  }
  const density = (blend: Blend) => ({
    blend,
    margins: MIN_DENSITY,
    unit: MIN_DENSITY,
    weight: DENSITY_WEIGHT,
    hard: true,
  });
  const ratio = slice === 0 ? Infinity : bases[slice].expiry / bases[slice - 1].expiry;
  // Before the first slice the density is concave in time, so that its two ends tell all.
  const between = slice === 0 ? 1 : Math.ceil((parts * Math.log(ratio)) / 4);
  const blendAt = (step: number) =>
    slice === 0
      ? linearBlend(0.01)
      : blendBetween(
          first.levels[slice - 1],
          first.levels[slice],
          (ratio ** ((step + 1) / (between + 1)) - 1) / (ratio - 1),
        );
  const constraints = [
    { blend: undefined, margins, unit, weight: onset * FORWARD_WEIGHT, hard: true },
    ...Array.from({ length: between }, (_, step) => density(blendAt(step))),
    density(linearBlend(1)),
    ...(slice === bases.length - 1
      ? [0.3, 2, 1e3].map((lift) => density(linearBlend(1, lift * bases[slice].level)))
      : []),
  ];
  return { ...pair, constraints };
}

export function preferences(bases: readonly SliceBasis[], first: FirstFit, slice: number): SlicePair {
  const pair = pairAt(bases, slice, pointsOf(bases[slice], PREFERENCE_PARTS));
  const weight = PREFERENCE_WEIGHT / Math.sqrt(PREFERENCE_PARTS);
  const growth = slice === 0 ? 0 : Math.max(first.levels[slice] - first.levels[slice - 1], 0);
  const forward = {
    margins: new Float64Array(pair.ks.length).fill(USUAL_FORWARD * growth),
    unit: USUAL_FORWARD * impliedGrowth(bases, slice),
  };
  const constraints = [
    { blend: linearBlend(1), margins: USUAL_DENSITY, unit: USUAL_DENSITY, weight, hard: false },
    { blend: undefined, ...forward, weight, hard: false },
  ];
  return { ...pair, constraints };
}

let blended = new Float64Array(4);

/** Writes a constraint's shortfall at each point, from the index `from` on. */
export function fillShortfalls(
  pair: SlicePair,
  { blend, margins, unit }: Constraint,
  target: Float64Array,
  from: number,
): void {
  const { ks, earlier, later, minVariance } = pair;
  const perUnit = 1 / unit;
  if (typeof margins !== 'number') {
    for (let point = 0; point < ks.length; point++) {
      target[from + point] = perUnit * (margins[point] - later[3 * point] + earlier[3 * point]);
    }
  } else if (blend?.fraction === 1) {
    for (let point = 0, at = 0; point < ks.length; point++, at += 3) {
      const variance = later[at] + blend.lift;
      const density = densityFactor(
        ks[point],
        variance > minVariance ? variance : minVariance,
        later[at + 1],
        later[at + 2],
      );
      target[from + point] = perUnit * (margins - density);
    }
  } else if (blend) {
    if (blended.length < 4 * ks.length) blended = new Float64Array(8 * ks.length);
    const jets = blended;
    blendInto(blend, earlier, later, 0, ks.length, jets);
    for (let point = 0, at = 0; point < ks.length; point++, at += 4) {
      const variance = jets[at] > minVariance ? jets[at] : minVariance;
      target[from + point] = perUnit * (margins - densityFactor(ks[point], variance, jets[at + 1], jets[at + 2]));
    }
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
  const { ks, earlier, later, minVariance } = pair;
  blendInto(blend, earlier, later, point, point + 1, blended);
  const [byVariance, bySlope] = densitySlopes(ks[point], Math.max(blended[0], minVariance), blended[1]);
  const by = [blended[0] > minVariance ? byVariance : 0, bySlope, 0.5];
  laterSlopes(blend, earlier, later, 3 * point, by).forEach((own, derivative) => {
    rows.add(derivative, factor * own, factor * (by[derivative] - own));
  });
}
