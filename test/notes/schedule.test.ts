import { describe, expect, it } from 'vitest';
import { priceScenarios } from '../../src/pricing/index.ts';
import { timelineWith } from '../contract/requests.ts';
import { accumulator, CIR, FLAT, KNOCK_IN, noteWith, phoenix, priced, refusalOf } from './requests.ts';

const VANILLA = { payoff: { type: 'vanilla', option: 'put', strike: 100 }, maturity: 1 };
const onSecond = (fields) => phoenix({}, (index) => (index === 1 ? fields : {}));
const many = (count, fields) => Array.from({ length: count }, (_, index) => ({ time: (index + 1) / count, ...fields }));

it.each([
  ['observations/1/time', onSecond({ time: 0.25 })],
  ['observations/1/time', onSecond({ time: 0.25 + 1e-14 })],
  ['observations/3/time', phoenix({ maturity: 0.9 })],
  ['observations/1/time', onSecond({ time: '2027-06-01' })],
  ['observations/1/paymentDate', onSecond({ paymentDate: 0.4 })],
  ['observations/1/couponLevel', onSecond({ coupon: undefined })],
  ['observations/1/callAmount', onSecond({ callLevel: undefined, callAmount: 101 })],
  ['observations/1/amount', onSecond({ amount: 2 })],
  ['observations/1/coupon', onSecond({ coupon: -1 })],
  ['observations/1/cupon', onSecond({ cupon: 1 })],
  ['observations/0/coupon', accumulator({ observations: [{ time: 0.5, coupon: 1 }] })],
  ['observations', phoenix({ observations: { every: 'month' } })],
  ['observations', phoenix({ observations: many(10_001, { coupon: 0.001 }) })],
  ['observations', accumulator({ observations: undefined })],
  ['observations', accumulator({ observations: [] })],
  ['observations/every', accumulator({ observations: { every: 'week' } })],
  ['observations/every', accumulator({ observations: { every: 'daily' } })],
  ['observations', { ...VANILLA, observations: [{ time: 1 }] }],
  ['memory', { ...VANILLA, memory: true }],
  ['memory', accumulator({ memory: true })],
  ['memory', phoenix({ observations: many(61, { coupon: 0.1, couponLevel: 80, issuerCall: true }) })],
  ['unpaidCoupons', phoenix({ memory: false, unpaidCoupons: 2 })],
  ['exercise', phoenix({ exercise: 'american' })],
  ['barrier/knock', phoenix({ barrier: { type: 'single', lower: 70 } })],
  ['barrier/knock', accumulator({ barrier: KNOCK_IN })],
  ['barriers', phoenix({ barrier: undefined, barriers: [KNOCK_IN, { type: 'single', upper: 120 }] })],
  ['payoff/strike', phoenix({ payoff: { type: 'note', principal: 100, strike: 0 } })],
])('a fault is named as /contract/%s', (field, contract) => {
  expect(refusalOf(() => priced(contract)).errors.map(({ pointer }) => pointer)).toEqual([`/contract/${field}`]);
});

it('a rate model takes no later payment', () => {
  const { kind, errors } = refusalOf(() => priced(onSecond({ paymentDate: 0.6 }), CIR));
  expect([kind, errors[0].pointer]).toEqual(['unsupported', '/contract/observations/1/paymentDate']);
});

it.each([
  ['possible-unit-slip', 'observations[1].couponLevel', onSecond({ couponLevel: 0.7 })],
  ['possible-unit-slip', 'observations[1].callAmount', onSecond({ callAmount: 5 })],
  ['field-ignored', 'observations[0] ', noteWith(() => ({}))],
  ['field-ignored', 'memory', noteWith(() => ({ coupon: 1 }), { memory: true })],
  [
    'field-ignored',
    'observations[0].paymentDate',
    phoenix({}, (index) => (index === 0 ? { time: -0.01, paymentDate: 0.01 } : {})),
  ],
  ['field-ignored', 'paysIn', { ...VANILLA, paysIn: 'underlying' }],
])('warns with %s of contract.%s', (code, field, contract) => {
  expect(priced(contract).warnings).toEqual([{ code, message: expect.stringContaining(`contract.${field}`) }]);
});

