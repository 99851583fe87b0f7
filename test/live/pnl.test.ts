import { describe, expect, it } from 'vitest';
import { price, pricePortfolio } from '../../src/pricing/index.ts';
import { CALL, codesOf, EXPIRY, history, PLAIN, START, TODAY } from './days.ts';

const YESTERDAY = '2027-04-06';
const BEFORE = { valuationDate: YESTERDAY, spot: 50, volatility: 0.28, rate: 0.035, dividendYield: 0.02 };

const run = (contract, today = {}, before = {}, more = {}) =>
  pricePortfolio({
    markets: { A: { ...PLAIN, ...today } },
    previousMarkets: { A: { ...BEFORE, ...before } },
    positions: [{ market: 'A', quantity: -10, contract }],
    greeks: [],
    ...more,
  });
const pnlOf = (...given) => run(...given).positions[0].pnl;
const valueOf = (contract, market) => -10 * price({ contract, market, greeks: [] }).price;
const near = (figures) =>
  Object.fromEntries(Object.entries(figures).map(([key, figure]) => [key, expect.closeTo(figure, 9)]));
const faultsOf = (work) => {
  try {
    work();
  } catch (error) {
    return error.errors.map(({ pointer }) => pointer);
  }
  return [];
};

describe('the profit since an earlier day', () => {
  it('is split by changing the date, the spot, the rates and the volatility in turn', () => {
    const dated = { ...BEFORE, valuationDate: TODAY };
    const markets = [BEFORE, dated, { ...dated, spot: 51 }, { ...PLAIN, volatility: 0.28 }, PLAIN];
    const [a, b, c, d, e] = markets.map((market) => valueOf(CALL, market));
    const { positions, totals } = run(CALL);
    expect(positions[0].pnl).toEqual(near({ total: e - a, time: b - a, spot: c - b, rates: d - c, volatility: e - d }));
    expect(totals.A.pnl).toEqual(positions[0].pnl);
  });

  it('has nothing in a part whose quotes stood still', () => {
    expect(pnlOf(CALL, { ...BEFORE, valuationDate: TODAY })).toMatchObject({ spot: 0, rates: 0, volatility: 0 });
  });

  it('ages a trade that is written from today', () => {
    for (const maturity of ['117D', 117 / 365]) expect(pnlOf({ ...CALL, maturity })).toEqual(near(pnlOf(CALL)));
  });

  it('carries discount factors and forwards over as the rates that they imply', () => {
    const days = { [TODAY]: 1, [EXPIRY]: 118 };
    const points = (figure) => Object.entries(days).map(([time, count]) => ({ time, value: figure(count / 365) }));
    const quoted = {
      rate: { type: 'discount', points: points((years) => Math.exp(-0.035 * years)) },
      dividendYield: { type: 'forwards', points: points((years) => 50 * Math.exp(0.015 * years)) },
    };
    expect(pnlOf(CALL, {}, quoted)).toEqual(near(pnlOf(CALL)));
  });

  it('puts a hit down to the spot, even if the trade has been marked as touched since', () => {
    const barrier = { type: 'single', lower: 45, rebate: { amount: 1 } };
    const contract = { ...CALL, startDate: START, barrier };
    const today = { history: history({ [YESTERDAY]: { low: 44 } }) };
    const total = -10 - valueOf({ ...CALL, barrier }, BEFORE);
    const pnl = pnlOf(contract, today);
    expect(pnl).toMatchObject(near({ total, rates: 0, volatility: 0 }));
    expect(Math.abs(pnl.time)).toBeLessThan(0.01 * total);
    expect(pnlOf({ ...contract, barrier: { ...barrier, touched: true } }, today)).toEqual(pnl);
    expect(pnlOf(contract, { history: history({ '2027-03-02': { low: 44 } }) }).total).toBe(0);
  });

  it('counts a part with the next where the market in between is refused', () => {
    const volatility = { type: 'implied', points: [{ expiry: TODAY, value: 0.28 }] };
    const [position] = run(CALL, {}, { volatility }).positions;
    expect(position.pnl).toMatchObject(near({ time: 0, total: pnlOf(CALL).total, volatility: pnlOf(CALL).total }));
    expect(codesOf(position)).toContain('pnl-unsplit');
  });

  it('fails a position whose past it cannot know, or whose earlier market is at fault', () => {
    const pointerOf = (...given) => run(...given).positions[0].error.errors[0].pointer;
    const payoff = { type: 'note', principal: 100, strike: 50 };
    const note = { payoff, maturity: EXPIRY, observations: [{ time: YESTERDAY, coupon: 2 }] };
    expect(pointerOf(note)).toBe('/positions/0/contract/startDate');
    expect(pointerOf({ ...CALL, barrier: { type: 'single', lower: 50.5 } })).toBe('/positions/0/contract/startDate');
    expect(pointerOf(CALL, {}, { spotDate: '2027-01-04' })).toBe('/previousMarkets/A/spotDate');
  });

  it('needs the same names on an earlier day', () => {
    expect(faultsOf(() => run(CALL, {}, { valuationDate: TODAY }))).toEqual(['/previousMarkets/A/valuationDate']);
    const renamed = { previousMarkets: { B: BEFORE } };
    expect(faultsOf(() => run(CALL, {}, {}, renamed))).toEqual(['/previousMarkets/B', '/previousMarkets/A']);
  });
});

describe('a reporting currency', () => {
  const book = (reporting, currency = 'JPY') =>
    pricePortfolio({
      markets: { A: { ...PLAIN, currency: 'USD' }, B: { ...PLAIN, ...(currency && { currency }) } },
      previousMarkets: { A: BEFORE, B: BEFORE },
      positions: ['A', 'B', 'C'].map((market, at) => ({ market, quantity: 1 + 99 * at, contract: CALL })),
      greeks: ['delta', 'vega'],
      reporting,
    });

  it('adds the markets at its rates', () => {
    const { total, totals } = book({ currency: 'USD', rates: { JPY: 0.005 } });
    const { value, greeks, pnl } = totals.A;
    expect(totals.B.currency).toBe('JPY');
    expect(total).toMatchObject({ currency: 'USD', failed: 1, ...near({ value: 1.5 * value }) });
    expect(total.greeks).toEqual(near({ vega: 1.5 * greeks.vega }));
    expect(total.pnl.spot).toBeCloseTo(1.5 * pnl.spot, 12);
  });

  it('refuses a missing currency or rate', () => {
    expect(faultsOf(() => book({ currency: 'USD' }))).toEqual(['/reporting/rates/JPY']);
    expect(faultsOf(() => book({ currency: 'USD' }, ''))).toEqual(['/markets/B/currency']);
  });
});
