// Total variance w between two slices. With θ the total variance at the money, a smile that keeps its shape in
// standard deviations has w = θ·f(k/√θ), so its level is linear in time and its skew linear in √θ. A fraction s of the way,
//
//   w = w₁ + s·d + (u − s)·G(d),   d = w₂ − w₁,   u = (√θ − √θ₁)/(√θ₂ − √θ₁),   G = (d − Δθ)·d²/(d² + e²).
//
// With e = 0 that is exact for a quadratic f and for linear wings. The last factor returns to the rule at a fixed k where
// d is small, just so far that w rises with time wherever w₂ ≥ w₁: no quotes without arbitrage are then ruled out.
import type { Smile } from './smile.ts';

export interface Blend {
  /** s, and a constant that is added to w. */
  readonly fraction: number;
  readonly lift: number;
  /** u − s, and its derivative in s. */
  readonly lead: number;
  readonly leadSlope: number;
  /** Δθ and e². */
  readonly growth: number;
  readonly softness: number;
}

/** The two smiles around a time, and how they are blended then. */
export interface Bracket {
  /** The index of the later smile. */
  readonly slice: number;
  readonly later: Smile;
  /** Before the first slice there is none. After the last, it is the later smile less this level. */
  readonly earlier: Smile | number | undefined;
  readonly blend: Blend;
  /** Of the blend's fraction, a year. */
  readonly rate: number;
}

/** Writes w, w′ and w″ of its two smiles at some rising k. */
export function fillBracket(bracket: Bracket, ks: Float64Array, earlier: Float64Array, later: Float64Array): void {
  bracket.later.fill(ks, ks.length, later);
  const before = bracket.earlier;
  if (typeof before === 'object') before.fill(ks, ks.length, earlier);
  else if (before === undefined) earlier.fill(0, 0, 3 * ks.length);
  else for (let at = 0; at < 3 * ks.length; at++) earlier[at] = later[at] - (at % 3 === 0 ? before : 0);
}

/** Forward variance keeps at least 1 − this of what it would be at a fixed k. */
const MAX_LOSS = 0.8;
/**
 * The least e², over θ₁θ₂. With less, the smile would bend sharply between close slices, where the rule hardly matters.
 */
const MIN_SOFTNESS = 0.04;

/** At a fixed k. */
export const linearBlend = (fraction: number, lift = 0): Blend => ({
  fraction,
  lift,
  lead: 0,
  leadSlope: 0,
  growth: 0,
  softness: 1,
});

/** Between slices whose total variances at the money are `earlier` and `later`. A `strength` of 0 holds k instead. */
export function blendBetween(earlier: number, later: number, fraction: number, strength = 1): Blend {
  const growth = later - earlier;
  if (!(growth > 0)) return linearBlend(fraction);
  const first = Math.sqrt(earlier);
  const last = Math.sqrt(later);
  const now = Math.sqrt(earlier + fraction * growth);
  const steepest = (last / first - 1) / 2;
  return {
    fraction,
    lift: 0,
    lead: (strength * fraction * (last - now)) / (now + first),
    leadSlope: strength * ((last + first) / (2 * now) - 1),
    growth,
    softness: MIN_SOFTNESS * earlier * later + (growth * steepest) ** 2 / (4 * MAX_LOSS * (MAX_LOSS + steepest)),
  };
}

/**
 * For the points from `first` up to `end`, writes w, its two derivatives in k and that in s, from the two slices' w, w′
 * and w″. The first point goes to the start of the target.
 */
export function blendInto(
  blend: Blend,
  earlier: Float64Array,
  later: Float64Array,
  first: number,
  end: number,
  target: Float64Array,
): void {
  const { fraction, lift, lead, leadSlope, growth, softness } = blend;
  const isLinear = lead === 0 && leadSlope === 0;
  for (let at = 3 * first, to = 0; at < 3 * end; at += 3, to += 4) {
    const d = later[at] - earlier[at];
    const slope = later[at + 1] - earlier[at + 1];
    let weight = fraction;
    let bend = 0;
    let excess = 0;
    if (!isLinear) {
      const inverse = 1 / (d * d + softness);
      const q = d * d * inverse;
      const common = 2 * inverse * (1 - q);
      excess = (d - growth) * q;
      weight += lead * (q + (d - growth) * d * common);
      bend = lead * common * (2 * d + (d - growth) * (1 - 4 * q));
    }
    target[to] = earlier[at] + fraction * d + lead * excess + lift;
    target[to + 1] = earlier[at + 1] + weight * slope;
    target[to + 2] = earlier[at + 2] + weight * (later[at + 2] - earlier[at + 2]) + bend * slope * slope;
    target[to + 3] = d + leadSlope * excess;
  }
}

/**
 * Takes a function's derivatives in the blend's w, w′ and w″ to those in the later slice's. The earlier has the rest, but
 * for `byGain`, the derivative in ∂w/∂s, of which it has the opposite.
 */
export function laterSlopes(
  blend: Blend,
  earlier: Float64Array,
  later: Float64Array,
  at: number,
  by: readonly number[],
  byGain = 0,
): number[] {
  const { fraction, lead, leadSlope, growth, softness } = blend;
  const d = later[at] - earlier[at];
  const slope = later[at + 1] - earlier[at + 1];
  const curvature = later[at + 2] - earlier[at + 2];
  const inverse = 1 / (d * d + softness);
  const q = d * d * inverse;
  const first = 2 * d * inverse * (1 - q);
  const second = 2 * inverse * (1 - q) * (1 - 4 * q);
  const third = -24 * d * inverse * inverse * (1 - q) * (1 - 2 * q);
  const weight = fraction + lead * (q + (d - growth) * first);
  const bend = lead * (2 * first + (d - growth) * second);
  const twist = lead * (3 * second + (d - growth) * third);
  const ofGain = byGain * (1 + leadSlope * (q + (d - growth) * first));
  return [
    ofGain + by[0] * weight + by[1] * bend * slope + by[2] * (bend * curvature + twist * slope * slope),
    by[1] * weight + by[2] * 2 * bend * slope,
    by[2] * weight,
  ];
}