describe('a live trade', () => {
  const withToday = (today, fields = {}) => {
    const note = phoenix(fields);
    return {
      ...note,
      observations: [{ time: -0.25, coupon: 2, callLevel: 50 }, { time: 0, ...today }, ...note.observations],
    };
  };
  const greeks = ['delta', 'rho', 'theta'];
  const rest = (fields = {}) => priced(phoenix(fields), FLAT, { greeks });

  it("pays today's coupon with those unpaid, and ignores past dates", () => {
    const answer = priced(withToday({ coupon: 2, couponLevel: 100, paymentDate: 0.1 }, { unpaidCoupons: 4 }), FLAT, {
      greeks,
    });
    const paid = 6 * Math.exp(-0.004);
    expect(answer.price).toBeCloseTo(rest().price + paid, 9);
    expect(answer.greeks.rho).toBeCloseTo(rest().greeks.rho - 0.1 * paid, 7);
    expect(answer.greeks.theta).toBeCloseTo(rest().greeks.theta + 0.04 * paid, 7);
  });

  it('remembers a coupon that is missed today', () => {
    expect(priced(withToday({ coupon: 2, couponLevel: 101 }, { unpaidCoupons: 4 })).price).toBeCloseTo(
      rest({ unpaidCoupons: 6 }).price,
      9,
    );
  });

  it('is called by the spot, or by the issuer where that is cheaper', () => {
    const calledFor = (today) => priced(withToday({ coupon: 2, ...today }), FLAT, { greeks });
    expect(calledFor({ callLevel: 100, callAmount: 103 })).toMatchObject({ price: 105, greeks: { delta: 0 } });
    expect(calledFor({ issuerCall: true, callAmount: 90 })).toMatchObject({ price: 92, greeks: { delta: 0 } });
    expect(calledFor({ issuerCall: true, callAmount: 110 }).price).toBeCloseTo(rest().price + 2, 9);
  });

  it.each([
    [undefined, 80, 2 + (100 * 80) / 95],
    [{ ...KNOCK_IN, rebate: { amount: 3 } }, 80, 105],
    [{ ...KNOCK_IN, rebate: { amount: 3 } }, 70, 2 + (100 * 70) / 95],
  ])('that matures today repays by its barrier %j at a spot of %d', (barrier, spot, paid) => {
    const note = phoenix({ maturity: 0, observations: [{ time: 0, coupon: 2 }], memory: false, barrier });
    expect(priced(note, { ...FLAT, spot }).price).toBeCloseTo(paid, 12);
  });

  it("accumulates today, unless today's spot knocks it out", () => {
    const live = accumulator({ observations: [{ time: 0, amount: 5 }, ...accumulator().observations] });
    const at = (contract, spot) => priced(contract, { ...FLAT, spot }, { greeks: ['delta'] });
    expect(at(live, 90).price).toBeCloseTo(at(accumulator(), 90).price - 70, 2);
    expect(at(live, 90).greeks.delta).toBeCloseTo(at(accumulator(), 90).greeks.delta + 10, 2);
    expect(at(live, 110)).toMatchObject({ price: 0, state: 'knocked-out' });
  });

  it("has a ladder that follows what today's observation does at each spot", () => {
    const [contract, spots] = [
      withToday({ coupon: 2, couponLevel: 95, callLevel: 105 }),
      [70, 90, 94, 96, 104, 106, 110],
    ];
    const { results } = priceScenarios({ contract, market: FLAT, spots, greeks: [] });
    spots.forEach((spot, at) => expect(results[at].price).toBeCloseTo(priced(contract, { ...FLAT, spot }).price, 3));
  });
});

it('the daily fixings of a note with memory share one observation, so that a lattice takes them in runs', () => {
  const contract = phoenix({ memory: true, barrier: { ...KNOCK_IN, monitoring: { count: 252 } } });
  const { rules } = timelineWith(contract, FLAT).states.at(-1);
  expect(rules).toHaveLength(252);
  expect(new Set(rules.map(({ closing }) => closing)).size).toBe(1);
});
