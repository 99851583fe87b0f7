// One book over five evenings, through a hit, a coupon and an expiry.
import { expect, test } from 'vitest';
import { price, pricePortfolio } from '../../src/pricing/index.ts';
import { useService } from '../service/harness.ts';
import { CALL, EXPIRY, history, START } from './days.ts';

const { http } = await useService();

const WEEK = {
  '2027-04-01': { close: 50.5 },
  '2027-04-02': { close: 48, low: 46.5, high: 51 },
  '2027-04-05': { close: 49.5, low: 47.5 },
  '2027-04-06': { close: 52, low: 49 },
  '2027-04-07': { close: 51 },
};
const DAYS = Object.keys(WEEK);

const marketsOn = (at) => ({
  A: {
    currency: 'EUR',
    valuationDate: DAYS[at],
    spot: WEEK[DAYS[at]].close,
    volatility: 0.3 + 0.01 * (at % 2),
    rate: 0.04 - 0.001 * at,
    history: history(WEEK, DAYS[at]),
  },
});

const held = (id, quantity, contract) => ({
  id,
  quantity,
  market: 'A',
  contract: { ...CALL, startDate: START, ...contract },
});
const positions = [
  held('hit', 100, { barrier: { type: 'single', lower: 47, rebate: { amount: 0.75 } } }),
  held('coupon', -3, {
    payoff: { type: 'note', principal: 100, strike: 50 },
    observations: [
      { time: '2027-04-02', coupon: 2, couponLevel: 49, callLevel: 55 },
      { time: '2027-04-05', coupon: 2, couponLevel: 49, callLevel: 55, paymentDate: '2027-04-06' },
      { time: EXPIRY, coupon: 2, couponLevel: 49 },
    ],
    memory: true,
  }),
  held('expiry', 40, { maturity: '2027-04-06' }),
];
/** The rebate, two coupons and the call's 52 − 48. */
const CASH = [100 * 0.75, -3 * 4, 40 * 4];

const requestOn = (at) => ({
  markets: marketsOn(at),
  ...(at > 0 && { previousMarkets: marketsOn(at - 1) }),
  positions,
  greeks: [],
  reporting: { currency: 'USD', rates: { EUR: 1.25 } },
});
const sum = (figures) => figures.reduce((total, figure) => total + figure, 0);

test('the profits add up to the change in value plus the cash', () => {
  const [first, ...later] = DAYS.map((_, at) => pricePortfolio(requestOn(at)));
  const last = later.at(-1);
  expect(last.positions.map(({ state, hit, warnings }) => [state, hit, warnings])).toEqual([
    ['knocked-out', '2027-04-02', []],
    ['alive', undefined, []],
    ['expired', undefined, []],
  ]);
  for (const [at, { value, quantity, paid }] of last.positions.entries()) {
    const profits = later.map((day) => day.positions[at].pnl);
    expect(quantity * sum(paid.map(({ amount }) => amount))).toBe(CASH[at]);
    expect(sum(profits.map(({ total }) => total))).toBeCloseTo(value - first.positions[at].value + CASH[at], 9);
    for (const { total, ...parts } of profits) expect(sum(Object.values(parts))).toBeCloseTo(total, 9);
  }
  const change = last.total.value - first.total.value;
  expect(sum(later.map(({ total }) => total.pnl.total))).toBeCloseTo(change + 1.25 * sum(CASH), 8);
});

test('a coupon that is fixed and not yet paid has its rho in the bucket of its date', () => {
  const observations = [{ time: '2027-04-05', coupon: 50, paymentDate: '2028-04-05' }];
  const contract = { ...positions[1].contract, observations, memory: undefined };
  const zero = (near, far) => ({
    type: 'zero',
    points: [
      { time: EXPIRY, value: near },
      { time: '2028-04-05', value: far },
    ],
  });
  const market = (near, far) => ({ ...marketsOn(4).A, rate: zero(near, far) });
  const { totals } = pricePortfolio({
    markets: { A: market(0.03, 0.04) },
    positions: [{ market: 'A', contract }],
    buckets: true,
  });
  const years = 364 / 365;
  expect(totals.A.buckets.rho[1].value).toBeCloseTo(-50 * years * Math.exp(-0.04 * years), 1);
  const [up, down] = [0.031, 0.029].map((near) => price({ contract, market: market(near, 0.04), greeks: [] }).price);
  expect(totals.A.buckets.rho[0].value).toBeCloseTo((up - down) / 0.002, 1);
});

test('the route and a job answer as the library does, also as a table', async () => {
  const request = requestOn(4);
  const expected = JSON.parse(JSON.stringify(pricePortfolio(request)));
  expect((await http.post('/v1/portfolio').send(request).expect(200)).body).toEqual(expected);
  const { body: job } = await http.post('/v1/jobs').send({ type: 'portfolio', request }).expect(202);
  await expect.poll(async () => (await http.get(`/v1/jobs/${job.id}`)).body.status, { timeout: 30_000 }).toBe('done');
  expect((await http.get(`/v1/jobs/${job.id}/result`)).body).toEqual(expected);
  const { text } = await http.post('/v1/portfolio').accept('text/csv').send(request).expect(200);
  expect(text).toMatch(/,hit,paid,pnl,pnlTime,.*,totalPnl,.*,bookValue,.*\n.*,2027-04-02,2027-04-02:0.75,0,/);
});
