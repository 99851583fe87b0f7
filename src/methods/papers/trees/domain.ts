import type { BarrierOption } from '../../../contract/shapes.ts';
import type { Range } from '../../../numerics/range.ts';

/** A path strays this many standard deviations with a chance of 1e-10, so nodes further out are left off. */
const DEVIATIONS = 6.5;

/** Beyond this log spot, a node's value is close to overflowing a double. */
const MAX_LOG_SPOT = 500;

/** For each interval, the domain: the log spots that matter up to its end, for nodes that move at `drift` a year. */
export function domainsOf({ spot, intervals }: BarrierOption, drift = 0): Range[] {
  let variance = 0;
  let forward = Math.log(spot);
  let min = forward;
  let max = forward;
  return intervals.map(({ from, to, volatility, rate, dividendYield }) => {
    variance += volatility ** 2 * (to - from);
    forward += (rate - dividendYield - drift) * (to - from);
    // Cash is weighted around half the variance below the forward, and stock as far above it.
    min = Math.min(min, forward - variance / 2);
    max = Math.max(max, forward + variance / 2);
    const spread = DEVIATIONS * Math.sqrt(variance);
    return { low: min - spread + drift * to, high: max + spread + drift * to };
  });
}

export function rangeObstacle({ low, high }: Range, spacing: number): string | undefined {
  if (Math.max(-low, high) > MAX_LOG_SPOT) return 'The spot can range too widely for its nodes to be represented.';
  if (spacing < 1e-8) return 'Its nodes would lie too close together to be told apart.';
  return undefined;
}
