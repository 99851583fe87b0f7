// The cost in microseconds, fitted to timings over a seeded sweep. It decides scheduling and the choice of method.
import { firstBounded, usualError } from './errors.ts';
import { guessedBoundary } from './guess.ts';
import { logSpotOf, type Put, steepnessOf } from './put.ts';
import { TERMS } from './solver.ts';
import type { AmericanTask } from './task.ts';

const OVERHEAD = 15;
/** One market that has no boundary to fit. */
const FORMULA = 2;
/** Levels 0 to 2 under one market. Each further level multiplies the total by GROWTH. */
const FIRST_LEVELS = 12;
const GROWTH = 1.9;
/** The Greeks settle at about the level at which the price is within this fraction of the scale. */
const GREEK_ERROR = 4e-6;
/** Within this many deviations of the guessed boundary, the spot may be on either side and the Greeks are slower. */
const NEAR = 0.15;

/** Of the scale. A yield just over the rate bends the boundary so sharply that the levels may stall at this error. */
const STALLING_ERROR = 3e-10;
/** The yield over the rate, up to which they may. */
const STALLING_YIELD = 1.6;

/** Whether the levels may well miss the tolerance. The other failures are rare, and show only in the solve. */
export const mayStall = ({ option, tolerance }: AmericanTask, { rate, dividendYield, start }: Put): boolean =>
  tolerance < STALLING_ERROR * option.scale &&
  Number.isFinite(start) &&
  rate < dividendYield &&
  dividendYield < STALLING_YIELD * rate;

export function costOf({ option, tolerance, bumps, greeks }: AmericanTask, put: Put): number {
  const markets = greeks.length > 0 ? 1 + bumps.length : 0;
  if (!Number.isFinite(put.start)) {
    // From a rate of 0, a bump may give it a boundary.
    return OVERHEAD + FORMULA * (1 + markets) + (put.rate === 0 && bumps.length > 0 ? FIRST_LEVELS : 0);
  }
  const clearance = (logSpotOf(option, option.spot) - guessedBoundary(put)) / put.deviation;
  const usual = clearance < -NEAR ? 0 : usualError(option, put, option.spot);
  const costFor = (error: number) => {
    const level = Math.max(firstBounded(put), Math.log10(usual / error) + 1);
    return FIRST_LEVELS * GROWTH ** (Math.min(level, TERMS.length - 1) - 2);
  };
  const ofGreeks = costFor(GREEK_ERROR * option.scale) * (Math.abs(clearance) < NEAR ? GROWTH : 1);
  const widening = (1 + steepnessOf(put) / 6) * (put.side > 0 ? 1.5 : 1);
  return OVERHEAD + widening * (costFor(tolerance) + markets * ofGreeks);
}
