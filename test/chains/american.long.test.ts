// The quotes are the lattice's American prices under the known surface, so the premium is checked by a second method.
import { expect, test } from 'vitest';
import { calibrate } from '../../src/pricing/index.ts';
import { BASE, codesOf, dateIn, largestMiss, listed, priceOf, trueMarket } from './listed.ts';

const DAYS = [7, 60, 200, 500];
const cash = [45, 136, 227, 318, 409].map((days) => ({ time: dateIn(days), amount: 0.9 }));
const quiet = { dayWeights: { weekend: 0 } };
const shares = [{ time: dateIn(58), proportion: 0.02 }];

test.each([
  ['a yield', { dividendYield: 0.015 }, {}, []],
  ['a yield above the rate', { dividendYield: 0.07 }, {}, []],
  ['negative rates', { dividendYield: 0.02, rate: -0.005 }, { rate: -0.005 }, []],
  ['cash dividends', { dividendYield: 0, dividends: cash }, { dividends: cash }, []],
  ['a dividend just before an expiry', { dividendYield: 0, dividends: shares }, { dividends: shares }, []],
  ['quiet weekends', quiet, quiet, []],
  ['a stale spot', { dividendYield: 0.015 }, { spot: 100.6 }, ['spot-replaced']],
])('American quotes with %s give the forwards and volatilities behind them', (_, carry, given, codes) => {
  const truth = trueMarket(DAYS, carry);
  const chain = listed(truth, { exercise: 'american', strikes: 16, tick: 0.002 });
  const answer = calibrate({ market: { ...BASE, ...given }, chain });
  const { smiles } = calibrate({ market: truth });
  expect(
    answer.smiles.map(({ forward }, at) => Math.abs(forward - smiles[at].forward)).filter((miss) => miss > 0.03),
  ).toEqual([]);
  expect(largestMiss(answer)).toBeLessThan(0.002);
  expect(codesOf(answer)).toEqual(codes);
  for (const { pointer, price, inside } of answer.quotes) {
    const quote = chain.quotes[Number(pointer.split('/')[3])];
    const priced = priceOf(answer.market, quote, 'american');
    expect({ ...quote, inside, priced: priced >= quote.bid && priced <= quote.ask }).toEqual({
      ...quote,
      inside: true,
      priced: true,
    });
    expect(Math.abs(priced - price)).toBeLessThan((quote.ask - quote.bid) / 4);
  }
});
