// What keeps a surface free of arbitrage: from each slice to the next a positive forward variance, and at all times a
// positive density. Both are held above a margin at points so close that they stay positive in between.
import { densityFactor } from '../smile.ts';
import type { Layout } from './layout.ts';
import type { Rows } from './rows.ts';

/** Forward variance is at least this share of the implied variance, and the density this share of Black's. */
const LEAST_FORWARD = 0.01;
const LEAST_DENSITY = 0.025;
/** The weights of a shortfall as large as the margin. */
const FORWARD_WEIGHT = 0.02;
const DENSITY_WEIGHT = 0.04;
/** Beyond the quotes only the wish for calm pulls against a condition, and a full weight would slow the fit. */
const WING_SHARE = 0.03;
/** In deviations. Further out a wing is level, and is held by its start. */
const WING_REACH = 2;
/** A thin density makes a spike of local volatility, so where no quote asks for one it is gently kept above this. */
const USUAL_DENSITY = 0.25;
const USUAL_WEIGHT = 2e-3;
/** A share of the slice's level. A trial may have less variance than this, and its density must stay finite. */
const LEAST_VARIANCE = 1e-3;

/** One figure that is held above a margin at all of a period's points. */
interface Condition {
  /** For a density, total variance is this share of the way from the earlier slice to the later, plus `lift`. */
  readonly moment: { readonly share: number; readonly lift: number } | undefined;
  readonly margin: number;
  /** By point. */
  readonly weights: Float64Array;
  /** Whether 0 is an arbitrage that this condition is there to prevent. */
  readonly firm: boolean;
}

/** The time from one slice to the next. */
export interface Period {
  readonly ks: Float64Array;
  /** The two slices' variances with two derivatives, at the last evaluation. */
  readonly earlier: Float64Array;
  readonly later: Float64Array;
  readonly conditions: readonly Condition[];
  readonly leastVariance: number;
}

function firmnessAt({ low, high, level }: Layout, k: number): number {
  const beyond = Math.max(low - k, k - high, 0) ** 2 / level;
  return 1 / (1 + 100 * beyond) ** 2 + WING_SHARE / (1 + beyond / WING_REACH ** 2);
}

/** The earlier slice's own density is held already, so its pieces take fewer points. */
function pointsOf(layouts: readonly Layout[], parts: number): Float64Array {
  const points = [-layouts[0].basis.knots[0]];
  for (const layout of layouts) {
    const { knots } = layout.basis;
    const count = layout === layouts.at(-1) ? parts : Math.ceil(parts / 2);
    for (let piece = 0; piece < knots.length - 1; piece++) {
      const step = (knots[piece + 1] - knots[piece]) / count;
      for (let part = 0; part < count; part++) points.push(knots[piece] + part * step);
    }
  }
  return new Float64Array(points).sort();
}

export function periodOf(layouts: readonly Layout[], slice: number, parts: number): Period {
  const { level, expiry } = layouts[slice];
  const pair = layouts.slice(Math.max(slice - 1, 0), slice + 1);
  const ks = pointsOf(pair, parts);
  const [forwardWeights, weights] = [ks.slice(), ks.slice()];
  for (let at = 0; at < ks.length; at++) {
    const firmness = firmnessAt(layouts[slice], ks[at]);
    forwardWeights[at] = FORWARD_WEIGHT * Math.min(firmness, firmnessAt(pair[0], ks[at]));
    weights[at] = DENSITY_WEIGHT * firmness;
  }
  const density = (share: number, lift = 0) => ({
    moment: { share, lift },
    margin: LEAST_DENSITY,
    weights,
    firm: true,
  });
  const ratio = slice === 0 ? Infinity : expiry / pair[0].expiry;
  // Before the first slice the density is concave in time, so that its two ends tell all.
  const between = slice === 0 ? 1 : Math.ceil((parts * Math.log(ratio)) / 4);
  const shareOf = (step: number) => (slice === 0 ? 0.01 : (ratio ** ((step + 1) / (between + 1)) - 1) / (ratio - 1));
  const conditions = [
    { moment: undefined, margin: LEAST_FORWARD * level * (1 - 1 / ratio), weights: forwardWeights, firm: true },
    ...Array.from({ length: between }, (_, step) => density(shareOf(step))),
    density(1),
    {
      moment: { share: 1, lift: 0 },
      margin: USUAL_DENSITY,
      weights: ks.slice().fill(USUAL_WEIGHT / Math.sqrt(parts)),
      firm: false,
    },
    ...(slice === layouts.length - 1 ? [0.3, 2, 1e3].map((lift) => density(1, lift * level)) : []),
  ];
  const [earlier, later] = [0, 1].map(() => new Float64Array(3 * ks.length));
  return {
    ks,
    earlier,
    later,
    conditions,
    leastVariance: LEAST_VARIANCE * (slice === 0 ? 0.01 * level : pair[0].level),
  };
}

/** Writes a condition's shortfall at each point, from the index `from` on. */
export function fillShortfalls(
  period: Period,
  { moment, margin }: Condition,
  target: Float64Array,
  from: number,
): void {
  const { ks, earlier, later, leastVariance } = period;
  const perUnit = 1 / margin;
  if (!moment) {
    for (let point = 0; point < ks.length; point++)
      target[from + point] = 1 - perUnit * (later[3 * point] - earlier[3 * point]);
    return;
  }
  const { share, lift } = moment;
  for (let point = 0, at = 0; point < ks.length; point++, at += 3) {
    const blended = earlier[at] + share * (later[at] - earlier[at]) + lift;
    const variance = blended > leastVariance ? blended : leastVariance;
    const slope = earlier[at + 1] + share * (later[at + 1] - earlier[at + 1]);
    const curvature = earlier[at + 2] + share * (later[at + 2] - earlier[at + 2]);
    target[from + point] = 1 - perUnit * densityFactor(ks[point], variance, slope, curvature);
  }
}

/** Adds a multiple of the derivatives of a condition's figure at a point to the open row. */
export function addSlopes(rows: Rows, period: Period, { moment }: Condition, point: number, factor: number): void {
  if (!moment) {
    rows.add(0, factor, -factor);
    return;
  }
  const [{ ks, earlier, later, leastVariance }, { share, lift }] = [period, moment];
  const [k, at] = [ks[point], 3 * point];
  const variance = Math.max(earlier[at] + share * (later[at] - earlier[at]) + lift, leastVariance);
  const slope = earlier[at + 1] + share * (later[at + 1] - earlier[at + 1]);
  const relative = slope / variance;
  const lever = (k * Math.abs(1 - 0.5 * k * relative)) / variance;
  const byVariance = variance > leastVariance ? relative * (lever + 0.25 * relative) : 0;
  [byVariance, -lever - 0.5 * relative - 0.125 * slope, 0.5].forEach((by, derivative) => {
    rows.add(derivative, factor * by * share, factor * by * (1 - share));
  });
}
