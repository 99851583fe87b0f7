import { linearPayoff } from '../../../../contract/payoff.ts';
import type { Payoff } from '../../../../contract/schema.ts';
import type { Interval } from '../../../../market/interval.ts';
import { bisect } from '../../../../numerics/search.ts';
import { append, everywhere, type SmoothPiece, type Piecewise, splice } from './value-function.ts';
import { Linear, type SmoothFunction } from './shapes.ts';

/** What exercise pays: `shape` between the log spots `from` and `to`, and nothing elsewhere. */
export interface Exercise {
  readonly shape: Linear;
  readonly from: number;
  readonly to: number;
  /** The log strike of a payoff that jumps there. */
  readonly jump: number | undefined;
}

/** Relative. Exercise must beat holding by more than rounding, or a tie would scatter false exercise boundaries. */
const TIE = 1e-13;
const BISECTIONS = 30;

export function exerciseOf(payoff: Payoff): Exercise {
  const { cash, shares, from, to } = linearPayoff(payoff);
  const jumps = (payoff.type === 'digital' || payoff.type === 'asset-or-nothing') && payoff.strike > 0;
  return {
    shape: new Linear(cash, shares),
    from: Math.log(from),
    to: Math.log(to),
    jump: jumps ? Math.log(payoff.strike) : undefined,
  };
}

/** Whether the payoff is unbounded in the spot, as a call's is. */
export const growsWithSpot = ({ shape, to }: Exercise): boolean => shape.shares > 0 && to === Infinity;

/** The payoff as a value function, plus a fixed amount. */
export function payoffFunction({ shape, from, to }: Exercise, plus: number): Piecewise {
  const inTheMoney = everywhere(plus === 0 ? shape : new Linear(shape.cash + plus, shape.shares));
  const nothing = everywhere(new Linear(plus));
  return from < to ? splice(nothing, inTheMoney, from, to) : nothing;
}

/** What waiting loses a year, r·cash + q·shares·S, which is monotone in the log spot. */
export const carryAt = ({ cash, shares }: Linear, { rate, dividendYield }: Interval, x: number): number =>
  rate * cash + dividendYield * shares * Math.exp(x);

/** Whether the payoff's carry is positive in a range. If not, exercise only pays on a barrier. */
export function rewardsExercise({ shape, from, to }: Exercise, market: Interval, low: number, high: number): boolean {
  const [first, last] = [Math.max(low, from), Math.min(high, to, 700)];
  return first < last && (carryAt(shape, market, first) > 0 || carryAt(shape, market, last) > 0);
}

function beats(payoff: Linear, held: SmoothFunction, x: number): boolean {
  const paid = payoff.valueAt(x);
  return paid - held.valueAt(x) > TIE * (Math.abs(paid) + Math.abs(payoff.cash));
}

/** A range of log spot, from the end of the one before, in which either holding or exercise is optimal. */
interface Choice {
  readonly to: number;
  readonly exercises: boolean;
}

function pointInside(from: number, to: number): number {
  if (from === -Infinity) return Math.min(to, 1) - 1;
  return to === Infinity ? from + 1 : (from + to) / 2;
}

function choicesAgainstLinear(payoff: Linear, held: Linear, from: number, to: number): Choice[] {
  const crossing = Math.log((held.cash - payoff.cash) / (payoff.shares - held.shares));
  const choice = (start: number, end: number) => ({ to: end, exercises: beats(payoff, held, pointInside(start, end)) });
  return crossing > from && crossing < to ? [choice(from, crossing), choice(crossing, to)] : [choice(from, to)];
}

function choices(payoff: Linear, held: SmoothFunction, from: number, to: number): Choice[] {
  if (from === to) return [];
  if (held instanceof Linear) return choicesAgainstLinear(payoff, held, from, to);
  const found: Choice[] = [];
  const cells = Math.ceil((to - from) / held.spacing);
  let exercises = beats(payoff, held, from);
  for (let cell = 1; cell <= cells; cell++) {
    const high = Math.min(to, from + ((to - from) * cell) / cells);
    const isUnchanged = (x: number) => beats(payoff, held, x) === exercises;
    if (isUnchanged(high)) continue;
    found.push({ to: bisect(isUnchanged, high - (to - from) / cells, high, BISECTIONS).high, exercises });
    exercises = !exercises;
  }
  found.push({ to, exercises });
  return found;
}

/** The larger of holding and exercising. */
export function withExercise(valueFunction: Piecewise, exercise: Exercise): Piecewise {
  const pieces: SmoothPiece[] = [];
  for (const { from, to, shape, singular } of valueFunction) {
    const low = Math.min(Math.max(from, exercise.from), to);
    const high = Math.max(Math.min(to, exercise.to), low);
    let start = from;
    const add = (end: number, best: SmoothFunction) => {
      append(pieces, { from: start, to: end, shape: best, singular: start > from || singular });
      start = end;
    };
    add(low, shape);
    for (const choice of choices(exercise.shape, shape, low, high))
      add(choice.to, choice.exercises ? exercise.shape : shape);
    add(to, shape);
  }
  return pieces;
}
