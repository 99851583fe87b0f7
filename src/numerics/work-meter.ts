// Counts a thread's work as it is done, in the microseconds of the cost estimates, and stops work that passes a ceiling.
// It counts nodes, steps and iterations and reads no clock, so a busy machine refuses no more than an idle one.

export interface WorkTally {
  /** Without calibrations, which a thread does once for all the prices on a market. */
  own: number;
  all: number;
}

const done: WorkTally = { own: 0, all: 0 };
const ceiling: WorkTally = { own: Infinity, all: Infinity };

/** Unwinds work that has passed a ceiling. It is no Refusal, so that nothing on the way takes it for a partial result. */
export class Overrun extends Error {}

const isOver = () => done.own > ceiling.own || done.all > ceiling.all;

export function countWork(microseconds: number): void {
  done.own += microseconds;
  done.all += microseconds;
  if (isOver()) throw new Overrun();
}

export function countCalibration(microseconds: number): void {
  done.all += microseconds;
  if (isOver()) throw new Overrun();
}

/** All that this thread has counted so far. */
export const workDone = (): number => done.all;

/** Runs `work`, and throws what `refusal` gives once that has counted more than `max`. Ceilings nest. */
export function underCeiling<Value>(
  kind: keyof WorkTally,
  max: number,
  refusal: () => Error,
  work: () => Value,
): Value {
  const outer = ceiling[kind];
  ceiling[kind] = Math.min(outer, done[kind] + max);
  try {
    return work();
  } catch (error) {
    throw error instanceof Overrun && done[kind] > ceiling[kind] && done[kind] <= outer ? refusal() : error;
  } finally {
    ceiling[kind] = outer;
  }
}
