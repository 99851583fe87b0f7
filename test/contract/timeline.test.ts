import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { linearPayoff, payoffAt } from '../../src/contract/payoff.ts';
import { intervalsOf, lowerAt, presentState, upperAt } from '../../src/contract/timeline.ts';
import { bumped, MarketBump } from '../../src/market/bump.ts';
import { intervalsWith, knockOutWith, timelineWith } from './requests.ts';

const column = (timeline, field) => intervalsOf(timeline, presentState(timeline)).map((interval) => interval[field]);

describe('the timeline', () => {
  it('is cut wherever anything changes', () => {
    const barrier = {
      type: 'early-ending',
      periods: [
        { until: 0.2, lower: 90 },
        { until: 0.6, upper: 120 },
      ],
    };
    const timeline = timelineWith(
      { barrier, exercise: 'bermudan', exerciseTimes: [0.8, 1] },
      {
        volatility: [
          { until: 0.4, value: 0.2 },
          { until: 0.5, value: 0.3 },
        ],
        dividends: [
          { time: 1, amount: 4 },
          { time: 0.6, amount: 1 },
          { time: 0.6, amount: 2 },
        ],
      },
    );
    expect(column(timeline, 'to')).toEqual([0.2, 0.4, 0.6, 0.8, 1]);
    expect(column(timeline, 'volatility')).toEqual([0.2, 0.2, 0.3, 0.3, 0.3]);
    expect(column(timeline, 'dividend')).toEqual([0, 0, 3, 0, 4]);
    expect(column(timeline, 'exercisable')).toEqual([false, false, false, true, false]);
    expect(column(timeline, 'lower').map((line) => line?.level)).toEqual([90, ...Array(4)]);
    expect(column(timeline, 'upper').map((line) => line?.level)).toEqual([undefined, 120, 120, undefined, undefined]);
  });

  it('is not cut where nothing changes', () => {
    const periods = [0.25, 0.5, 1].map((until) => ({ until, lower: 90, upper: 120 }));
    const rate = [0.3, 0.7].map((until) => ({ until, value: 0.05 }));
    const plain = timelineWith({ barrier: { type: 'double', lower: 90, upper: 120 } });
    expect(timelineWith({ barrier: { type: 'step', periods } }, { rate })).toEqual(plain);
  });

  it('takes times that differ by rounding as one date', () => {
    const barrier = { type: 'single', lower: 90, monitoring: { times: [0.1 + 0.2] } };
    const intervals = intervalsWith({ barrier }, { dividends: [{ time: 0.3, amount: 1 }] });
    expect(intervals).toMatchObject([{ dividend: 1, closing: { low: Math.log(90) } }, { to: 1 }]);
  });

  it('carries a curved barrier across cuts', () => {
    const barrier = { type: 'curved', lower: 80, upper: 130, lowerGrowth: 0.1, upperGrowth: -0.05 };
    const [, later] = intervalsWith(
      { barrier },
      {
        rate: [
          { until: 0.4, value: 0 },
          { until: 1, value: 0.1 },
        ],
      },
    );
    expect(Math.exp(lowerAt(later, 0.7))).toBeCloseTo(80 * Math.exp(0.07), 11);
    expect(Math.exp(upperAt(later, 0.7))).toBeCloseTo(130 * Math.exp(-0.035), 11);
  });

  it('checks a fixing that ends a period against that period, and has no lines', () => {
    const periods = [{ until: 0.5, lower: 90 }, { until: 0.75 }, { until: 1, upper: 120 }];
    const timeline = timelineWith({ barrier: { type: 'step', periods, monitoring: { count: 4 } } });
    const low = { low: Math.log(90), high: Infinity };
    expect(column(timeline, 'to')).toEqual([0.25, 0.5, 1]);
    expect(column(timeline, 'closing')).toMatchObject([low, low, { low: -Infinity, high: Math.log(120) }]);
    expect([...column(timeline, 'lower'), ...column(timeline, 'upper')].some(Boolean)).toBe(false);
  });

  it('tiles the life of a contract and keeps the integral of a curve', () => {
    const point = fc.record({ until: fc.integer({ min: -20, max: 120 }), value: fc.integer({ min: -2, max: 5 }) });
    const curves = fc.uniqueArray(point, { minLength: 1, selector: ({ until }) => until });
    const property = fc.property(curves, fc.integer({ min: 1, max: 30 }), (points, count) => {
      const sorted = points.toSorted((a, b) => a.until - b.until);
      const rate = sorted.map(({ until, value }) => ({ until: until / 100, value: value / 100 }));
      const timeline = timelineWith({ barrier: { type: 'single', lower: 90, monitoring: { count } } }, { rate });
      expect([...column(timeline, 'from'), 1]).toEqual([0, ...column(timeline, 'to')]);
      expect(column(timeline, 'closing').filter(Boolean)).toHaveLength(count);
      let integral = 0;
      for (let day = 1; day <= 100; day++)
        integral += (sorted.find(({ until }) => until >= day) ?? sorted.at(-1)).value / 1e4;
      expect(timeline.intervals.reduce((sum, { from, to, rate }) => sum + rate * (to - from), 0)).toBeCloseTo(
        integral,
        12,
      );
    });
    fc.assert(property, { seed: 1 });
  });

  it.each([
    [{ type: 'vanilla', option: 'put', strike: 5 }, 500, 100],
    [{ type: 'digital', option: 'put', strike: 5, cash: 7 }, 2, 7],
    [{ type: 'cash', amount: 0 }, 2, 2],
  ])('gives %j with a rebate of %d the scale %d', (payoff, amount, scale) => {
    expect(timelineWith({ payoff, barrier: { type: 'single', lower: 90, rebate: { amount } } }).scale).toBe(scale);
  });

  it('has a knock-in wait for the plain option, and can be shifted', () => {
    const timeline = timelineWith({ barrier: { type: 'single', lower: 90, knock: 'in', rebate: { amount: 1 } } });
    const [holding, waiting] = timeline.states;
    expect([holding]).toEqual(timelineWith({}).states);
    expect(waiting).toMatchObject({ holdsOption: false, cash: 1, rules: [{ lower: { level: 90, outcome: 0 } }] });
    const [moved] = bumped(timeline, new MarketBump({ volatility: 0.25, rate: -0.05, dividendYield: 0.01 })).intervals;
    expect(moved).toMatchObject({ volatility: 0.5, rate: 0, dividendYield: 0.01 });
  });
});

