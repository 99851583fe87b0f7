// A book whose markets are far larger than its positions: each has 700 days of history, and an earlier day.
import { dateOfDay, dayOfDate } from '../../src/market/dates/calendar.ts';
import { CALL, PLAIN, START, TODAY } from '../live/days.ts';

/** The close of the first day, which stands once in each copy of a market. */
export const MARK = 43.21987;

const history = Array.from({ length: 700 }, (_, index) => ({
  date: dateOfDay(dayOfDate(TODAY) - 700 + index),
  close: index === 0 ? MARK : 50,
}));

export const LARGE_MARKET = { ...PLAIN, history };

/** Both markets have the same earlier day, and each position is dear enough for a few to fill a chunk. */
export function onLargeMarkets(count: number) {
  const before = { ...PLAIN, valuationDate: '2027-04-06', spot: 50 };
  const positions = Array.from({ length: count }, (_, index) => ({
    market: 'AB'[index % 2],
    quantity: 1 + index,
    contract: { ...CALL, startDate: START },
    method: { type: 'monte-carlo', paths: 100_000 },
  }));
  const markets = { A: LARGE_MARKET, B: { ...LARGE_MARKET, spot: 53 } };
  return { markets, previousMarkets: { A: before, B: before }, positions, greeks: [] };
}
