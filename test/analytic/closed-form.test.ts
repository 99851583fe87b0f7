import { describe, expect, it } from 'vitest';
import { GREEKS } from '../../src/api/request.ts';
import { complexTail } from '../../src/methods/analytic/formulas/complex-tail.ts';
import { scaledNormalTail } from '../../src/numerics/normal.ts';
import { analytic, CALL, MARKET, planOf, solve, split, taskOf } from './contracts.ts';
import { HARD_CASES } from './hard-cases.ts';

describe('one interval', () => {
  it('gives the Black-Scholes price without a barrier', () => {
    const { price } = analytic({ payoff: CALL, maturity: 1 }, { spot: 100, volatility: 0.2, rate: 0.05 });
    expect(price).toBeCloseTo(10.45058357218557, 12);
  });

  // The papers' contracts, with true values from a separate quadrature that a fine grid confirmed to 1e-8.
  it.each([
    [{ type: 'double', lower: 90, upper: 140 }, 1.4583850456],
    [{ type: 'double', lower: 94.9, upper: 140 }, 0.025304601931],
    [{ type: 'curved', lower: 90, lowerGrowth: -0.1 }, 6.89615566957],
    [{ type: 'curved', lower: 70, upper: 120, lowerGrowth: 0.1, upperGrowth: 0.1 }, 2.25639554808],
  ])('prices the call under %j', (barrier, truth) => {
    const { price } = analytic({ payoff: CALL, maturity: 1, barrier }, { spot: 95, volatility: 0.25, rate: 0.1 });
    expect(Math.abs(price - truth)).toBeLessThan(1e-8);
  });

  it.each(HARD_CASES)('prices $name, with all Greeks', ({ contract, market, price, greeks }) => {
    const answer = analytic(contract, market, GREEKS);
    const { scale } = planOf({ contract, market }).task.timeline;
    expect(Math.abs(answer.price - price)).toBeLessThanOrEqual(answer.errorEstimate);
    expect(answer.errorEstimate).toBeLessThan(1e-11 * scale);
    for (const greek of GREEKS) {
      const rounding = scale * (greek === 'volga' ? 1e-6 / market.volatility ** 2 : 1e-10);
      expect(Math.abs(answer.greeks[greek] - greeks[greek]), greek).toBeLessThan(
        1e-6 * Math.abs(greeks[greek]) + rounding,
      );
    }
  });

  it('does not jump where sines take over from images', () => {
    const barrier = { type: 'double', lower: 80, upper: 125 };
    const switchAt = (0.125 * Math.log(125 / 80) ** 2) / MARKET.volatility ** 2;
    const [images, sines] = [1 - 1e-13, 1 + 1e-13].map((share) =>
      analytic({ payoff: CALL, maturity: share * switchAt, barrier }, MARKET, ['gamma']),
    );
    expect(sines.price).toBeCloseTo(images.price, 11);
    expect(sines.greeks.gamma).toBeCloseTo(images.greeks.gamma, 12);
  });

  it('ends for barriers that cross by rounding at maturity', () => {
    const lowerGrowth = Math.log(110 / 90) * (1 - 2e-16);
    const barrier = { type: 'curved', lower: 90, upper: 110, lowerGrowth, rebate: { amount: 1 } };
    // The hit is certain, and without interest its date does not matter.
    expect(analytic({ payoff: CALL, maturity: 1, barrier }, { ...MARKET, rate: 0 }).price).toBeCloseTo(1, 13);
  });
});

describe('the carry', () => {
  it.each(HARD_CASES)('reproduces $name when it is cut into eight', ({ contract, market, price, greeks }) => {
    const task = taskOf({ contract, market });
    const carried = solve({ ...task, timeline: [0.5, 0.01, 0.9].reduce(split, task.timeline) });
    expect(Math.abs(carried.price - price)).toBeLessThanOrEqual(carried.errorEstimate);
    expect(carried.errorEstimate).toBeLessThan(1e-10 * task.timeline.scale);
    expect(carried.greeks.delta / greeks.delta).toBeCloseTo(1, 6);
    expect(carried.greeks.gamma / greeks.gamma).toBeCloseTo(1, 4);
  });
});

describe('the complex normal tail', () => {
  it.each([0, 0.3, 2, 8.8, 9, 300])('is the real one at %d', (x) => {
    expect(complexTail(x, 0).real / scaledNormalTail(x)).toBeCloseTo(1, 14);
  });

  it("is half of Faddeeva's w(1 + i), conjugated, at √2·(1 + i)", () => {
    const { real, imaginary } = complexTail(Math.SQRT2, Math.SQRT2);
    expect(2 * real).toBeCloseTo(0.3047442052569126, 14);
    expect(2 * imaginary).toBeCloseTo(-0.2082189382028316, 14);
  });
});
