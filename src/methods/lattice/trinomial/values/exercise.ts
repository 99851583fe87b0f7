import { linearPayoff } from '../../../../contract/payoff.ts';
import type { Payoff } from '../../../../contract/schema.ts';
import type { Interval } from '../../../../market/interval.ts';
import { append, everywhere, type Piece, type Profile, splice } from './profile.ts';
import { Linear, type Shape } from './shapes.ts';

/** What exercise pays: `shape` between the log spots `from` and `to`, and nothing elsewhere. */
export interface Exercise {
  readonly shape: Linear;
  readonly from: number;
  readonly to: number;
  /** The log strike of a payoff that jumps there. */
  readonly jump: number | undefined;
}

/** Holding wins ties, and what differs by rounding alone is a tie. */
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

/** The payoff as a profile, plus a fixed amount. */
export function payoffProfile({ shape, from, to }: Exercise, plus: number): Profile {
  const inTheMoney = everywhere(plus === 0 ? shape : new Linear(shape.cash + plus, shape.shares));
  const nothing = everywhere(new Linear(plus));
  return from < to ? splice(nothing, inTheMoney, from, to) : nothing;
}

/** Whether waiting costs the holder anything between two log spots. If not, exercise only pays on a barrier. */
export function rewardsExercise({ shape, from, to }: Exercise, market: Interval, low: number, high: number): boolean {
  const [first, last] = [Math.max(low, from), Math.min(high, to, 700)];
  const loss = (x: number) => market.rate * shape.cash + market.dividendYield * shape.shares * Math.exp(x);
  return first < last && (loss(first) > 0 || loss(last) > 0);
}

function beats(payoff: Linear, held: Shape, x: number): boolean {
  const paid = payoff.valueAt(x);
  return paid - held.valueAt(x) > TIE * (Math.abs(paid) + Math.abs(payoff.cash));
}

/** A stretch of log spot, from the end of the one before, with one best choice. */
interface Choice {
  readonly to: number;
  readonly exercises: boolean;
}

function pointInside(from: number, to: number): number {
  if (from === -Infinity) return Math.min(to, 1) - 1;
  return to === Infinity ? from + 1 : (from + to) / 2;
}

function choicesAgainstLine(payoff: Linear, held: Linear, from: number, to: number): Choice[] {
  const crossing = Math.log((held.cash - payoff.cash) / (payoff.shares - held.shares));
  const choice = (start: number, end: number) => ({ to: end, exercises: beats(payoff, held, pointInside(start, end)) });
  return crossing > from && crossing < to ? [choice(from, crossing), choice(crossing, to)] : [choice(from, to)];
}

function choicesAgainstSamples(payoff: Linear, held: Shape, from: number, to: number): Choice[] {
  const found: Choice[] = [];
  const cells = Math.ceil((to - from) / held.spacing);
  let exercises = beats(payoff, held, from);
  for (let cell = 1; cell <= cells; cell++) {
    let high = Math.min(to, from + ((to - from) * cell) / cells);
    if (beats(payoff, held, high) === exercises) continue;
    let low = high - (to - from) / cells;
    for (let halving = 0; halving < BISECTIONS; halving++) {
      const middle = (low + high) / 2;
      if (beats(payoff, held, middle) === exercises) low = middle;
      else high = middle;
    }
    found.push({ to: high, exercises });
    exercises = !exercises;
  }
  found.push({ to, exercises });
  return found;
}

function choices(payoff: Linear, held: Shape, from: number, to: number): Choice[] {
  if (from === to) return [];
  if (held instanceof Linear) return choicesAgainstLine(payoff, held, from, to);
  return choicesAgainstSamples(payoff, held, from, to);
}

/** The larger of holding and exercising. */
export function withExercise(profile: Profile, exercise: Exercise): Profile {
  const pieces: Piece[] = [];
  for (const { from, to, shape, sharp } of profile) {
    const low = Math.min(Math.max(from, exercise.from), to);
    const high = Math.max(Math.min(to, exercise.to), low);
    let start = from;
    const add = (end: number, best: Shape) => {
      append(pieces, { from: start, to: end, shape: best, sharp: start > from || sharp });
      start = end;
    };
    add(low, shape);
    for (const choice of choices(exercise.shape, shape, low, high))
      add(choice.to, choice.exercises ? exercise.shape : shape);
    add(to, shape);
  }
  return pieces;
}
