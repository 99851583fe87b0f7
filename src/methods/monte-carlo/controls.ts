import { type LinearPayoff, linearPayoff, payoffAt } from '../../contract/payoff.ts';
import { hasBarrier, type Timeline } from '../../contract/timeline.ts';
import { exDividend, paysDividend, totalVariance } from '../../market/interval.ts';
import { cirBond } from '../../numerics/cir-bond.ts';
import { normalCdf } from '../../numerics/normal.ts';

/** A regression on a control that fewer paths than this can move fits their luck, and understates the error. */
const FEWEST_PATHS = 40;

function forwardOf({ spot, intervals, model, maturity }: Timeline): number {
  const bond = model.type === 'cir' ? cirBond(model, maturity) : undefined;
  const bondYield = bond && (bond.duration * intervals[0].rate - bond.logLevel) / maturity;
  let forward = spot;
  for (const interval of intervals) {
    const { from, to, rate, dividendYield } = interval;
    // Any positive forward makes a valid control; one near the truth makes a good one.
    forward *= Math.exp(((bondYield ?? rate) - dividendYield) * (to - from));
    forward = Math.max(exDividend(interval, forward), forward / 2);
  }
  return forward;
}

/** The payoff on a lognormal stand-in for the spot, which takes the same shocks and sees no barrier. */
export class PlainPayoff {
  private readonly piece: LinearPayoff;
  private readonly forward: number;
  private readonly deviation: number;

  constructor(timeline: Timeline) {
    this.piece = linearPayoff(timeline.payoff);
    this.forward = forwardOf(timeline);
    this.deviation = Math.sqrt(totalVariance(timeline));
  }

  /** `growth` is the stand-in as a multiple of its forward. */
  at(growth: number): number {
    return payoffAt(this.piece, this.forward * growth);
  }

  /** Black's formula. */
  mean(meanGrowth: number): number {
    const { cash, shares } = this.piece;
    const forward = this.forward * meanGrowth;
    return cash * this.chanceOfPaying(forward, -0.5) + shares * forward * this.chanceOfPaying(forward, 0.5);
  }

  /** Where the stand-in is the contract itself, the control would replace the simulation by the formula. */
  suits(timeline: Timeline, paths: number): boolean {
    const differs = hasBarrier(timeline) || timeline.intervals.some(paysDividend);
    const chance = this.chanceOfPaying(this.forward, -0.5);
    return (differs || timeline.model.type !== 'black-scholes') && paths * Math.min(chance, 1 - chance) >= FEWEST_PATHS;
  }

  private chanceOfPaying(forward: number, varianceShare: number): number {
    const { piece, deviation } = this;
    const score = (level: number) => Math.log(forward / level) / deviation + varianceShare * deviation;
    return piece.to === Infinity ? normalCdf(score(piece.from)) : normalCdf(-score(piece.to));
  }
}
