// Implied and local volatility at every time and spot, from smiles and a rule for the times between them.
import { Refusal } from '../../input/refusal.ts';
import type { Derivatives } from '../../numerics/lagrange.ts';
import { datesWith, type VarianceClock, varianceTime, weightAt } from '../dates/variance-clock.ts';
import type { AffineDividends } from './affine-dividends.ts';
import { type Blend, blendBetween, blendInto, linearBlend } from './interpolation.ts';
import { deviationOnSpot } from './points.ts';
import { pointerOf, type Slice } from './quotes.ts';
import { densityFactor, type Smile } from './smile.ts';

/**
 * Of fitted smiles. Between them the number of standard deviations is held, and after the last one total variance grows
 * at every strike as it does at the money. SVI holds k, and stays proportional to time.
 */
export interface FittedRule {
  /** The total variances at the money. */
  readonly levels: readonly number[];
  /** That at whose rate variance grows after the last slice. */
  lastLevel(): number;
  /** From 1 to 0, which holds k. */
  readonly standardisation: number;
}

/** In standard deviations. A path goes further with a chance of 3e-6. */
const REACH = 4.5;
/** No reach is further than this in log spot. */
const FURTHEST = 40;
const SCAN_POINTS = 41;
const SCAN_TIMES = 3;
/** Total variance that falls by less than this fraction a year is level. */
const LEVEL = 1e-12;
/** A fit is free of arbitrage within reach. Beyond it, the density is taken to be no less than this much of Black's. */
const MIN_FITTED_DENSITY = 0.004;

// Shared by all surfaces, since each use ends before the next begins.
let [ks, earlier, later] = [new Float64Array(0), new Float64Array(0), new Float64Array(0)];

let [blended, fractions] = [new Float64Array(0), new Float64Array(0)];

function reserve(count: number): void {
  if (count <= ks.length) return;
  [ks, earlier, later] = [new Float64Array(2 * count), new Float64Array(6 * count), new Float64Array(6 * count)];
  [blended, fractions] = [new Float64Array(8 * count), new Float64Array(2 * count)];
}

/** Smiles are those of the martingale X of `growth`, by its log strike k. Without cash dividends X is spot/forward. */
export class Surface {
  readonly expiries: readonly number[];
  /** Local volatility jumps at these times and at dividends, and is smooth between them. */
  readonly dates: readonly number[];
  /** The smiles are interpolated in its time. */
  readonly clock: VarianceClock | undefined;
  /** The expiries by that clock. */
  private readonly varianceTimes: readonly number[];
  readonly dividends: AffineDividends;
  private readonly slices: readonly Slice[];
  /** A slice's smile is made when it is first read. */
  private readonly smiles: readonly (() => Smile)[];
  private readonly rule: FittedRule | undefined;

  constructor(
    slices: readonly Slice[],
    smiles: readonly (() => Smile)[],
    dividends: AffineDividends,
    clock?: VarianceClock,
    rule?: FittedRule,
  ) {
    this.expiries = slices.map(({ expiry }) => expiry);
    this.dates = datesWith(clock, this.expiries);
    this.clock = clock;
    this.varianceTimes = this.expiries.map((expiry) => varianceTime(clock, expiry));
    this.dividends = dividends;
    this.slices = slices;
    this.smiles = smiles;
    this.rule = rule;
  }

  /** The first slice at or after a time, or else the last. */
  private sliceAt(calendarTime: number): number {
    const time = varianceTime(this.clock, calendarTime);
    let slice = 0;
    while (slice < this.expiries.length - 1 && this.varianceTimes[slice] < time) slice++;
    return slice;
  }

  /** Fills `earlier` and `later` at the first `count` of `ks`. Gives their blend, and its fraction's rate. */
  private bracket(calendarTime: number, count: number): { blend: Blend; rate: number } {
    const { varianceTimes: expiries, smiles, rule } = this;
    const time = varianceTime(this.clock, calendarTime);
    const slice = this.sliceAt(calendarTime);
    const expiry = expiries[slice];
    smiles[slice]().fill(ks, count, later);
    if (slice > 0 && time <= expiry) {
      smiles[slice - 1]().fill(ks, count, earlier);
      const rate = 1 / (expiry - expiries[slice - 1]);
      const fraction = (time - expiries[slice - 1]) * rate;
      const blend = rule
        ? blendBetween(rule.levels[slice - 1], rule.levels[slice], fraction, rule.standardisation)
        : linearBlend(fraction);
      return { blend, rate };
    }
    if (time <= expiry || !rule) earlier.fill(0, 0, 3 * count);
    else {
      const level = rule.lastLevel();
      for (let at = 0; at < 3 * count; at++) earlier[at] = later[at] - (at % 3 === 0 ? level : 0);
    }
    return { blend: linearBlend(Math.max(time / expiry, 1e-100)), rate: 1 / expiry };
  }

  /** Total variance and its derivatives in k. */
  totalVariance(time: number, k: number): Derivatives {
    reserve(1);
    ks[0] = k;
    blendInto(this.bracket(time, 1).blend, earlier, later, 0, 1, blended);
    return { value: blended[0], slope: blended[1], curvature: blended[2] };
  }

  /** Total variance at the money, for sizing a mesh. While days that weigh little hold it back, that of an even pace. */
  typicalVariance(time: number): number {
    const [first] = this.expiries;
    const own = this.totalVariance(time, 0).value;
    return this.clock ? Math.max(own, Math.min(time / first, 1) * this.totalVariance(first, 0).value) : own;
  }

