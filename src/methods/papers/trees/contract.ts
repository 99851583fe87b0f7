import { type LinearPayoff, linearPayoff } from '../../../contract/payoff.ts';
import type { BarrierOption } from '../../../contract/shapes.ts';
import { type StateInterval, lowerAt, upperAt } from '../../../contract/timeline.ts';
import { type StateSlices, valueOn } from './slice.ts';

/** Log spots this close differ by rounding alone. */
const ROUNDING = 1e-12;

/** The values at the end of an interval, as functions of log spot, before its own barriers are applied. */
export interface TerminalValues {
  readonly alive: (logSpot: number) => number;
  readonly knockedIn: (logSpot: number) => number;
  /** What a knock-out's rebate is then worth. */
  readonly rebate: number;
}

/** What a contract pays, apart from where its barriers lie: at maturity, on exercise, at a hit and between periods. */
export class TreeContract {
  readonly piece: LinearPayoff;
  /** The log spots between which the payoff is paid. */
  readonly logFrom: number;
  readonly logTo: number;
  readonly american: boolean;
  readonly knocksIn: boolean;

  constructor(readonly timeline: BarrierOption) {
    this.piece = linearPayoff(timeline.payoff);
    this.logFrom = Math.log(this.piece.from);
    this.logTo = Math.log(this.piece.to);
    this.american = timeline.exercise === 'american';
    this.knocksIn = timeline.knock === 'in';
  }

  payoffAt(logSpot: number): number {
    if (logSpot + ROUNDING < this.logFrom || logSpot + ROUNDING >= this.logTo) return 0;
    return Math.max(this.piece.cash + this.piece.shares * Math.exp(logSpot), 0);
  }

  /** The better of holding on and exercising, where that is allowed. Never negative, whatever interpolation gave. */
  orExercise(holding: number, logSpot: number): number {
    return Math.max(holding, this.american ? this.payoffAt(logSpot) : 0);
  }

  /** `orExercise` for a level that moves by up to `blur` either way, and pays for the part of that in the money. */
  orBlurredExercise(holding: number, logSpot: number, blur: number): number {
    if (blur === 0 || !this.american) return this.orExercise(holding, logSpot);
    const depth = Math.min(logSpot - this.logFrom, this.logTo - logSpot);
    const fraction = Math.min(Math.max((depth + blur) / (2 * blur), 0), 1);
    return holding + fraction * Math.max(this.piece.cash + this.piece.shares * Math.exp(logSpot) - holding, 0);
  }

  rebateAt(time: number, interval: StateInterval, { rebate }: TerminalValues): number {
    if (rebate === 0 || this.timeline.rebate.paid === 'at-hit') return rebate;
    return rebate * Math.exp(interval.rate * (time - interval.to));
  }

  atMaturity(): TerminalValues {
    const rebate = this.timeline.rebate.amount;
    const payoff = (logSpot: number) => this.payoffAt(logSpot);
    return { alive: this.knocksIn ? () => rebate : payoff, knockedIn: payoff, rebate };
  }

  /** The terminal condition of the interval before this one, from this one's first slices and terminal condition. */
  before(interval: StateInterval, slices: StateSlices, terminal: TerminalValues): TerminalValues {
    const lower = lowerAt(interval, interval.from) + ROUNDING;
    const upper = upperAt(interval, interval.from) - ROUNDING;
    const rebate = this.rebateAt(interval.from, interval, terminal);
    const knockedIn = (logSpot: number) =>
      this.orExercise(slices.knockedIn ? valueOn(slices.knockedIn, Math.exp(logSpot)) : 0, logSpot);
    const alive = (logSpot: number) => {
      if (logSpot <= lower || logSpot >= upper) {
        return this.knocksIn ? knockedIn(logSpot) : this.orExercise(rebate, logSpot);
      }
      const holding = valueOn(slices.alive, Math.exp(logSpot));
      return this.knocksIn ? Math.max(holding, 0) : this.orExercise(holding, logSpot);
    };
    return { alive, knockedIn, rebate };
  }

  /** Solves each interval from its terminal condition, last to first, and gives the first one's slices. */
  rollBack(solve: (index: number, terminal: TerminalValues) => StateSlices): StateSlices {
    const { intervals } = this.timeline;
    let terminal = this.atMaturity();
    for (let index = intervals.length - 1; index > 0; index--) {
      terminal = this.before(intervals[index], solve(index, terminal), terminal);
    }
    return solve(0, terminal);
  }
}

/** The log strike, if there is one above zero. */
export const logStrikeOf = ({ payoff }: BarrierOption): number | undefined =>
  payoff.type === 'cash' || payoff.strike === 0 ? undefined : Math.log(payoff.strike);
