import { describe, expect, it } from 'vitest';
import { parse } from '../../src/input/parse.ts';
import { priceRequestSchema } from '../../src/api/request.ts';
import { price } from '../../src/pricing/index.ts';
import { planPrice } from '../../src/pricing/plan.ts';
import { CALL, codes, expectWithinNoise, PUT, simulate, trade } from './requests.ts';

const exact = (request) => price({ ...request, method: { type: 'analytic' } }).price;

const DOWN = { type: 'single', lower: 90 };
const DOUBLE = { type: 'double', lower: 75, upper: 140 };
const ONE_TOUCH = { type: 'cash', amount: 0 };
const rebate = { amount: 5 };
const periods = [{ until: 0.2, lower: 85 }, { until: 0.5 }, { until: 1, lower: 80, upper: 135 }];
const curve = (early, late) => [
  { until: 0.4, value: early },
  { until: 1, value: late },
];

const CONTINUOUS = {
  'a plain call': trade({}),
  'a down-and-out call': trade({ barrier: DOWN }),
  'a knock-in with a rebate': trade({ payoff: PUT, barrier: { ...DOUBLE, knock: 'in', rebate } }),
  'a digital with a rebate at expiry': trade({
    payoff: { ...CALL, type: 'digital', cash: 10 },
    barrier: { ...DOUBLE, rebate: { ...rebate, paid: 'at-expiry' } },
  }),
  'lines that close in': trade({
    payoff: { ...PUT, type: 'asset-or-nothing' },
    barrier: { ...DOUBLE, type: 'curved', lowerGrowth: 0.15, upperGrowth: -0.2, rebate },
  }),
  'a narrow corridor': trade({ payoff: { type: 'cash', amount: 1e6 }, barrier: { ...DOUBLE, lower: 85, upper: 108 } }),
  'steps under curves': trade(
    { barrier: { type: 'step', periods, rebate } },
    { volatility: curve(0.3, 0.2), rate: curve(-0.05, 0.2), dividendYield: curve(0.03, 0) },
  ),
  'a one-touch over ten years at 30%': trade(
    { payoff: ONE_TOUCH, maturity: 10, barrier: { type: 'single', upper: 200, rebate } },
    { rate: 0.3 },
  ),
  'a one-touch at a negative rate': trade(
    { payoff: ONE_TOUCH, maturity: 10, barrier: { ...DOUBLE, rebate } },
    { rate: -0.1 },
  ),
  'a call whose value lies in rare paths': trade({ maturity: 10, barrier: DOWN }, { volatility: 1.5 }),
};

describe('prices', () => {
  it.each(Object.entries(CONTINUOUS))('%s has no bias at any number of steps', (_, request) => {
    for (const steps of [undefined, 7]) expectWithinNoise(simulate(request, { steps, paths: 60_000 }), exact(request));
  });

  it('prices one fixing at maturity as a spread of plain options', () => {
    const request = trade({ barrier: { type: 'single', upper: 120, monitoring: { count: 1 }, rebate } });
    const plain = (payoff) => exact(trade({ payoff: { ...CALL, strike: 120, ...payoff } }));
    const truth = plain({ strike: 100 }) - plain({}) - plain({ type: 'digital', cash: 20 - rebate.amount });
    expectWithinNoise(simulate(request), truth);
  });

  // The true price is from the lattice.
  it('prices many fixings', () => {
    const barrier = { type: 'single', lower: 95, monitoring: { count: 50 } };
    expectWithinNoise(simulate(trade({ maturity: 0.2, barrier }, { spot: 100, volatility: 0.3 })), 4.90679);
  });

  it('prices a dividend at maturity as a higher strike', () => {
    const request = trade({}, { dividends: [{ time: 1, amount: 7 }] });
    expectWithinNoise(simulate(request), exact(trade({ payoff: { ...CALL, strike: 107 } })));
  });

  it('lets a dividend take the spot to zero, which only a lower barrier sees', () => {
    const market = { dividends: [{ time: 0.5, amount: 1e4 }] };
    const priced = (barrier) => simulate(trade({ payoff: PUT, barrier }, market), { paths: 1000 }).price;
    expect(priced({ type: 'single', upper: 1e6 })).toBeCloseTo(100 * Math.exp(-0.1), 9);
    expect(priced({ type: 'single', lower: 1e-6, rebate })).toBeCloseTo(5 * Math.exp(-0.05), 9);
  });

  it('refuses early exercise', () => {
    expect(() => simulate(trade({ exercise: 'american' }))).toThrow('European exercise only');
  });
});

