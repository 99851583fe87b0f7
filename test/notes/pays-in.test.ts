import { describe, expect, it } from 'vitest';
import { pricePortfolio } from '../../src/pricing/index.ts';
import { expectWorthItsLegs, FLAT, priced, refusalOf } from './requests.ts';

const PAIR = { spot: 1.25, volatility: 0.12, rate: 0.045, dividendYield: 0.02, spotDate: 0.01 };
const INVERTED = { ...PAIR, spot: 0.8, rate: 0.02, dividendYield: 0.045 };
const cash = (amount) => ({ type: 'cash', amount });
const GREEKS = ['delta', 'rho', 'dividendRho', 'theta'];

/** Each gives a contract on the pair, or with `turn` the same on the inverted pair. */
const up = (turn, level, growth?) =>
  turn ? { lower: 1 / level, lowerGrowth: growth && -growth } : { upper: level, upperGrowth: growth };
const given = (fields) => JSON.parse(JSON.stringify(fields));
const CONTRACTS = {
  'a one-touch paid at the hit': (turn) => ({
    payoff: cash(0),
    barrier: { type: 'single', ...up(turn, 1.4), rebate: { amount: 2 } },
  }),
  'one paid at expiry, and late': (turn) => ({
    payoff: cash(2),
    paymentDate: 1.3,
    barrier: { type: 'single', knock: 'in', ...up(turn, 1.4) },
  }),
  'a rebate on a moving barrier, beside a late payoff': (turn) => ({
    payoff: cash(1),
    paymentDate: 1.3,
    barrier: { type: 'curved', ...up(turn, 1.35, 0.1), rebate: { amount: 2 } },
  }),
  'a rebate at expiry after a fixing': (turn) => ({
    payoff: cash(1),
    barrier: { type: 'single', ...up(turn, 1.35), monitoring: { count: 12 }, rebate: { amount: 2, paid: 'at-expiry' } },
  }),
  'a moving barrier beside many fixings': (turn) => ({
    payoff: cash(1),
    barriers: [
      { type: 'single', knock: 'in', ...up(!turn, 1 / 1.2), monitoring: { count: 12 }, rebate: { amount: 0.5 } },
      { type: 'curved', ...up(turn, 1.35, 0.1), rebate: { amount: 2 } },
    ],
  }),
  'an American digital': (turn) => ({
    payoff: { type: 'digital', option: turn ? 'put' : 'call', strike: turn ? 1 / 1.35 : 1.35, cash: 2 },
    exercise: 'american',
  }),
  'a rebate that is owed': (turn) => ({
    payoff: cash(1),
    paymentDate: 1.3,
    barrier: { type: 'single', ...up(turn, 1.35), touched: true, rebate: { amount: 2, paid: 'at-expiry' } },
  }),
  'a hit today': (turn) => ({ payoff: cash(1), barrier: { type: 'single', ...up(turn, 1.2), rebate: { amount: 2 } } }),
  'an expiry today': () => ({ payoff: cash(2), maturity: 0, paymentDate: 0.3 }),
};

describe('a payout in the first currency is one in cash on the inverted pair', () => {
  it.each(Object.entries(CONTRACTS))('%s', (_, contractOf) => {
    const own = priced(given({ maturity: 1, ...contractOf(false), paysIn: 'underlying' }), PAIR, { greeks: GREEKS });
    const { price, errorEstimate, greeks, greekErrors } = priced(
      given({ maturity: 1, ...contractOf(true) }),
      INVERTED,
      { greeks: GREEKS },
    );
    const { spot } = PAIR;
    expect(price).toBeGreaterThan(0.1);
    expect(Math.abs(own.price - spot * price)).toBeLessThanOrEqual(own.errorEstimate + spot * errorEstimate);
    const turned = {
      delta: [price - greeks.delta / spot, errorEstimate + greekErrors.delta],
      rho: [spot * greeks.dividendRho, spot * greekErrors.dividendRho],
      dividendRho: [spot * greeks.rho, spot * greekErrors.rho],
      theta: [spot * greeks.theta, spot * greekErrors.theta],
    };
    for (const [greek, [value, bound]] of Object.entries(turned)) {
      expect(Math.abs(own.greeks[greek] - value), greek).toBeLessThanOrEqual(own.greekErrors[greek] + bound);
    }
  });
});

const OUT = { type: 'single', lower: 85, rebate: { amount: 0.1, paid: 'at-expiry' } };
const CALL = { payoff: { type: 'vanilla', option: 'call', strike: 100 }, maturity: 1 };

it("a vanilla's rebate in the underlying misses the proportional dividends until it is paid", () => {
  const share = {
    payoff: { ...CALL.payoff, strike: 0 },
    maturity: 1,
    barrier: { type: 'single', lower: 85, knock: 'in' },
  };
  const legs = [
    [1, { ...CALL, barrier: { type: 'single', lower: 85 } }],
    [0.1, share],
  ] as const;
  const market = {
    ...FLAT,
    dividends: [
      { time: 0.4, proportion: 0.05 },
      { time: 1, proportion: 0.03 },
    ],
  };
  expectWorthItsLegs({ ...CALL, barrier: OUT, paysIn: 'underlying' }, legs, market, ['delta', 'dividendRho']);
});

it.each([
  ['cash dividends', {}, { dividends: [{ time: 0.5, amount: 2 }] }],
  ['a payoff in cash that is paid late', { paymentDate: 1.2 }, {}],
])('a rebate in the underlying at expiry is declined beside %s', (_, contract, market) => {
  const { kind, errors } = refusalOf(() =>
    priced({ ...CALL, barrier: OUT, paysIn: 'underlying', ...contract }, { ...FLAT, ...market }),
  );
  expect([kind, errors[0].pointer]).toEqual(['unsupported', '/contract/paysIn']);
});

it('the tolerance follows the spot', () => {
  const { method } = priced({
    payoff: cash(3),
    maturity: 1,
    paysIn: 'underlying',
    barrier: { type: 'single', lower: 85 },
  });
  expect(method.tolerance).toBeCloseTo(3e-4, 12);
});

it('a rebate that is owed in the underlying moves with a scenario', () => {
  const contract = { ...CALL, paysIn: 'underlying', barrier: { ...OUT, touched: true } };
  const { totals } = pricePortfolio({
    markets: { m: FLAT },
    positions: [{ market: 'm', contract }],
    scenarios: { spotShifts: [0.1] },
  });
  expect(totals.m.scenarios[0].value).toBeCloseTo(11 * Math.exp(-0.02), 12);
});
