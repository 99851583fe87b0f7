import { describe, expect, test } from 'vitest';
import { call } from '../books/trades.ts';
import { ssviSlice, sviVolatility } from '../smile/markets.ts';
import { mixed, noTouch, put } from './book.ts';
import { expectQuotes, quoteTotals } from './by-quote.ts';
import { heston, knockOut, points } from './repricing.ts';

const EXPIRIES = [0.25, 0.6, 1.2];
const rate = { type: 'zero', points: points('time', [0.3, 0.8, 1.5], (at) => 0.03 + 0.004 * at) };
const dividends = [
  { time: 0.4, amount: 1.5 },
  { time: 0.9, proportion: 0.01 },
];
const svi = { type: 'svi', slices: EXPIRIES.map((expiry) => ssviSlice(expiry)) };
const smile = { atm: 0.2, riskReversal25: -0.02, butterfly25: 0.005, riskReversal10: -0.038, butterfly10: 0.018 };
const fx = {
  type: 'fx-quotes',
  delta: 'spot',
  strangle: 'market',
  slices: EXPIRIES.map((expiry) => ({ expiry, ...smile })),
};

function grid(count, noise = 0) {
  const slices = EXPIRIES.map((expiry, slice) => {
    const strikes = Array.from(
      { length: count },
      (_, at) => 100 * Math.exp(Math.sqrt(expiry) * (0.7 * (at / (count - 1)) - 0.42)),
    );
    const valueAt = (strike, at) =>
      sviVolatility(ssviSlice(expiry), Math.log(strike / 100)) + noise * Math.sin(at * at + slice);
    return { expiry, strikes, values: strikes.map(valueAt) };
  });
  return { type: 'grid', slices };
}

const on = (volatility, more = {}) => ({ spot: 100, rate, dividendYield: 0.01, volatility, ...more });
const CURVES = { '^/rate': 1e-3, dividendYield: 1e-3 };

describe('each kind of quote has the slope of whole requests', () => {
  test('FX quotes, discount factors and forwards', () => {
    const discount = { type: 'discount', points: points('time', [0.5, 1.5], (_, time) => 0.97 ** time) };
    const dividendYield = { type: 'forwards', points: points('time', [0.4, 1.3], (_, time) => 100 + time) };
    const sizes = { atm: 5e-4, riskReversal: 5e-4, butterfly: 1e-4, '^/rate': 5e-4, dividendYield: 0.02 };
    expectQuotes(knockOut, on(fx, { rate: discount, dividendYield }), sizes);
  });

  test("SVI's parameters", () => {
    expectQuotes(knockOut, on(svi), { '/a$': 1e-4, '/b$': 2e-4, rho: 2e-3, '/m$': 1e-3, sigma: 1e-3, ...CURVES });
  });

  test("SVI's parameters beside a cash dividend", () => {
    expectQuotes(knockOut, on(svi, { dividends }), { '/a$': 1e-4, amount: 0.02, proportion: 2e-4 });
  });

  test.each([
    ['five strikes', grid(5)],
    ['eleven strikes', grid(11)],
  ])('a grid of %s, and its dividends', (_name, volatility) => {
    const sizes = { 'slices/[12]/values': 1e-4, amount: 0.02, proportion: 2e-4, ...CURVES };
    expectQuotes(knockOut, on(volatility, { dividends }), sizes, { fraction: 0.01 });
  });

  test('a noisy grid, whose quotes also move its smoothing', () => {
    expectQuotes(knockOut, on(grid(31, 1e-3)), { 'slices/2/values/(0|9|15|2[0-6]|30)$': 2e-5 }, { fraction: 0.02 });
  });

  test("Heston's parameters", () => {
    const sizes = { ariance$: 1e-3, meanReversion: 0.05, correlation: 0.02, dividendYield: 2e-3 };
    const market = on(heston, { rate: 0.03 });
    expectQuotes(call(), market, sizes, { fraction: 0.01 });
    expectQuotes(
      knockOut,
      { ...market, dividends: [dividends[0]] },
      { ...sizes, amount: 0.1 },
      { tolerance: 3e-4, fraction: 0.01 },
    );
  });

  test('a CIR rate with a yield and a dividend', () => {
    const rateModel = { type: 'cir', meanReversion: 1, longRunRate: 0.04, volatility: 0.1, correlation: 0.3 };
    const market = on(0.2, { rate: 0.03, rateModel, dividends: [dividends[0]] });
    expectQuotes(knockOut, market, { volatility: 2e-3, ...CURVES, amount: 0.1 }, { tolerance: 1e-4, fraction: 0.01 });
  });

  test('stochastic-local volatility, with its five parameters held', () => {
    const { buckets } = quoteTotals(noTouch, mixed(0.6));
    expect(buckets.quotes.filter(({ pointer }) => pointer.includes('stochastic'))).toEqual([]);
    const [{ pointer }] = buckets.quotes.toSorted((one, other) => Math.abs(other.value) - Math.abs(one.value));
    expectQuotes(noTouch, mixed(0.6), { [`^${pointer}$`]: 2e-4 }, { tolerance: 3e-5, fraction: 0.02 });
  });
});

