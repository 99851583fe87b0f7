// What keeps a surface free of arbitrage: from each slice to the next a positive forward variance, and at all times a
// positive density. Both are held above a margin at points so close that they stay positive in between.
import { densityFactor } from '../smile.ts';
import type { Layout } from './layout.ts';
import type { Rows } from './rows.ts';
import type { Spline } from './spline.ts';

/** Forward variance is at least this share of the implied variance, and the density this share of Black's. */
const LEAST_FORWARD = 0.01;
const LEAST_DENSITY = 0.025;
/** The weights of a shortfall as large as the margin. */
const FORWARD_WEIGHT = 0.015;
const DENSITY_WEIGHT = 0.03;
/** Beyond the quotes only the wish for calm pulls against a condition, and a full weight would slow the fit. */
const WING_SHARE = 0.03;
/** A share of the slice's level. A trial may have less variance than this, and its density must stay finite. */
const LEAST_VARIANCE = 1e-3;

/** Total variance at one time: this share of the way from the earlier slice to the later, plus a constant. */
interface Moment {
  readonly share: number;
  readonly lift: number;
}

/** The time from one slice to the next. */
interface Period {
  readonly ks: Float64Array;
  readonly earlier: Float64Array;
  readonly later: Float64Array;
  /** By point, the weights of a shortfall as large as the margin. */
  readonly forwardWeights: Float64Array;
  readonly densityWeights: Float64Array;
  readonly moments: readonly Moment[];
  readonly leastGain: number;
  readonly leastVariance: number;
}

const firmnessAt = ({ low, high, level }: Layout, k: number): number =>
  WING_SHARE + 1 / (1 + (100 * Math.max(low - k, k - high, 0) ** 2) / level);

function periodOf(layouts: readonly Layout[], slice: number, parts: number): Period {
  const { level, expiry } = layouts[slice];
  const pair = layouts.slice(Math.max(slice - 1, 0), slice + 1);
  const points: number[] = [];
  for (const { knots } of pair.map(({ basis }) => basis)) {
    for (let piece = 0; piece < knots.length - 1; piece++) {
      const step = (knots[piece + 1] - knots[piece]) / parts;
      for (let part = 0; part < parts; part++) points.push(knots[piece] + part * step);
    }
  }
  points.push(-points[0]);
  // Before the first slice the density is concave in time, so that its two ends tell all.
  const moments: Moment[] = [{ share: slice === 0 ? 1e-2 : 1, lift: 0 }];
  const ratio = expiry / pair[0].expiry;
  const between = slice === 0 ? 0 : Math.ceil((parts * Math.log(ratio)) / 4);
  for (let step = 1; step <= between; step++) {
    moments.push({ share: (ratio ** (step / (between + 1)) - 1) / (ratio - 1), lift: 0 });
  }
  if (slice === 0) moments.push({ share: 1, lift: 0 });
  if (slice === layouts.length - 1) moments.push(...[0.3, 2, 1e3].map((lift) => ({ share: 1, lift: lift * level })));
  const ks = new Float64Array(points).sort();
  const [forwardWeights, densityWeights] = [ks.slice(), ks.slice()];
  for (let at = 0; at < ks.length; at++) {
    const firmness = firmnessAt(layouts[slice], ks[at]);
    forwardWeights[at] = FORWARD_WEIGHT * Math.min(firmness, firmnessAt(pair[0], ks[at]));
    densityWeights[at] = DENSITY_WEIGHT * firmness;
  }
  return {
    ks,
    forwardWeights,
    densityWeights,
    earlier: new Float64Array(3 * points.length),
    later: new Float64Array(3 * points.length),
    moments,
    leastGain: LEAST_FORWARD * level * (slice === 0 ? 1 : 1 - 1 / ratio),
    leastVariance: LEAST_VARIANCE * (slice === 0 ? 1e-2 * level : pair[0].level),
  };
}

