// The work limit, in microseconds: held against an estimate beforehand, and against the work that is counted afterwards.
import { Refusal } from '../input/refusal.ts';
import { underCeiling } from '../numerics/work-meter.ts';

/** Work that was estimated to be within a limit is stopped at this multiple of it. */
export const OVERRUN = 3;

const seconds = (microseconds: number) => Number((microseconds / 1e6).toPrecision(2));

export function checkWork(cost: number, workLimit = Infinity, pointer = ''): void {
  if (cost <= workLimit) return;
  const detail = `This needs about ${seconds(cost)} s of work, and the limit is ${seconds(workLimit)} s.`;
  throw new Refusal('too-much-work', [{ pointer, detail }]);
}

export function overrunRefusal(workLimit: number, pointer = ''): Refusal {
  const detail = `This was stopped after ${OVERRUN} times the limit of ${seconds(workLimit)} s of work, which is far more than its estimate.`;
  return new Refusal('too-much-work', [{ pointer, detail }]);
}

/** Meters a whole request, of which other threads may have done `doneBefore`. */
export function withinWorkLimit<Value>(workLimit = Infinity, work: () => Value, { pointer = '', doneBefore = 0 } = {}) {
  return underCeiling('all', OVERRUN * workLimit - doneBefore, () => overrunRefusal(workLimit, pointer), work);
}

/** Meters one price of many. Calibrations count only towards the whole, since which price meets them first is chance. */
export function withinPriceLimit<Value>(priceLimit = Infinity, work: () => Value): Value {
  return underCeiling('own', OVERRUN * priceLimit, () => overrunRefusal(priceLimit, '/method'), work);
}