const observations = (each) => [0.25, 0.5, 0.75, 1].map((time) => ({ time, ...each(time) }));
const note = (each, more = {}) => ({
  payoff: { type: 'note', principal: 100, strike: 100 },
  maturity: 1,
  barrier: { type: 'single', lower: 75, knock: 'in', monitoring: { count: 52 } },
  observations: observations(each),
  ...more,
});
const rebate = { amount: 3, paid: 'at-expiry' };

describe('the adjoint follows', () => {
  test.each([
    [
      'a plain digital, by its formula',
      { payoff: { type: 'digital', option: 'put', strike: 93, cash: 10 }, maturity: 0.95 },
    ],
    ['a knock-in along its barrier', put({ type: 'single', lower: 85, knock: 'in', rebate })],
    ['daily fixings', put({ type: 'double', lower: 80, upper: 125, rebate, monitoring: { count: 252 } })],
    ['an American that is exercised on its barrier', { ...put({ type: 'single', lower: 80 }), exercise: 'american' }],
    ['an American call before its dividends', { ...call(undefined, 85), exercise: 'american' }],
    [
      'a Bermudan knock-in',
      { ...put({ type: 'single', upper: 110, knock: 'in' }), exercise: 'bermudan', exerciseTimes: [0.5, 0.75] },
    ],
    ['a curved barrier', call({ type: 'curved', upper: 125, upperGrowth: 0.1, rebate })],
    ['a late payment beside a rebate at the hit', { ...knockOut, paymentDate: 1.4 }],
    [
      'a note with memory',
      note((time) => ({ coupon: 2, couponLevel: 90, callLevel: 105, paymentDate: time + 0.1 }), { memory: true }),
    ],
    ["an issuer's call", note(() => ({ coupon: 3, issuerCall: true }))],
    [
      'a touch that pays the underlying',
      {
        payoff: { type: 'cash', amount: 1 },
        paysIn: 'underlying',
        maturity: 1,
        barrier: { type: 'single', upper: 120, knock: 'in' },
      },
    ],
  ])('%s', (_name, contract) => {
    const sizes = { 'slices/(1/atm|2/atm|2/butterfly25)': 3e-4, ...CURVES, amount: 0.05, proportion: 5e-4 };
    expectQuotes(contract, on(fx, { dividends }), sizes, { fraction: 0.01 });
  });

  test('quiet weekends and unequal settlement lags', () => {
    const dated = { valuationDate: '2027-03-05', spotDate: '2027-03-09', dayWeights: { weekend: 0 } };
    const contract = { ...call({ type: 'single', upper: 112 }), maturity: '2027-06-10', deliveryDate: '2027-06-16' };
    for (const volatility of [fx, grid(7)]) {
      expectQuotes(
        contract,
        on(volatility, dated),
        { 'slices/0/(atm|values/[345])': 2e-4, '^/rate': 2e-3 },
        { fraction: 0.01 },
      );
    }
  });

  test("a grid whose forward is quoted for the contract's own, later delivery", () => {
    const contract = { ...knockOut, maturity: 0.6, deliveryDate: 0.7 };
    const dividendYield = { type: 'forwards', points: points('time', [0.4, 0.7, 1.3], (_, time) => 100 + time) };
    const market = on(grid(7), { dividendYield, rate: { ...rate, points: points('time', [0.6, 0.8], () => 0.03) } });
    expectQuotes(contract, market, { '^/rate': 1e-3 }, { fraction: 0.01 });
    expectQuotes(contract, market, { dividendYield: 0.02 }, { fraction: 0.01 });
  });

  test('a jump after the last slice, among the ripples of a grid', () => {
    const strikes = [80, 85, 90, 95, 97.5, 100, 102.5, 105, 110, 115, 120];
    const values = strikes.map((strike, at) => 0.3 - 0.002 * (strike - 100) + 6e-4 * (-1) ** at);
    const volatility = { type: 'grid', slices: [0.5, 1].map((expiry) => ({ expiry, strikes, values })) };
    const market = { spot: 100, rate: { type: 'zero', points: points('time', [0.5, 1, 2], () => 0.05) }, volatility };
    const barrier = { type: 'single', lower: 99, monitoring: { count: 1 } };
    const contract = { payoff: { type: 'cash', amount: 1 }, maturity: 1.07, barrier };
    expectQuotes(contract, market, { '^/rate': 1e-4 }, { tolerance: 1e-7, fraction: 0.005 });
  });

  test.each([
    { type: 'cash', amount: 100 },
    { type: 'asset-or-nothing', option: 'call', strike: 0 },
  ])('a $type payoff without a strike', (payoff) => {
    const curve = payoff.type === 'cash' ? '^/rate' : 'dividendYield';
    expectQuotes({ payoff, maturity: 1 }, on(grid(5)), { [curve]: 1e-4 });
  });
});
