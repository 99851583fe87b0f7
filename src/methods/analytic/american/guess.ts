// What is known of the exercise boundary before it is solved for.
import { driftOf, earningsAt, payoffOf, type Put } from './put.ts';

/** Where the yield exceeds the rate, the boundary starts off this many deviations deep (Evans, Kuske and Keller). */
const MIN_DEPTH = 0.64;

/**
 * The rate at which the boundary nears a perpetual put's. A barrier close above hastens that; a downward drift or a
 * rebate delays it. The factors were tuned on long contracts and close barriers, and set the series' time scale.
 */
export function settlingOf(put: Put): number {
  const { deviation, rate, side, barrier, hitValue, start } = put;
  const drift = driftOf(put);
  const free = (drift < 0 ? 0.6 : 1) * (rate + (drift / deviation) ** 2 / 2);
  if (side <= 0) return free;
  const timeValue = hitValue + Math.expm1(barrier);
  return (
    (hitValue > payoffOf(barrier) ? 0.2 : 1) * free +
    0.5 / Math.max(((barrier - start) / deviation) ** 2, timeValue / earningsAt(put, start - deviation))
  );
}

/** Roughly how many deviations the boundary lies under its start, from its limits as the time left goes to 0. */
function depthAt(put: Put, left: number): number {
  const { deviation, side, barrier, hitValue, start } = put;
  const remaining = deviation * Math.sqrt(left);
  const earned = left * earningsAt(put, start - remaining);
  const byStrike = Math.sqrt(Math.log(2.5 + (remaining / earned) ** 2 / (8 * Math.PI))) + start / remaining;
  const jump = side > 0 ? hitValue - payoffOf(barrier) : 0;
  const byRebate = jump > 0 ? Math.sqrt(2 * Math.log(1 + jump / earned)) - (barrier - start) / remaining : 0;
  return Math.max(MIN_DEPTH, byStrike, byRebate);
}

/** The series' first two coefficients: linear through the depths at the middle and the end of its axis. */
export function firstGuess(put: Put, settling: number): number[] {
  const [midway, today] = [depthAt(put, 1 / (16 + 15 * settling)), depthAt(put, 1 / (1 + settling))];
  return [midway, today - midway];
}

/** Today's boundary by the first guess. */
export function guessedBoundary(put: Put): number {
  const left = 1 / (1 + settlingOf(put));
  return put.start - put.deviation * Math.sqrt(left) * depthAt(put, left);
}
