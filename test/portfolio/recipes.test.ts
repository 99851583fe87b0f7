import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { pricePortfolio } from '../../src/pricing/index.ts';
import { examplesIn } from '../docs/markdown.ts';

const recipes = examplesIn(readFileSync('docs/reference/recipes.md', 'utf8'))
  .filter(({ path }) => path === '/v1/portfolio')
  .map(({ text }) => JSON.parse(text));
const phoenix = JSON.parse(examplesIn(readFileSync('docs/reference/notes.md', 'utf8'))[0].text);
recipes.push({ markets: { ACME: phoenix.market }, positions: [{ market: 'ACME', contract: phoenix.contract }] });
const { valuationDate, spot, volatility, rate, dividendYield } = recipes[0].markets.ACME;

const DAY = 86_400_000;
const daysTo = (date) => (Date.parse(date) - Date.parse(valuationDate)) / DAY;
// The third and the fourth are Saturdays. Without a calendar they stay there, and the spot moves until then.
const QUARTERS = ['2027-03-18', '2027-06-18', '2027-09-18', '2027-12-18'].map(daysTo);
const isWeekday = (day) => new Date(Date.parse(valuationDate) + day * DAY).getUTCDay() % 6 !== 0;
const DAYS = Array.from({ length: QUARTERS[3] }, (_, index) => index + 1)
  .map((day) => ({ day, closes: isWeekday(day), quarter: QUARTERS.indexOf(day) }))
  .filter(({ closes, quarter }) => closes || quarter >= 0);
const discounted = (amount, day = QUARTERS[3]) => amount * Math.exp((-rate * day) / 365);

/** What each note pays, in the words of its page. `low` and `high` are of the daily closes. */
const TERM_SHEETS = {
  'bonus certificate': ({ low, last }) => discounted(low > 75 ? Math.max(last, 115) : last),
  'double shark fin': ({ low, high, last }) =>
    discounted(low <= 80 || high >= 120 ? 102 : 100 + 0.8 * Math.abs(last - 100)),
  phoenix: ({ low, last, quarters }) => {
    let [paid, owed] = [0, 0];
    for (const [at, level] of quarters.entries()) {
      owed += 2.5;
      if (level >= 80) [paid, owed] = [paid + discounted(owed, QUARTERS[at]), 0];
      if (level >= [Infinity, 100, 97, 94][at]) return paid + discounted(100, QUARTERS[at]);
    }
    return paid + discounted(low <= 70 ? last : 100);
  },
};

/** Pairs of mirrored paths, from Marsaglia's xorshift and polar method, so that nothing is shared with the pricer. */
function simulate(pairs) {
  let state = 2463534242;
  const uniform = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state / 2 ** 31;
  };
  const normals = new Float64Array(DAYS.length + 1);
  const years = DAYS.map(({ day }, at) => (day - (DAYS[at - 1]?.day ?? 0)) / 365);
  const drifts = years.map((each) => (rate - dividendYield - volatility ** 2 / 2) * each);
  const deviations = years.map((each) => volatility * Math.sqrt(each));
  const pathOf = (sign) => {
    let [place, low, high] = [0, Infinity, -Infinity];
    const quarters = [];
    for (let at = 0; at < DAYS.length; at++) {
      place += drifts[at] + sign * deviations[at] * normals[at];
      if (DAYS[at].closes && place < low) low = place;
      if (DAYS[at].closes && place > high) high = place;
      if (DAYS[at].quarter >= 0) quarters.push(spot * Math.exp(place));
    }
    return { low: spot * Math.exp(low), high: spot * Math.exp(high), last: quarters[3], quarters };
  };
  return Array.from({ length: pairs }, () => {
    for (let at = 0; at < DAYS.length;) {
      const x = uniform();
      const y = uniform();
      const square = x * x + y * y;
      if (square >= 1) continue;
      const factor = Math.sqrt((-2 * Math.log(square)) / square);
      normals[at++] = x * factor;
      normals[at++] = y * factor;
    }
    return [pathOf(1), pathOf(-1)];
  });
}

const paths = simulate(100_000);

test.each(Object.keys(TERM_SHEETS))('the recipe of the %s is worth what its term sheet pays', (name) => {
  const pays = TERM_SHEETS[name];
  const samples = paths.map(([one, other]) => (pays(one) + pays(other)) / 2);
  const mean = samples.reduce((sum, each) => sum + each) / samples.length;
  const standardError = Math.sqrt(samples.reduce((sum, each) => sum + (each - mean) ** 2, 0)) / samples.length;
  const { value } = pricePortfolio({ ...recipes[Object.keys(TERM_SHEETS).indexOf(name)], greeks: [] }).totals.ACME;
  expect(standardError).toBeLessThan(0.04);
  expect(Math.abs(value - mean), `${value} against ${mean} ± ${standardError}`).toBeLessThan(3.5 * standardError);
});
