import { expect, test } from 'vitest';
import { shrinkCache } from '../../src/market/smile/cache.ts';
import { countCalibration, countWork, workDone } from '../../src/numerics/work-meter.ts';
import { price, priceBatch, pricePortfolio, priceScenarios, solve } from '../../src/pricing/index.ts';
import { planSolve } from '../../src/pricing/studies/solve.ts';
import { withinPriceLimit, withinWorkLimit } from '../../src/pricing/work-limit.ts';
import { NEWTON_FAILS } from '../american/requests.ts';
import { refusalOf } from '../contract/requests.ts';
import { GRID, marketOn } from '../smile/markets.ts';
import { ESTIMATE, STOPPED, UNDERESTIMATED } from './underestimated.ts';

const { contract, market, method } = UNDERESTIMATED;
const EUROPEAN = { payoff: contract.payoff, maturity: 1 };

function workOf(work) {
  const before = workDone();
  work();
  return workDone() - before;
}

function expectStopped(work) {
  expect(refusalOf(work)).toMatchObject({ kind: 'too-much-work', message: expect.stringMatching(STOPPED) });
}

test('a price is stopped at 3 times the limit, and up to there is what it is without one', () => {
  const needed = workOf(() => price(UNDERESTIMATED));
  expect(price(UNDERESTIMATED, { workLimit: needed / 2.99 })).toEqual(price(UNDERESTIMATED));
  expectStopped(() => price(UNDERESTIMATED, { workLimit: needed / 3.01 }));
  const workLimit = 2 * ESTIMATE;
  expect(workOf(() => expectStopped(() => price(UNDERESTIMATED, { workLimit })))).toBeLessThan(4 * workLimit);
});

test('a row or a position that overruns fails alone', () => {
  const limits = { priceLimit: 2 * ESTIMATE };
  const contracts = [contract, EUROPEAN];
  const { results } = priceBatch(
    { requests: contracts.map((each) => ({ ...UNDERESTIMATED, contract: each })) },
    limits,
  );
  const held = contracts.map((each) => ({ market: 'M', contract: each, method }));
  const { positions } = pricePortfolio({ markets: { M: market }, positions: held, greeks: [] }, limits);
  for (const [stopped, priced] of [results, positions]) {
    expect(stopped.error).toMatchObject({
      kind: 'too-much-work',
      errors: [{ detail: expect.stringMatching(STOPPED) }],
    });
    expect(priced.price).toBe(price({ ...UNDERESTIMATED, contract: EUROPEAN }).price);
  }
});

test('a book or a ladder that overruns in all is stopped whole', () => {
  const limits = { workLimit: 4 * ESTIMATE };
  expectStopped(() => priceBatch({ requests: [UNDERESTIMATED] }, limits));
  const positions = [{ market: 'M', contract, method }];
  expectStopped(() => pricePortfolio({ markets: { M: market }, positions, greeks: [] }, limits));
  expectStopped(() => priceScenarios({ ...UNDERESTIMATED, spots: [100, 100.1] }, limits));
  expectStopped(() => priceScenarios({ ...UNDERESTIMATED, spots: [100, 100.1] }, { priceLimit: 2 * ESTIMATE }));
});

test('a search is stopped by the work of its trials', () => {
  const request = { ...UNDERESTIMATED, field: '/market/volatility', range: [0.09, 0.11] };
  request.method = { type: 'lattice', tolerance: 1e-5 };
  request.price = price(UNDERESTIMATED).price;
  expectStopped(() => solve(request, { workLimit: planSolve(request, {}).cost }));
});

test('the lattice that an American falls back on is metered in a ladder', () => {
  const ladder = { ...NEWTON_FAILS, greeks: [], method: { type: 'auto', tolerance: 1e-7 }, spots: [100, 100.01] };
  expectStopped(() => priceScenarios(ladder, { workLimit: 5000 }));
});

test('fits are counted when they are done, and not when they are cached', () => {
  const request = { contract: EUROPEAN, market: marketOn(GRID), greeks: [] };
  shrinkCache(0);
  const [first, second, third] = [1, 2, 3].map(() => workOf(() => price(request)));
  expect(first).toBeGreaterThan(2 * second);
  expect(third).toBeCloseTo(second);
});

test('a calibration counts towards the whole but not towards one price of many', () => {
  const calibrating = () => withinPriceLimit(1, () => countCalibration(100));
  withinWorkLimit(34, calibrating);
  expect(refusalOf(() => withinWorkLimit(33, calibrating)).errors[0].pointer).toBe('');
  expect(refusalOf(() => withinWorkLimit(34, () => withinPriceLimit(1, () => countWork(4)))).errors[0].pointer).toBe(
    '/method',
  );
});