  /** Black's, on the forward. It is 0 at a strike that the cash dividends still to come keep the spot above. */
  impliedVolatility(time: number, strike: number): number {
    const { scale, floor } = this.dividends.at(time);
    const forward = scale + floor;
    const varianceOfX = (k: number) => this.totalVariance(time, k).value;
    return deviationOnSpot(Math.log(strike / forward), varianceOfX, floor / forward) / Math.sqrt(time);
  }

  /** Dupire's variance of X at the first `count` of `ks`, or NaN where there is an arbitrage. Gives whether there is. */
  private dupire(time: number, count: number, target: Float64Array): boolean {
    const { blend, rate: byClock } = this.bracket(time, count);
    const rate = byClock * weightAt(this.clock, time);
    const [points, jets, isFitted] = [ks, blended, this.rule !== undefined];
    blendInto(blend, earlier, later, 0, count, jets);
    let faulty = false;
    for (let point = 0; point < count; point++) {
      const variance = jets[4 * point];
      const gain = jets[4 * point + 3];
      const density = densityFactor(points[point], variance, jets[4 * point + 1], jets[4 * point + 2]);
      if (isFitted)
        target[point] = gain > 0 ? (rate * gain) / (density > MIN_FITTED_DENSITY ? density : MIN_FITTED_DENSITY) : 0;
      else if (density > 0 && variance > 0 && gain >= -LEVEL * variance)
        target[point] = gain > 0 ? (rate * gain) / density : 0;
      else {
        target[point] = NaN;
        faulty = true;
      }
    }
    return faulty;
  }

  /** Refuses an arbitrage within reach. Beyond it, where SVI's wings may cross, the variance from further in runs on. */
  private beyondReach(time: number, index: number): number {
    const one = new Float64Array(1);
    for (let k = index; ; k *= 0.9) {
      const { value, slope, curvature } = this.totalVariance(time, k);
      if (!this.dupire(time, 1, one)) return one[0];
      if (Math.abs(k) > REACH * Math.sqrt(value) + value / 2) continue;
      const { scale, floor } = this.dividends.at(time);
      const [strike, years] = [floor + scale * Math.exp(k), time].map((figure) => Number(figure.toPrecision(4)));
      const fault = densityFactor(k, value, slope, curvature) > 0 ? 'forward variance' : 'density';
      const detail = `The ${fault} is negative at strike ${strike} (k = ${k.toFixed(3)}) and time ${years}, which is an arbitrage within reach.`;
      throw new Refusal('invalid', [{ pointer: pointerOf(this.slices[this.sliceAt(time)]), detail }]);
    }
  }

  private fillVariances(time: number, count: number, target: Float64Array): void {
    if (!this.dupire(time, count, target)) return;
    ks.slice(0, count).forEach((k, at) => {
      if (Number.isNaN(target[at])) target[at] = this.beyondReach(time, k);
    });
  }

  /** Writes the local variance of X at each of some rising logs of it. */
  variancesOfX(time: number, logs: Float64Array, target: Float64Array): void {
    reserve(logs.length);
    ks.set(logs);
    this.fillVariances(time, logs.length, target);
  }

  /** Writes the spot's local variance at each of some rising log spots. On an expiry it is that just before. */
  localVariances(time: number, logSpots: Float64Array, target: Float64Array): void {
    const count = logSpots.length;
    const { scale, floor } = this.dividends.at(time);
    const origin = Math.log(scale);
    reserve(count);
    const points = ks;
    if (floor === 0) {
      for (let at = 0; at < count; at++) points[at] = logSpots[at] - origin;
      this.fillVariances(time, count, target);
      return;
    }
    const aboveFloor = fractions;
    for (let at = 0; at < count; at++) {
      const spot = Math.exp(logSpots[at]);
      points[at] = Math.log(Math.max(spot - floor, 1e-12 * floor)) - origin;
      aboveFloor[at] = Math.max(1 - floor / spot, 0);
    }
    this.fillVariances(time, count, target);
    for (let at = 0; at < count; at++) target[at] *= aboveFloor[at] * aboveFloor[at];
  }

  /** The log of X that is so many standard deviations out on a side, ±1, each by its own implied volatility. */
  logStrikeAt(time: number, deviations: number, side: number): number {
    let distance = 0;
    for (let before = -1; distance > 1.02 * before && distance < FURTHEST;) {
      const variance = Math.max(this.totalVariance(time, side * distance).value, 0);
      [before, distance] = [distance, deviations * Math.sqrt(variance) + variance / 2];
    }
    return side * Math.min(1.02 * distance, FURTHEST);
  }

  /** Refuses an arbitrage that the spot can reach by a time, so that all methods refuse alike. */
  check(maturity: number): void {
    if (this.rule) return;
    const ends = [...this.expiries.filter((expiry) => expiry < maturity), maturity];
    const variances = new Float64Array(SCAN_POINTS);
    reserve(SCAN_POINTS);
    ends.forEach((end, period) => {
      const start = period > 0 ? ends[period - 1] : 0;
      const unit = Math.sqrt(this.totalVariance(end, 0).value);
      const [first, last] = [-1, 1].map((side) => Math.asinh(this.logStrikeAt(end, REACH, side) / unit));
      const indices = variances.map((_, at) => unit * Math.sinh(first + ((last - first) * at) / (SCAN_POINTS - 1)));
      for (let step = 0; step < SCAN_TIMES; step++) {
        const time = end - ((end - start) * step) / SCAN_TIMES;
        ks.set(indices);
        if (!this.dupire(time, SCAN_POINTS, variances)) continue;
        const faults = indices.filter((_, at) => Number.isNaN(variances[at]));
        for (const k of faults.sort((one, other) => Math.abs(one) - Math.abs(other))) this.beyondReach(time, k);
      }
    });
  }
}
