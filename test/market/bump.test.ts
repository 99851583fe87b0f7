import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { priceRequestSchema } from '../../src/api/request.ts';
import { bumped, BumpMap, MarketBump, NO_BUMP } from '../../src/market/bump.ts';
import { bumpedQuotes } from '../../src/market/bumped-quotes.ts';
import { price } from '../../src/pricing/index.ts';
import { select } from '../../src/pricing/select.ts';
import { requestWith, timelineWith } from '../contract/requests.ts';
import { FX, SVI } from '../smile/markets.ts';

const written = (market) => priceRequestSchema.parse(requestWith({}, market)).market;
const points = (key, values) => values.map((value, at) => ({ [key]: (at + 1) / 2, value }));
const HESTON = {
  variance: 0.04,
  meanReversion: 2,
  longRunVariance: 0.06,
  volatilityOfVariance: 0.5,
  correlation: -0.6,
};

describe('a bump', () => {
  it('equals another only if every field does', () => {
    const quote = { pointer: '/volatility/slices/1', size: 0.01 };
    const fields = [
      ...['spot', 'volatility', 'rate', 'dividendYield'].map((name) => ({ [name]: 0.01 })),
      ...[quote, { ...quote, size: 0.02 }, { ...quote, pointer: '/volatility/slices/0' }].map((each) => ({
        quote: each,
      })),
      {},
    ];
    const known = new BumpMap();
    fields.forEach((each, at) => known.ensure(new MarketBump(each), () => at));
    expect(fields.map((each) => known.get(new MarketBump(structuredClone(each))))).toEqual([...fields.keys()]);
  });

  it.each([
    ['curves', { volatility: { type: 'implied', points: points('expiry', [0.2, 0.23]) } }],
    ['discount factors', { rate: { type: 'discount', points: points('time', [0.98, 0.95]) } }],
    ["Heston's model", { volatility: { type: 'heston', ...HESTON } }],
  ])('moves %s on a timeline as it does the written quotes', (_, market) => {
    const move = fc.double({ min: -0.02, max: 0.02, noNaN: true });
    const property = fc.property(move, move, (volatility, rate) => {
      const bump = new MarketBump({ volatility, rate });
      const timeline = bumped(timelineWith({}, market), bump);
      const whole = price(requestWith({}, bumpedQuotes(written(market), bump), { greeks: [] }));
      const formula = select({ type: 'analytic' }, { timeline, greeks: [], progress() {} });
      expect(formula.solve().price).toBeCloseTo(whole.price, 9);
    });
    fc.assert(property, { seed: 22, numRuns: 15 });
  });

  it('moves one slice of a surface, or one number of a market, and nothing else', () => {
    const slice = new MarketBump({ quote: { pointer: '/volatility/slices/1', size: 0.01 } });
    expect(bumped(timelineWith({}, { volatility: SVI }), slice).model.surface.shifts).toEqual([0, 0.01]);
    const market = written({ volatility: FX });
    const number = new MarketBump({ quote: { pointer: '/volatility/slices/1/riskReversal25', size: 0.001 } });
    const expected = JSON.parse(JSON.stringify(bumpedQuotes(market, NO_BUMP)));
    expected.volatility.slices[1].riskReversal25 = -0.029;
    expect(bumpedQuotes(market, number)).toEqual(expected);
  });
});

it("a surface's expiries end intervals even where its volatility at the money runs on", () => {
  const slices = [0.25, 0.5, 2].map((expiry) => ({ expiry, strikes: [100], values: [0.25] }));
  const { intervals } = timelineWith({}, { volatility: { type: 'grid', slices } });
  expect(intervals.map(({ to, volatility }) => [to, volatility])).toEqual([0.25, 0.5, 1].map((to) => [to, 0.25]));
});
