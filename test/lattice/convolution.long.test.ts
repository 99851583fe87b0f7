import { describe, expect, it } from 'vitest';
import { priceRequestSchema } from '../../src/api/request.ts';
import { trinomialScheme } from '../../src/methods/lattice/trinomial/scheme.ts';
import { convolutionScheme } from '../../src/methods/lattice/convolution/scheme.ts';
import { refine } from '../../src/methods/lattice/refinement.ts';
import { planPrice } from '../../src/pricing/plan.ts';
import { expectAgreement, expectSameGreeks } from '../allowance.ts';
import { analytic, CALL, lattice, MARKET, PUT } from './support.ts';
import { drawTrades } from '../trades/index.ts';

const GREEKS = ['delta', 'gamma', 'vega', 'theta', 'rho', 'dividendRho', 'vanna', 'volga'];

const taskOf = (request, greeks = [], tolerance = undefined) =>
  planPrice(priceRequestSchema.parse({ ...request, greeks, method: { type: 'lattice', tolerance } })).task;

function solve(schemeOf, task, spots = [task.timeline.spot]) {
  const scheme = schemeOf(task, spots);
  return typeof scheme === 'object'
    ? refine(task, scheme, spots).map((each) => ({ ...each, method: task.options }))
    : [];
}

/** The convolution's answer, checked against the trinomial scheme at a tenth of the tolerance. */
function checked(request, greeks = GREEKS) {
  const task = taskOf(request, greeks);
  const [answer] = solve(convolutionScheme, task);
  const [truth] = solve(trinomialScheme, taskOf(request, greeks, task.options.tolerance / 10));
  expect(answer.errorEstimate).toBeLessThanOrEqual(task.options.tolerance);
  expectAgreement(answer, truth, request);
  expectSameGreeks(answer, truth, request);
  return answer;
}

const fixings = (count) => ({ monitoring: { count } });
const curve = (count, valueAt) =>
  Array.from({ length: count }, (_, index) => ({ until: ((index + 1) / count) ** 2, value: valueAt(index) }));
const CURVES = {
  spot: 100,
  volatility: curve(7, (index) => 0.25 + 0.04 * Math.sin(index)),
  rate: curve(5, (index) => 0.02 + 0.01 * index),
  dividendYield: 0.01,
};
const year = (terms, market = MARKET) => ({ contract: { payoff: PUT, maturity: 1, ...terms }, market });

