import { type LinearPayoff, linearPayoff, payoffAt } from '../../contract/payoff.ts';
import { paymentLevelsOf } from '../../contract/states.ts';
import { hasBarrier, presentState, type Timeline } from '../../contract/timeline.ts';
import { exDividend, paysDividend, totalVariance } from '../../market/interval.ts';
import { normalCdf } from '../../numerics/normal.ts';
import { isLognormal, type PathModel } from './models/path-model.ts';

/** An empirical margin: regressing on a control that fewer paths move fits their noise, and understates the error. */
const MIN_PATHS = 40;

function forwardOf({ spot, intervals }: Timeline, zeroRate: number | undefined): number {
  let forward = spot;
  for (const interval of intervals) {
    const { from, to, rate, dividendYield } = interval;
    // Any positive forward makes a valid control; one near the truth makes a good one.
    forward *= Math.exp(((zeroRate ?? rate) - dividendYield) * (to - from));
    forward = Math.max(exDividend(interval, forward), forward / 2);
  }
  return forward;
}

/** A control variate: the payoff on a lognormal proxy for the spot, with the same shocks and no barrier. */
export class PlainPayoff {
  private readonly piece: LinearPayoff;
  private readonly forward: number;
  private readonly deviation: number;

  constructor(timeline: Timeline, { shortRate }: PathModel) {
    this.piece = linearPayoff(timeline.payoff);
    this.forward = forwardOf(timeline, shortRate?.zeroRate(timeline));
    this.deviation = Math.sqrt(totalVariance(timeline));
  }

  /** `growth` is the proxy as a multiple of its forward. */
  at(growth: number): number {
    return payoffAt(this.piece, this.forward * growth);
  }

  /** Black's formula. */
  mean(meanGrowth: number): number {
    const { cash, shares } = this.piece;
    const forward = this.forward * meanGrowth;
    return cash * this.chanceOfPaying(forward, -0.5) + shares * forward * this.chanceOfPaying(forward, 0.5);
  }

  /** Where the proxy is the contract itself, the control would replace the simulation by the formula. */
  suits(timeline: Timeline, pathModel: PathModel, paths: number): boolean {
    const differs =
      hasBarrier(timeline) ||
      presentState(timeline).rules.some(({ payments }) => paymentLevelsOf(payments).length > 0) ||
      timeline.intervals.some(paysDividend);
    const chance = this.chanceOfPaying(this.forward, -0.5);
    return (differs || !isLognormal(pathModel)) && paths * Math.min(chance, 1 - chance) >= MIN_PATHS;
  }

  private chanceOfPaying(forward: number, varianceWeight: number): number {
    const { piece, deviation } = this;
    const score = (level: number) => Math.log(forward / level) / deviation + varianceWeight * deviation;
    return piece.to === Infinity ? normalCdf(score(piece.from)) : normalCdf(-score(piece.to));
  }
}
