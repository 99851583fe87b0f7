// Day weights, and the forward curves that say the same without them.
import { yearFraction } from '../../src/market/dates/day-count.ts';
import { price } from '../../src/pricing/index.ts';
import { requestWith } from '../contract/requests.ts';

export const [WEDNESDAY, FRIDAY] = ['2026-06-10', '2026-06-12'];
export const CARRY = { rate: 0.06, dividendYield: 0.02 };
export const DOUBLE_NO_TOUCH = {
  payoff: { type: 'cash', amount: 1 },
  barrier: { type: 'double', lower: 95, upper: 106 },
};

export const priced = (contract, market, greeks = [], method?) =>
  price(requestWith(contract, { ...CARRY, ...market }, { greeks, method }));

export const dayAfter = (date, days) =>
  new Date(Date.parse(date.slice(0, 10)) + days * 86_400_000).toISOString().slice(0, 10);

/** With a valuation date the expiries are dates, which no calendar rolls. */
export const impliedThrough = (quotes, valuationDate?) => ({
  type: 'implied',
  points: quotes.map(([days, value]) => ({
    expiry: valuationDate ? dayAfter(valuationDate, days) : `${days}D`,
    value,
  })),
});

/** The forward volatility of each of so many days, given quotes as [days, volatility]. */
export function dailyCurve({ valuationDate, dayCount = 'ACT/365F', calendar, dayWeights }, quotes, count) {
  const { weekend = 1, holiday = weekend, days = [] } = dayWeights;
  const dateOf = (day) => dayAfter(valuationDate, day);
  const yearsTo = (day) => yearFraction(valuationDate, dateOf(day), dayCount);
  const weightOf = (date) =>
    days.find((each) => each.date === date)?.weight ??
    (new Date(date).getUTCDay() % 6 === 0 ? weekend : calendar?.holidays.includes(date) ? holiday : 1);
  const weighed = (day) =>
    day === 0 ? 0 : weighed(day - 1) + weightOf(dateOf(day)) * (yearsTo(day) - yearsTo(day - 1));
  return Array.from({ length: count }, (_, at) => {
    const next = quotes.findIndex(([expiry]) => expiry > at);
    const [[from, before], [to, after]] = [quotes[next - 1] ?? [0, 0], quotes.at(next)];
    const rate = (after ** 2 * yearsTo(to) - before ** 2 * yearsTo(from)) / (weighed(to) - weighed(from));
    // A forward curve takes no less. It moves a price by about 1e-7 of itself.
    return { until: dateOf(at + 1), value: Math.max(Math.sqrt(rate * weightOf(dateOf(at + 1))), 1e-4) };
  });
}
