// The value function at one instant, as a sum of smooth functions that each count within a range of log spot.
import type { Range } from '../../../../numerics/range.ts';
import { type LaneFunction, scaled } from './shapes.ts';

/** Its shape continues smoothly for some nodes past each end. */
export interface Term extends Range {
  readonly shape: LaneFunction;
}

export type TermSum = readonly Term[];

export const below = (high: number): Range => ({ low: -Infinity, high });

export const above = (low: number): Range => ({ low, high: Infinity });

export const termOf = (shape: LaneFunction, { low, high }: Range): Term => ({ low, high, shape });

/** Adds to a list the parts of some terms that lie within a range, and gives that list. */
export function addWithin(list: Term[], terms: TermSum, range: Range): Term[] {
  for (const { low, high, shape } of terms) {
    const term = { low: Math.max(low, range.low), high: Math.min(high, range.high), shape };
    if (term.low < term.high) list.push(term);
  }
  return list;
}

export const times = (terms: TermSum, weight: number): TermSum =>
  weight === 1 ? terms : terms.map(({ low, high, shape }) => ({ low, high, shape: scaled(shape, weight) }));
