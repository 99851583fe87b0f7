// Implied and local volatility at every time and spot, from smiles and a rule for the times between them.
import { Refusal } from '../../input/refusal.ts';
import type { Derivatives } from '../../numerics/lagrange.ts';
import { datesWith, type VarianceClock, varianceTime, weightAt } from '../dates/variance-clock.ts';
import type { AffineDividends } from './affine-dividends.ts';
import { dupireKernel } from './dupire.ts';
import { type Bracket, fillBracket, blendBetween, blendInto, linearBlend } from './interpolation.ts';
import type { LastLevel } from './last-level.ts';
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
  lastLevel(): LastLevel;
  /** From 1 to 0, which holds k. */
  readonly standardisation: number;
}

/** In standard deviations. A path goes further with a chance of 3e-6. */
const REACH = 4.5;
/** No reach is further than this in log spot. */
const FURTHEST = 40;
const SCAN_POINTS = 41;
const SCAN_TIMES = 3;
/** A fit is free of arbitrage within reach. Beyond it, the density is taken to be no less than this much of Black's. */
export const MIN_FITTED_DENSITY = 0.004;

// Shared by all surfaces, since each use ends before the next begins.
const [oneK, earlierJet, laterJet, blended] = [1, 3, 3, 4].map((length) => new Float64Array(length));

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
  readonly smiles: readonly (() => Smile)[];
  readonly rule: FittedRule | undefined;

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

  /** The same smiles, interpolated at a fixed k. */
  atFixedStrike(): Surface {
    const { slices, smiles, dividends, clock, rule } = this;
    return new Surface(slices, smiles, dividends, clock, rule && { ...rule, standardisation: 0 });
  }

  /** The first slice at or after a time on the clock, or else the last. */
  private sliceAt(time: number): number {
    let slice = 0;
    while (slice < this.expiries.length - 1 && this.varianceTimes[slice] < time) slice++;
    return slice;
  }

  bracketAt(calendarTime: number): Bracket {
    const { varianceTimes: expiries, smiles, rule, clock } = this;
    const time = varianceTime(clock, calendarTime);
    const slice = this.sliceAt(time);
    const expiry = expiries[slice];
    const later = smiles[slice]();
    const weight = weightAt(clock, calendarTime);
    if (slice > 0 && time <= expiry) {
      const rate = 1 / (expiry - expiries[slice - 1]);
      const fraction = (time - expiries[slice - 1]) * rate;
      const blend = rule
        ? blendBetween(rule.levels[slice - 1], rule.levels[slice], fraction, rule.standardisation)
        : linearBlend(fraction);
      return { slice, later, earlier: smiles[slice - 1](), blend, rate: rate * weight };
    }
    const earlier = time > expiry ? rule?.lastLevel().level : undefined;
    return { slice, later, earlier, blend: linearBlend(Math.max(time / expiry, 1e-100)), rate: weight / expiry };
  }

  /** Total variance and its derivatives in k. */
  totalVariance(time: number, k: number): Derivatives {
    const bracket = this.bracketAt(time);
    oneK[0] = k;
    fillBracket(bracket, oneK, earlierJet, laterJet);
    blendInto(bracket.blend, earlierJet, laterJet, 0, 1, blended);
    return { value: blended[0], slope: blended[1], curvature: blended[2] };
  }

  /** Total variance at the money, for sizing a mesh. While days that weigh little hold it back, that of an even pace. */
  typicalVariance(time: number): number {
    const first = this.expiries[0];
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

  /** Dupire's variance of X at some rising logs of it, or NaN where SVI has an arbitrage. It lasts until the next call. */
  private dupire(time: number, ks: Float64Array): Float64Array {
    const kernel = dupireKernel();
    const { variances } = kernel.open(ks);
    kernel.fillVariances(this.bracketAt(time), this.rule ? MIN_FITTED_DENSITY : 0);
    return variances;
  }

  /** Refuses an arbitrage within reach. Beyond it, where SVI's wings may cross, the variance from further in runs on. */
  private beyondReach(time: number, index: number): number {
    for (let k = index; ; k *= 0.9) {
      const { value, slope, curvature } = this.totalVariance(time, k);
      const [variance] = this.dupire(time, oneK);
      if (!Number.isNaN(variance)) return variance;
      if (Math.abs(k) > REACH * Math.sqrt(value) + value / 2) continue;
      const { scale, floor } = this.dividends.at(time);
      const [strike, years] = [floor + scale * Math.exp(k), time].map((figure) => Number(figure.toPrecision(4)));
      const fault = densityFactor(k, value, slope, curvature) > 0 ? 'forward variance' : 'density';
      const detail = `The ${fault} is negative at strike ${strike} (k = ${k.toFixed(3)}) and time ${years}, which is an arbitrage within reach.`;
      throw new Refusal('invalid', [{ pointer: pointerOf(this.slices[this.bracketAt(time).slice]), detail }]);
    }
  }

  /** Writes the local variance of X at each of some rising logs of it. */
  variancesOfX(time: number, logs: Float64Array, target: Float64Array): void {
    target.set(this.dupire(time, logs));
    for (let at = 0; !this.rule && at < logs.length; at++) {
      if (Number.isNaN(target[at])) target[at] = this.beyondReach(time, logs[at]);
    }
  }

  /**
   * Writes the spot's local variance at each of some rising log spots. On an expiry it is that just before. `spots` saves
   * working them out.
   */
  localVariances(time: number, logSpots: Float64Array, target: Float64Array, spots?: Float64Array): void {
    const kernel = dupireKernel();
    const forward = this.dividends.at(time);
    const { ks, variances } = kernel.openOnSpots(forward, logSpots, spots);
    const isFaulty = kernel.fillVariances(this.bracketAt(time), this.rule ? MIN_FITTED_DENSITY : 0);
    if (forward.floor > 0) kernel.scaleToSpot();
    target.set(variances);
    if (isFaulty) this.continueBeyondReach(time, logSpots, ks.slice(), target);
  }

  private continueBeyondReach(time: number, logSpots: Float64Array, ks: Float64Array, target: Float64Array): void {
    const { floor } = this.dividends.at(time);
    ks.forEach((k, at) => {
      const fraction = Math.max(1 - floor / Math.exp(logSpots[at]), 0);
      if (Number.isNaN(target[at])) target[at] = this.beyondReach(time, k) * fraction * fraction;
    });
  }

  /** The log of X that is so many standard deviations out on a side, ±1, each by its own implied volatility. */
  logStrikeAt(time: number, deviations: number, side: number): number {
    let distance = 0;
    for (let before = -1; distance > 1.02 * before && distance < FURTHEST;) {
      const variance = Math.max(this.totalVariance(time, side * distance).value, 0);
      before = distance;
      distance = deviations * Math.sqrt(variance) + variance / 2;
    }
    return side * Math.min(1.02 * distance, FURTHEST);
  }

  /** Refuses an arbitrage that the spot can reach by a time, so that all methods refuse alike. */
  check(maturity: number): void {
    if (this.rule) return;
    const ends = [...this.expiries.filter((expiry) => expiry < maturity), maturity];
    ends.forEach((end, period) => {
      const start = period > 0 ? ends[period - 1] : 0;
      const unit = Math.sqrt(this.totalVariance(end, 0).value);
      const [first, last] = [-1, 1].map((side) => Math.asinh(this.logStrikeAt(end, REACH, side) / unit));
      const indices = new Float64Array(SCAN_POINTS).map(
        (_, at) => unit * Math.sinh(first + ((last - first) * at) / (SCAN_POINTS - 1)),
      );
      for (let step = 0; step < SCAN_TIMES; step++) {
        const time = end - ((end - start) * step) / SCAN_TIMES;
        const variances = this.dupire(time, indices);
        if (!variances.includes(NaN)) continue;
        const faults = indices.filter((_, at) => Number.isNaN(variances[at]));
        for (const k of faults.sort((one, other) => Math.abs(one) - Math.abs(other))) this.beyondReach(time, k);
      }
    });
  }
}
