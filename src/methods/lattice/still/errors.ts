// Bounds on what a lattice's treatment of still intervals costs, in price units.
import { jumpsAtStrike, linearPayoff, payoffAt } from '../../../contract/payoff.ts';
import { type ContinuousBarrier, isRebate, sizeAt } from '../../../contract/states.ts';
import {
  intervalsOf,
  largestRebate,
  logLevelAt,
  type StateInterval,
  type Timeline,
} from '../../../contract/timeline.ts';
import { isStill, paysDividend, totalVariance } from '../../../market/interval.ts';
import { ONE_OVER_ROOT_TWO_PI } from '../../../numerics/normal.ts';

/** Out to where a price is lost in rounding, a normal tail's density and slopes are within this multiple of the tail. */
const TAIL_STEEPNESS = 30;

/** Hits that are seen at the end of a still interval. */
interface LateHit {
  readonly chance: number;
  /** What one pays, and the most that this changes by for being seen late. */
  readonly payout: number;
  readonly loss: number;
}

/**
 * Of the variance that still intervals are given. A price changes by less than the contract's size for each e-fold of
 * its variance. Where there is no other variance, today's gamma shows all of it.
 */
export function minVarianceError(timeline: Timeline, price: number): number {
  const { intervals, scale, payoff } = timeline;
  const [added, total] = [totalVariance({ intervals: intervals.filter(isStill) }), totalVariance(timeline)];
  if (intervals.every(isStill)) return 0;
  const size = payoff.type === 'vanilla' ? Math.min(1, Math.sqrt(total)) * scale : scale;
  return (Math.min(Math.max(size, largestRebate(timeline)), TAIL_STEEPNESS * Math.abs(price)) * added) / total;
}

/** Of a hit that is seen at the interval's end, `travel` beyond the barrier. */
function worthOf({ payoff }: Timeline, interval: StateInterval, barrier: ContinuousBarrier, travel: number) {
  const { outcome } = barrier;
  if (!isRebate(outcome)) return { payout: 0, loss: 0 };
  const interest = Math.abs(interval.rate) * (interval.to - interval.from);
  const [exercise, level] = [linearPayoff(payoff), Math.exp(logLevelAt(barrier, interval, interval.to))];
  const rebate = sizeAt(outcome, level);
  // Shares that are paid late miss the yield, as cash misses the interest.
  const missed = outcome.shares ? Math.abs(interval.dividendYield) * (interval.to - interval.from) : interest;
  const ofRebate = outcome.paid === 'at-hit' ? rebate * missed : 0;
  if (!interval.american) return { payout: rebate, loss: ofRebate };
  const paid = Math.max(...[0, travel].map((move) => payoffAt(exercise, level * Math.exp(move))));
  const ofExercise = paid * interest + (paid > 0 ? Math.abs(exercise.shares * level * travel) : 0);
  return { payout: Math.max(rebate, paid), loss: Math.max(ofRebate, ofExercise) };
}

/** An American holder takes a payoff that jumps as the spot reaches the strike, like a rebate at the hit. */
function strikeAsBarrier(timeline: Timeline, holding: readonly StateInterval[]): StateInterval[][] {
  const { payoff, exercise } = timeline;
  if (exercise !== 'american' || !jumpsAtStrike(timeline) || !('option' in payoff)) return [];
  const { cash, shares } = linearPayoff(payoff);
  const outcome = { amount: cash + shares * payoff.strike, paid: 'at-hit' } as const;
  const barrier = { start: Math.log(payoff.strike), slope: 0, level: payoff.strike, outcome };
  const side = payoff.option === 'call' ? 'upper' : 'lower';
  return [
    holding.map((each) => ({
      ...each,
      lower: undefined,
      upper: undefined,
      [side]: each.american ? barrier : undefined,
    })),
  ];
}

/**
 * Those after the first `known` intervals. Only paths that start within the interval's drift of a barrier
 * hit it. Their density is under the normal's peak, and falls linearly to 0 at a barrier that was watched just before.
 */
export function lateHitsOf(timeline: Timeline, known: number): LateHit[] {
  const byState = timeline.states.map((state) => intervalsOf(timeline, state));
  const hits: LateHit[] = [];
  for (const intervals of [...byState, ...strikeAsBarrier(timeline, byState[0])]) {
    for (const [side, towards] of [['lower', -1] as const, ['upper', 1] as const]) {
      // The variance since today, that since the barrier's density was last disturbed, and the drift since either grew.
      let [variance, watched, drifted] = [0, 0, 0];
      intervals.forEach((interval, index) => {
        const { from, to, volatility, rate, dividendYield, opening, [side]: barrier } = interval;
        const added = volatility ** 2 * (to - from);
        variance += added;
        if (!barrier || opening) watched = 0;
        if (!isStill(interval)) [watched, drifted] = [barrier ? added : 0, 0];
        else if (barrier && index >= known) {
          const travel = Math.max(0, towards * (rate - dividendYield - barrier.slope) * (to - from));
          const survival = Math.min(1, (ONE_OVER_ROOT_TWO_PI * (2 * drifted + travel)) / Math.sqrt(watched) || 0);
          const chance = Math.min(1, (ONE_OVER_ROOT_TWO_PI * travel) / Math.sqrt(variance)) * survival;
          hits.push({ chance, ...worthOf(timeline, interval, barrier, towards * travel) });
          drifted += travel;
        }
        if (paysDividend(interval)) watched = 0;
      });
    }
  }
  return hits.filter(({ chance, loss }) => chance * loss > 0);
}

/** A price that is small beside a payout shows that the barrier lies far out in a tail. */
export const lateHitError = (hits: readonly LateHit[], price: number): number =>
  hits.reduce(
    (sum, { chance, payout, loss }) => sum + chance * loss * Math.min(1, (TAIL_STEEPNESS * Math.abs(price)) / payout),
    0,
  );