/** Each condition has a shortfall, which is 0 on its margin and its weight where an arbitrage begins. */
export class Conditions {
  readonly count: number;
  private readonly periods: readonly Period[];

  /** With so many points to each piece of a spline. */
  constructor(layouts: readonly Layout[], parts: number) {
    this.periods = layouts.map((_, slice) => periodOf(layouts, slice, parts));
    this.count = this.periods.reduce((sum, { ks, moments }) => sum + ks.length * (1 + moments.length), 0);
  }

  /** Writes the weighted shortfalls from the index `from` on. Gives the largest as a share of its margin, and where. */
  evaluate(splines: readonly Spline[], stiffness: number, shortfalls: Float64Array, from: number) {
    let worst = { shortfall: -Infinity, slice: 0, k: 0 };
    let next = from;
    for (let slice = 0; slice < splines.length; slice++) {
      const { ks, earlier, later, forwardWeights, densityWeights, moments, leastGain, leastVariance } =
        this.periods[slice];
      splines[slice].fill(ks, ks.length, later);
      if (slice > 0) splines[slice - 1].fill(ks, ks.length, earlier);
      for (let moment = -1; moment < moments.length; moment++) {
        const { share, lift } = moments[Math.max(moment, 0)];
        const weights = moment < 0 ? forwardWeights : densityWeights;
        for (let point = 0, at = 0; point < ks.length; point++, at += 3) {
          const gain = later[at] - earlier[at];
          let shortfall = 1 - gain / leastGain;
          if (moment >= 0) {
            const variance = Math.max(earlier[at] + share * gain + lift, leastVariance);
            const slope = earlier[at + 1] + share * (later[at + 1] - earlier[at + 1]);
            const curvature = earlier[at + 2] + share * (later[at + 2] - earlier[at + 2]);
            shortfall = 1 - densityFactor(ks[point], variance, slope, curvature) * (1 / LEAST_DENSITY);
          }
          shortfalls[next++] = stiffness * weights[point] * shortfall;
          if (!(shortfall <= worst.shortfall)) worst = { shortfall, slice, k: ks[point] };
        }
      }
    }
    return worst;
  }

  /** Adds a row for each positive shortfall of the last evaluation. */
  linearise(stiffness: number, shortfalls: Float64Array, from: number, rows: Rows): void {
    let next = from;
    for (let slice = 0; slice < this.periods.length; slice++) {
      const { ks, forwardWeights, moments, leastGain } = this.periods[slice];
      for (let moment = -1; moment < moments.length; moment++) {
        for (let point = 0; point < ks.length; point++, next++) {
          if (!(shortfalls[next] > 0)) continue;
          rows.open(slice, ks[point], shortfalls[next]);
          const perGain = (stiffness * forwardWeights[point]) / leastGain;
          if (moment < 0) rows.add(0, -perGain, perGain);
          else addDensity(rows, this.periods[slice], point, moments[moment], stiffness);
        }
      }
    }
  }
}

/** The derivatives of `densityFactor` in the variance, its slope and its curvature. */
function addDensity(rows: Rows, period: Period, point: number, { share, lift }: Moment, stiffness: number): void {
  const { ks, earlier, later, leastVariance } = period;
  const [k, at] = [ks[point], 3 * point];
  const variance = Math.max(earlier[at] + share * (later[at] - earlier[at]) + lift, leastVariance);
  const slope = earlier[at + 1] + share * (later[at + 1] - earlier[at + 1]);
  const relative = slope / variance;
  const lever = (k * Math.abs(1 - 0.5 * k * relative)) / variance;
  const byVariance = variance > leastVariance ? relative * (lever + 0.25 * relative) : 0;
  const weight = (-stiffness * period.densityWeights[point]) / LEAST_DENSITY;
  [byVariance, -lever - 0.5 * relative - 0.125 * slope, 0.5].forEach((factor, derivative) => {
    rows.add(derivative, weight * factor * share, weight * factor * (1 - share));
  });
}