describe('a spot of 100', () => {
  const step = (...periods) => ({ type: 'step', periods });
  it.each([
    ['none', { type: 'double', lower: 99.9999999, upper: 100.0000001 }],
    ['on', { type: 'single', upper: 100 }],
    ['beyond', { type: 'curved', lower: 101, lowerGrowth: -1 }],
    ['earlier', { type: 'single', lower: 50, touched: true }],
    ['none', step({ until: 0.1 }, { until: 1, lower: 110 })],
    ['beyond', step({ until: 0, lower: 110 }, { until: 1, lower: 90 })],
    ['beyond', step({ until: 0, lower: 90 }, { until: 1, lower: 110 })],
    ['none', { type: 'single', lower: 110, monitoring: { count: 12 } }],
    ['beyond', { type: 'single', lower: 110, monitoring: { times: [0, 1] } }],
    ['none', { ...step({ until: 0, lower: 90 }, { until: 1, lower: 110 }), monitoring: { times: [0, 1] } }],
  ])('has the hit "%s" under %j', (hit, barrier) => {
    expect(knockOutWith({ barrier })).toBe(hit);
  });
});

describe('a payoff', () => {
  it.each([
    [{ type: 'vanilla', option: 'call', strike: 100 }, [0, 0, 10]],
    [{ type: 'vanilla', option: 'put', strike: 100 }, [10, 0, 0]],
    [{ type: 'digital', option: 'call', strike: 100, cash: 3 }, [0, 3, 3]],
    [{ type: 'digital', option: 'put', strike: 100, cash: 3 }, [3, 0, 0]],
    [{ type: 'asset-or-nothing', option: 'call', strike: 100 }, [0, 100, 110]],
    [{ type: 'cash', amount: 2 }, [2, 2, 2]],
  ])('%j pays %j at 90, 100 and 110', (payoff, amounts) => {
    expect([90, 100, 110].map((spot) => payoffAt(linearPayoff(payoff), spot))).toEqual(amounts);
  });
});
