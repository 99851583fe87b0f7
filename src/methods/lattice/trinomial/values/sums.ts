// Sums of value functions, and the smaller of one and an amount.
import { EVERYWHERE, type Range } from '../../../../numerics/range.ts';
import { withExercise } from './exercise.ts';
import { Linear, type SmoothFunction } from './shapes.ts';
import { append, everywhere, type Piecewise, type SmoothPiece, splice } from './value-function.ts';

const ZERO = new Linear(0);

function sumOf(one: SmoothFunction, other: SmoothFunction, weight: number): SmoothFunction {
  if (other instanceof Linear && other.cash === 0 && other.shares === 0) return one;
  if (one instanceof Linear && other instanceof Linear) {
    return new Linear(one.cash + weight * other.cash, one.shares + weight * other.shares);
  }
  return { spacing: Math.min(one.spacing, other.spacing), valueAt: (x) => one.valueAt(x) + weight * other.valueAt(x) };
}

/** `values`, plus `weight` times `other` within a range. */
export function add(values: Piecewise, other: Piecewise, weight: number, { low, high }: Range): Piecewise {
  const added = splice(everywhere(ZERO), other, low, high);
  const pieces: SmoothPiece[] = [];
  for (let first = 0, second = 0; first < values.length && second < added.length;) {
    const [one, two] = [values[first], added[second]];
    const [from, to] = [Math.max(one.from, two.from), Math.min(one.to, two.to)];
    const singular = (one.from === from && one.singular) || (two.from === from && two.singular);
    append(pieces, { from, to, shape: sumOf(one.shape, two.shape, weight), singular });
    if (one.to === to) first++;
    if (two.to === to) second++;
  }
  return pieces;
}

const negated = (values: Piecewise): Piecewise => add(everywhere(ZERO), values, -1, EVERYWHERE);

/** Exercise with the sign turned. */
export const atMost = (values: Piecewise, cap: number): Piecewise =>
  negated(withExercise(negated(values), { shape: new Linear(-cap), from: -Infinity, to: Infinity, jump: undefined }));
