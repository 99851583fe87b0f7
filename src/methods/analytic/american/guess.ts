// What is known of the exercise boundary before it is solved for.
import { driftOf, earningsAt, payoffOf, type Put } from './put.ts';

/** Where the yield exceeds the rate, the boundary starts off this many deviations deep (Evans, Kuske and Keller). */
const LEAST_DEPTH = 0.64;

/**
 * The rate at which the boundary nears that of a perpetual put. A barrier close above it hastens that. A downward
 * drift carries it further first, and a rebate may move it late. The factors were tuned on long and close contracts.
 */
export function settlingOf(put: Put): number {
  const { spread, rate, side, barrier, edge, start } = put;
  const drift = driftOf(put);
  const free = (drift < 0 ? 0.6 : 1) * (rate + (drift / spread) ** 2 / 2);
  if (side <= 0) return free;
  const timeValue = edge + Math.expm1(barrier);
  return (
    (edge > payoffOf(barrier) ? 0.2 : 1) * free +
    0.5 / Math.max(((barrier - start) / spread) ** 2, timeValue / earningsAt(put, start - spread))
  );
}

/** Roughly how many deviations the boundary lies under its start, from its limits as the time left goes to 0. */
function depthAt(put: Put, left: number): number {
  const { spread, side, barrier, edge, start } = put;
  const deviation = spread * Math.sqrt(left);
  const earned = left * earningsAt(put, start - deviation);
  const byStrike = Math.sqrt(Math.log(2.5 + (deviation / earned) ** 2 / (8 * Math.PI))) + start / deviation;
  const jump = side > 0 ? edge - payoffOf(barrier) : 0;
  const byRebate = jump > 0 ? Math.sqrt(2 * Math.log(1 + jump / earned)) - (barrier - start) / deviation : 0;
  return Math.max(LEAST_DEPTH, byStrike, byRebate);
}

/** The first two coefficients of the kernel's series: a line through the depths at the middle and the end of its axis. */
export function firstGuess(put: Put, settling: number): number[] {
  const [midway, today] = [depthAt(put, 1 / (16 + 15 * settling)), depthAt(put, 1 / (1 + settling))];
  return [midway, today - midway];
}

/** Today's boundary by the first guess. */
export function guessedBoundary(put: Put): number {
  const left = 1 / (1 + settlingOf(put));
  return put.start - put.spread * Math.sqrt(left) * depthAt(put, left);
}