describe('the error', () => {
  it.each(['a down-and-out call', 'a digital with a rebate at expiry', 'steps under curves'])(
    'covers %s about 99 times in 100',
    (name) => {
      const truth = exact(CONTINUOUS[name]);
      const seeds = 1000;
      let misses = 0;
      let squares = 0;
      for (let seed = 0; seed < seeds; seed++) {
        const answer = simulate(CONTINUOUS[name], { paths: 2000, seed, steps: 2 });
        if (truth < answer.confidenceInterval.lower || truth > answer.confidenceInterval.upper) misses++;
        squares += ((answer.price - truth) / answer.standardError) ** 2;
      }
      // Ten misses are expected, and these bounds hold 99.8% of that binomial law.
      expect(misses).toBeGreaterThanOrEqual(2);
      expect(misses).toBeLessThanOrEqual(21);
      expect(Math.abs(Math.sqrt(squares / seeds) - 1)).toBeLessThan(0.08);
    },
  );

  it('is under a quarter of that of plain sampling', () => {
    // One discounted payoff of this call has a deviation of about 15.
    expect(simulate(trade({})).standardError).toBeLessThan((0.25 * 15) / Math.sqrt(1e5));
  });

  it('warns, and still covers, where no path meets the event that pays', () => {
    const request = trade({ payoff: { ...CALL, type: 'digital', strike: 380 } });
    const answer = simulate(request);
    expect(codes(answer)).toEqual(['rare-event']);
    expect(answer.confidenceInterval.upper).toBeGreaterThan(exact(request));
  });

  it('does not warn where the error is small only because the control is good', () => {
    for (const paths of [1000, 100_000])
      expect(codes(simulate(CONTINUOUS['a down-and-out call'], { paths }))).toEqual([]);
  });
});

describe('a run', () => {
  const planned = (options) => {
    const request = { ...CONTINUOUS['steps under curves'], greeks: ['gamma', 'vega'] };
    return planPrice(parse(priceRequestSchema, { ...request, method: { type: 'monte-carlo', ...options } }));
  };

  it('reports what it used, and repeats for a seed whatever Greeks are asked', () => {
    const request = CONTINUOUS['steps under curves'];
    const answer = simulate(request, { paths: 1001, seed: 9 });
    expect(answer.method).toEqual({ type: 'monte-carlo', paths: 1002, steps: 4, seed: 9 });
    expect(simulate({ ...request, greeks: undefined }, { paths: 1001, seed: 9 }).price).toBe(answer.price);
    expect(simulate(request, { paths: 1001, seed: 10 }).price).not.toBe(answer.price);
  });

  it('gives the same bits in blocks, solved in any order', () => {
    const { blocks, solve } = planned({ paths: 30_001, steps: 10 });
    const indices = Array.from({ length: blocks.count }, (_, index) => index);
    expect(indices.length).toBeGreaterThan(2);
    const solved = indices.toReversed().map((index) => blocks.solve(index));
    expect(blocks.combine(solved.toReversed())).toEqual(solve());
  });

  it('has a bounded number of blocks', () => {
    expect(planned({ paths: 1e9 }).blocks.count).toBe(256);
  });

  it('can be stopped', () => {
    const progress = (share) => {
      if (share > 0) throw new Error('stopped');
    };
    const request = { ...trade({}), method: { type: 'monte-carlo', paths: 1e9 } };
    expect(() => price(request, { progress })).toThrow('stopped');
  });
});

it('distrusts a control that antithetic pairs hold almost constant', () => {
  const periods = [{ until: 4.2e-8 }, { until: 7.43e-8, lower: 64998.17, upper: 65004.49 }];
  const payoff = { type: 'asset-or-nothing', option: 'call', strike: 65000 };
  const request = trade(
    { payoff, maturity: 7.43e-8, barrier: { type: 'step', knock: 'in', periods } },
    { spot: 65000, volatility: 0.1915, rate: 0.0446, dividendYield: -0.0185 },
  );
  const truth = price({ ...request, method: { type: 'analytic' } }).price;
  for (const seed of [1, 2, 3]) expectWithinNoise(simulate(request, { paths: 10_000, seed }), truth);
});
