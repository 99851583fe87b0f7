import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parse } from '../../src/input/parse.ts';
import { discountFactor, forwardPrice } from '../../src/market/carry.ts';
import { marketTerms } from '../../src/market/market.ts';
import { marketSchema } from '../../src/market/schema.ts';
import { price } from '../../src/pricing/index.ts';
import { CIR, pointersOf, requestWith, timelineWith } from '../contract/requests.ts';

const read = (market) => marketTerms(parse(marketSchema, requestWith({}, market).market));
const priceOf = (contract, market) => price(requestWith(contract, market, { greeks: [] })).price;
const curve = (type, pairs, rest = {}) => ({
  type,
  points: pairs.map(([time, value]) => ({ [type === 'implied' ? 'expiry' : 'time']: time, value })),
  ...rest,
});
const QUOTES = [
  [0.5, 0.03],
  [2, 0.04],
];

describe('discount factors', () => {
  it.each([
    [{}, Math.exp(-0.08)],
    [{ compounding: 'annual' }, 1.04 ** -2],
    [{ compounding: 'simple' }, 1 / 1.08],
    [{ compounding: 'simple', dayCount: 'ACT/360' }, 1 / (1 + (0.04 * 730) / 360)],
  ])('follow from zero rates with %j', (conventions, factor) => {
    expect(discountFactor(read({ rate: curve('zero', QUOTES, conventions) }), 2)).toBeCloseTo(factor, 14);
  });

  it("accrue to a date by the curve's own day count", () => {
    const rate = curve('zero', [['2027-07-15', 0.04]], { compounding: 'simple', dayCount: '30/360' });
    expect(discountFactor(read({ rate, valuationDate: '2027-01-15' }), 181 / 365)).toBeCloseTo(1 / 1.02, 14);
  });

  it('are log-linear between points, and the last forward rate runs on', () => {
    const market = read({
      rate: curve('discount', [
        [0, 1],
        [1, 0.98],
        [2, 0.9],
      ]),
    });
    expect(discountFactor(market, 1.5)).toBeCloseTo(Math.sqrt(0.98 * 0.9), 14);
    expect(discountFactor(market, 3)).toBeCloseTo(0.9 ** 2 / 0.98, 14);
  });
});

describe('forward prices', () => {
  it('come back, whatever the rate, the dividends and the spot date', () => {
    const between = (min, max) => fc.double({ min, max, noNaN: true });
    const comeBack = (near, far, amount, proportion, spotDate) => {
      const market = read({
        rate: curve('zero', QUOTES, { compounding: 'annual' }),
        dividendYield: curve('forwards', [
          [0.6, near],
          [1.5, far],
        ]),
        dividends: [
          { time: 0.3, amount },
          { time: 0.7, proportion },
          { time: 1, amount },
        ],
        spotDate,
      });
      expect(forwardPrice(market, 0.6)).toBeCloseTo(near, 10);
      expect(forwardPrice(market, 1.5)).toBeCloseTo(far, 10);
    };
    const draws = [between(90, 110), between(90, 110), between(0, 10), between(0, 0.1), between(0, 0.02)];
    fc.assert(fc.property(...draws, comeBack), { seed: 1 });
  });

  it('price the asset itself, for its delivery date', () => {
    const contract = { payoff: { type: 'vanilla', option: 'call', strike: 0 }, deliveryDate: 1.02 };
    const market = {
      spotDate: 0.01,
      dividendYield: curve('forwards', [[1.02, 97]]),
      dividends: [{ time: 0.5, amount: 3 }],
    };
    expect(priceOf(contract, market)).toBeCloseTo(97 * Math.exp(-0.05 * 1.01), 3);
  });
});

describe('implied volatilities', () => {
  const volatility = curve('implied', [
    [0.5, 0.3],
    [1, 0.25],
  ]);
  it.each([
    [0.2, 0.3],
    [0.75, Math.sqrt((0.045 + 0.0625) / 2 / 0.75)],
    [1, 0.25],
    [3, 0.25],
  ])('price a plain option of %d years at %d', (maturity, flat) => {
    expect(priceOf({ maturity }, { volatility })).toBeCloseTo(priceOf({ maturity }, { volatility: flat }), 11);
  });

  it('may leave total variance flat', () => {
    const flat = price(requestWith({ maturity: 4 }, { volatility: 0.1 }));
    const quoted = price(
      requestWith(
        { maturity: 4 },
        {
          volatility: curve('implied', [
            [1, 0.2],
            [4, 0.1],
          ]),
        },
      ),
    );
    expect(quoted.price).toBeCloseTo(flat.price, 4);
    expect(quoted.greeks.vega).toBeCloseTo(flat.greeks.vega, 1);
  });
});

it('equal quotes make one interval', () => {
  const flat = (type, value) =>
    curve(
      type,
      [0.1, 0.3, 0.7].map((time) => [time, value]),
    );
  const market = { volatility: flat('implied', 0.23), rate: { ...flat('zero', 0.037), compounding: 'annual' } };
  expect(timelineWith({}, market).intervals).toHaveLength(1);
});

it('dividends on one date fold into one, in the order given', () => {
  const dividends = [{ amount: 2 }, { proportion: 0.1 }, { proportion: 0.5 }, { amount: 1 }];
  const [first] = timelineWith({}, { dividends: dividends.map((each) => ({ time: 0.5, ...each })) }).intervals;
  expect(100 * (1 - first.dividendProportion) - first.dividend).toBeCloseTo(98 * 0.9 * 0.5 - 1, 12);
});

it.each([
  [
    '/volatility/points/1/value',
    {
      volatility: curve('implied', [
        [0.5, 0.3],
        [1, 0.2],
      ]),
    },
  ],
  [
    '/rate/points/1/time',
    {
      rate: curve('zero', [
        [1, 0.03],
        [1, 0.04],
      ]),
    },
  ],
  ['/rate/points', { rate: curve('zero', [[-1, 0.03]]) }],
  ['/rate/points/0/value', { rate: curve('discount', [[1, 98]]) }],
  [
    '/rate/points/0/value',
    {
      rate: curve('discount', [
        [0, 0.99],
        [1, 0.98],
      ]),
    },
  ],
  ['/dividendYield/points/0/value', { dividendYield: curve('forwards', [[1, 0.35]]) }],
  ['/dividends/0', { dividends: [{ time: 0.5, amount: 1, proportion: 0.01 }] }],
  ['/spotDate', { spotDate: -0.01 }],
  ['/rate', { rateModel: CIR, rate: curve('zero', QUOTES) }],
  ['/volatility', { rateModel: CIR, volatility: curve('implied', [[1, 0.2]]) }],
  ['/dividendYield', { rateModel: CIR, dividendYield: curve('forwards', [[1, 101]]) }],
])('a market is refused at %s for %j', (field, market) => {
  expect(pointersOf(requestWith({}, market))).toEqual([`/market${field}`]);
});