describe('convolution', () => {
  it.each([
    ['a single barrier', { type: 'single', lower: 85 }],
    ['a barrier beside the spot', { type: 'single', upper: 100.01 }],
    ['a corridor that needs images of images', { type: 'double', lower: 85, upper: 118 }],
    ['a rebate at the hit', { type: 'double', lower: 70, upper: 130, rebate: { amount: 4, paid: 'at-hit' } }],
    ['a knock-in with a rebate', { type: 'single', knock: 'in', lower: 80, rebate: { amount: 2, paid: 'at-expiry' } }],
    ['curved barriers', { type: 'curved', lower: 70, upper: 135, lowerGrowth: 0.1, upperGrowth: -0.05 }],
  ])('matches the formulas under curves for %s', (_, barrier) => {
    const request = year({ barrier }, CURVES);
    const truth = analytic(request, GREEKS);
    const answer = lattice(request, GREEKS);
    expect(answer.method.scheme).toBe('convolution');
    expectAgreement(answer, truth, request);
    expectSameGreeks(answer, truth, request);
    const tight = lattice(request, [], 1e-9);
    expect(tight.errorEstimate).toBeLessThanOrEqual(1e-9);
    expectAgreement(tight, truth, request);
  });

  // The second rate is where the pricing equation's two exponentials meet, so that bumps fall on both sides.
  it.each([-0.02, -(0.03 ** 2) / (2 * 0.25 ** 2)])('pays a rebate at the hit under a rate of %f', (rate) => {
    const periods = [0.2, 0.4, 0.6, 0.8, 1].map((until) => ({ until, lower: 90 - 10 * until }));
    const barrier = { type: 'step', periods, rebate: { amount: 10, paid: 'at-hit' } };
    const request = year({ barrier }, { ...MARKET, rate, dividendYield: rate - 0.25 ** 2 / 2 - 0.03 });
    expectSameGreeks(checked(request), analytic(request, GREEKS), request);
  });

  // Sparre Andersen's theorem: a symmetric walk stays above its start for n steps with the chance C(2n, n)/4ⁿ.
  it.each([12, 252, 2520])('gives the chance that a walk of %i fixings stays above its start', (count) => {
    let chance = 1;
    for (let step = 1; step <= count; step++) chance *= 1 - 0.5 / step;
    const barrier = { type: 'single', lower: 100 * (1 - 1e-15), ...fixings(count) };
    const market = { spot: 100, volatility: 0.2, rate: 0, dividendYield: -0.02 };
    const answer = lattice(year({ payoff: { type: 'cash', amount: 1 }, barrier }, market));
    expect(answer.method.scheme).toBe('convolution');
    expect(answer.errorEstimate).toBeLessThanOrEqual(1e-6);
    expectAgreement(answer, { price: chance });
  });

  const knockIn = { type: 'single', knock: 'in', lower: 80 };
  const autocall = { type: 'single', upper: 105, rebate: { amount: 6, paid: 'at-hit' }, ...fixings(4) };
  const fixed = { type: 'single', upper: 125, ...fixings(24) };
  const dividends = [
    { time: 0.25, amount: 2 },
    { time: 0.6, proportion: 0.03 },
  ];
  const tied = [0.25, 0.25 + 2e-10, 0.5, 0.75, 0.75 + 1e-7, 1];
  it.each([
    ['an autocallable', year({ barriers: [{ ...knockIn, ...fixings(24) }, autocall] })],
    ['an autocallable with a continuous knock-in', year({ barriers: [knockIn, autocall] }, CURVES)],
    ['Bermudan dates', year({ barrier: fixed, exercise: 'bermudan', exerciseTimes: [0.3, 0.5, 0.8] })],
    ['dividends', year({ payoff: CALL, barrier: fixed }, { ...MARKET, dividends })],
    ['a digital', year({ payoff: { ...CALL, type: 'digital', cash: 1 }, barrier: fixed }, CURVES)],
    ['fixings that nearly tie', year({ payoff: CALL, barrier: { ...fixed, monitoring: { times: tied } } })],
  ])('matches the trinomial scheme for %s', (_, request) => {
    checked(request);
  });

  it('matches the trinomial scheme on random schedules, hard ones among them', () => {
    const requests = drawTrades(14, 90, { hard: 0.6, daily: 0.8, maxFixings: 14 }).map(({ request }) => request);
    const taken = requests.filter((request) => {
      const task = taskOf(request);
      return task && convolutionScheme(task, [task.timeline.spot]);
    });
    expect(taken.length).toBeGreaterThan(30);
    for (const request of taken) checked(request, ['delta', 'vega']);
  });

  it('gives each spot of a ladder what it gives that spot alone', () => {
    const request = year({ barrier: fixed }, CURVES);
    const spots = [40, 99, 124.9, 126, 170];
    solve(convolutionScheme, taskOf(request, GREEKS), spots).forEach((answer, at) => {
      const alone = lattice({ ...request, market: { ...CURVES, spot: spots[at] } }, GREEKS);
      expectAgreement(answer, alone, request);
      expectSameGreeks(answer, alone, request);
    });
    expect.assertions(spots.length * (1 + GREEKS.length));
  });

  it('gives the same price whatever Greeks are asked for', () => {
    const request = year({ barrier: fixed, exercise: 'bermudan', exerciseTimes: [0.5] }, CURVES);
    expect(lattice(request, GREEKS).price).toBe(lattice(request).price);
  });

  it.each([
    ['American exercise', year({ barrier: fixed, exercise: 'american' })],
    ['a hairline corridor', year({ barrier: { type: 'double', lower: 99.9, upper: 100.1 } }, CURVES)],
    [
      'a dividend that may ruin the spot',
      year({ barrier: fixed }, { ...MARKET, dividends: [{ time: 0.9, amount: 50 }] }),
    ],
    [
      'Bermudan dates with no interest',
      year({ barrier: fixed, exercise: 'bermudan', exerciseTimes: [0.5] }, { ...MARKET, rate: 0, dividendYield: 0 }),
    ],
  ])('leaves %s to the trinomial scheme', (_, request) => {
    expect(convolutionScheme(taskOf(request), [100])).toBeUndefined();
    expect(lattice(request).errorEstimate).toBeLessThanOrEqual(1e-4);
  });
});
