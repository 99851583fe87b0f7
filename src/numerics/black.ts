// Black's formula for a forward of 1, by log strike and standard deviation.
import { normalCdf, ONE_OVER_ROOT_TWO_PI } from './normal.ts';

const MAX_ROUNDS = 100;

/** The undiscounted price of the option that is out of the money: the call at or above the forward, else the put. */
export function blackPrice(logStrike: number, deviation: number): number {
  const sign = logStrike < 0 ? -1 : 1;
  const high = deviation / 2 - logStrike / deviation;
  return sign * (normalCdf(sign * high) - Math.exp(logStrike) * normalCdf(sign * (high - deviation)));
}

/** The derivative of that price in the standard deviation. */
export const blackVega = (logStrike: number, deviation: number): number =>
  ONE_OVER_ROOT_TWO_PI * Math.exp(-0.5 * (deviation / 2 - logStrike / deviation) ** 2);

/** The standard deviation at which `blackPrice` gives a price, or NaN if there is none. */
export function impliedDeviation(logStrike: number, price: number, guess = 0.2 + Math.abs(logStrike)): number {
  if (!(price > 0 && price < Math.min(1, Math.exp(logStrike)))) return NaN;
  let [low, high, deviation] = [0, Infinity, guess];
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const tried = blackPrice(logStrike, deviation);
    if (tried > price) high = deviation;
    else low = deviation;
    // Newton's method on the logarithm, which is far straighter than the price in the wings.
    const next = deviation - (Math.log(tried / price) * tried) / blackVega(logStrike, deviation);
    if (Math.abs(next - deviation) <= 1e-9 * deviation) return next;
    deviation = next > low && next < high ? next : Math.min((low + high) / 2, 2 * deviation);
  }
  return deviation;
}
