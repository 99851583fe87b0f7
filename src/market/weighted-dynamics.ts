// Which volatilities can take day weights, and what they must satisfy to.
import { isForwardCurve } from './curves/quotes.ts';
import type { PiecewiseCurve } from './curves/piecewise.ts';
import { weightedVolatility } from './curves/weighted.ts';
import { LIMITS } from '../input/limits.ts';
import { accrues, DAY_WEIGHTS, readClock } from './dates/day-weights.ts';
import type { TimeReader } from './dates/reader.ts';
import type { DayWeights } from './dates/schema.ts';
import { type VarianceClock, varianceTime } from './dates/variance-clock.ts';
import type { Market } from './schema.ts';
import { pointerOf, type Slice } from './smile/quotes.ts';

const NO_ROOM = 'market.dayWeights gives every day a weight of 0';
const ABLE = 'They go with a single volatility, an implied curve or a surface.';

/** A surface's clock. It ends where the leverage does, so that all contracts within the quotes share it. */
export function surfaceClock(reader: TimeReader, weights: DayWeights, slices: readonly Slice[], maturity: number) {
  let horizon = slices.at(-1)?.expiry ?? NaN;
  while (horizon < Math.min(maturity, LIMITS.years)) horizon *= 2;
  const clock = readClock(reader, weights, horizon);
  slices.forEach((slice, at) => {
    if (!clock || accrues(reader, clock, at > 0 ? slices[at - 1].expiry : 0, slice.expiry)) return;
    const since = at > 0 ? 'the slice before' : 'today';
    reader.reject(`${pointerOf(slice)}/expiry`, `From ${since} to this expiry ${NO_ROOM}. Leave this slice out.`);
  });
  return clock;
}

function checkImplied(reader: TimeReader, curve: PiecewiseCurve, clock: VarianceClock): void {
  let from = 0;
  for (const { until, value, point } of curve.slice(0, -1)) {
    // Equal total variances are read as the least forward volatility.
    if (!accrues(reader, clock, from, until) && (from === 0 || value > LIMITS.smallestVolatility)) {
      const detail = `Variance must accrue from ${from > 0 ? 'the expiry before' : 'today'} to this one, but ${NO_ROOM}.`;
      reader.reject(`/market/volatility/points/${point}/expiry`, detail);
    }
    from = until;
  }
}

/** The forward volatility of a market without a surface, given that without weights. */
export function withDayWeights(reader: TimeReader, market: Market, curve: PiecewiseCurve, maturity: number) {
  const { volatility, dayWeights } = market;
  if (!dayWeights) return curve;
  if (Array.isArray(volatility)) {
    reader.decline(DAY_WEIGHTS, `A forward curve already says when variance accrues, and takes no weights. ${ABLE}`);
  } else if (!isForwardCurve(volatility) && volatility.type === 'heston') {
    reader.decline(DAY_WEIGHTS, `Heston's variance runs in calendar time, and takes no weights. ${ABLE}`);
  } else if (typeof volatility !== 'number') {
    const clock = readClock(reader, dayWeights, Math.max(maturity, curve.at(-2)?.until ?? 0));
    if (clock) checkImplied(reader, curve, clock);
    return weightedVolatility(curve, clock);
  } else {
    const clock = readClock(reader, dayWeights, maturity);
    if (!clock || !(maturity > reader.tieWidth)) return curve;
    if (accrues(reader, clock, 0, maturity))
      return weightedVolatility([{ ...curve[0], until: maturity }, ...curve], clock);
    reader.reject(
      DAY_WEIGHTS,
      'A single volatility keeps its variance to maturity, but every day until then weighs 0.',
    );
  }
  return curve;
}

/** Whether a contract expires before any variance accrues. */
export const isStillUntil = (reader: TimeReader, clock: VarianceClock | undefined, maturity: number): boolean =>
  clock !== undefined && maturity > 0 && varianceTime(clock, maturity - Math.min(reader.tieWidth, maturity / 2)) === 0;
