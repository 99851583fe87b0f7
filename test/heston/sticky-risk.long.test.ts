import { describe, expect, it } from 'vitest';
import { shrinkCache } from '../../src/market/smile/cache.ts';
import { calibrate, price } from '../../src/pricing/index.ts';
import { by, CALL, fxMarket, HESTON, hestonMarket, PUT, sviMarket } from './support.ts';

const STOCHASTIC = { ...HESTON, mixing: 0.7 };
const SLOW = 120_000;

/** The same smile in standard deviations at every expiry, given at −2.5 to 2.5 of them. */
function gridMarket(expiries: number[], values: number[], stochastic: object = STOCHASTIC) {
  const atTheMoney = values[3];
  const slices = expiries.map((expiry) => ({
    expiry,
    strikes: values.map((_, at) => 100 * Math.exp(((at - 3) / 1.2) * atTheMoney * Math.sqrt(expiry))),
    values,
  }));
  return { spot: 100, rate: 0.01, volatility: { type: 'grid', slices, stochastic } };
}

const OVERNIGHT = fxMarket(
  [
    ['1D', 0.13, -0.012, 0.004, -0.023, 0.013],
    ['1W', 0.11, -0.011, 0.003, -0.021, 0.01],
    ['1M', 0.1, -0.01, 0.003, -0.019, 0.01],
    ['6M', 0.1, -0.01, 0.003, -0.019, 0.01],
  ],
  { ...HESTON, variance: 0.01, longRunVariance: 0.01, volatilityOfVariance: 0.3, mixing: 0.7 },
);

const unsettled = ({ warnings }) => warnings.filter(({ code }) => /unsettled|tolerance-not-met/.test(code));

/** The Greeks are settled, and delta and gamma are the five-point differences of whole requests over `step` of the spot. */
function expectRisk(contract, market, step: number) {
  const answer = price({ contract, market });
  expect(unsettled(answer)).toEqual([]);
  const [farDown, down, up, farUp] = [-2, -1, 1, 2].map(
    (steps) => by('lattice', contract, { ...market, spot: market.spot * (1 + steps * step) }).price - answer.price,
  );
  const move = step * market.spot;
  const delta = (8 * (up - down) - (farUp - farDown)) / (12 * move);
  const gamma = (16 * (up + down) - (farUp + farDown)) / (12 * move ** 2);
  expect(Math.abs(answer.greeks.delta / delta - 1)).toBeLessThan(0.01);
  expect(Math.abs(answer.greeks.gamma / gamma - 1)).toBeLessThan(0.03);
  expect(answer.greekErrors.gamma).toBeLessThan(0.02 * Math.abs(gamma));
}

describe('delta and gamma under stochastic-local volatility and sticky quotes', () => {
  it('settle on a steep grid that starts within days', { timeout: SLOW }, () => {
    const asked = gridMarket([0.02, 0.25, 1], [0.3, 0.26, 0.22, 0.18, 0.155, 0.15, 0.16], { mixing: 0.9 });
    const { stochastic } = calibrate({ market: asked });
    const market = { ...asked, volatility: { ...asked.volatility, stochastic } };
    expectRisk({ payoff: CALL, maturity: 0.9, barrier: { type: 'single', upper: 121 } }, market, 0.02);
  });

  it('settle where the step passes all of an overnight smile', { timeout: SLOW }, () => {
    const market = gridMarket([1 / 365, 0.02, 0.25, 1], [0.52, 0.46, 0.41, 0.37, 0.34, 0.33, 0.33]);
    expectRisk({ payoff: CALL, maturity: 0.9, barrier: { type: 'single', upper: 145 } }, market, 0.04);
  });

  it.each([
    ['a knock-out', { payoff: { ...CALL, strike: 7.8 }, barrier: { type: 'single', upper: 8.4 } }, 0.007],
    ['a Bermudan', { payoff: { ...PUT, strike: 8 }, exercise: 'bermudan', exerciseTimes: [0.05, 0.2] }, 0.004],
  ])('settle on FX quotes that start overnight: %s', { timeout: SLOW }, (_, contract, step) => {
    expectRisk({ ...contract, maturity: 0.4 }, OVERNIGHT, step);
  });

  it('are not smoothed over an exercise boundary within the step', { timeout: SLOW }, () => {
    const contract = { payoff: PUT, exercise: 'american' };
    const at = (spot: number, greeks = []) =>
      by('lattice', contract, sviMarket(STOCHASTIC, { spot, rate: 0.1 }), greeks);
    let spot = 95;
    while (at(spot - 1).price > 101 - spot + 1e-9) spot--;
    // The boundary is now less than 1.5 under the spot, and the step is about 2.
    const [below, here, above] = [0.3, 0.5, 0.7].map((more) => at(spot + more, ['delta', 'gamma']));
    const gamma = (above.greeks.delta - below.greeks.delta) / 0.4;
    expect(Math.abs(here.greeks.gamma - gamma)).toBeLessThan(here.greekErrors.gamma + 0.05 * gamma);
  });
});

describe('a tick', () => {
  const forwards = (factor: number) => ({
    spot: 100 * factor,
    dividends: [{ time: 0.3, amount: 2 }],
    dividendYield: {
      type: 'forwards',
      points: [
        { time: 0.25, value: 100.7 * factor },
        { time: 1, value: 100.9 * factor },
      ],
    },
  });

  it.each([
    [
      'a fitted variance on a grid',
      (factor) => ({ ...gridMarket([0.1, 1], [0.26, 0.24, 0.22, 0.2, 0.19, 0.185, 0.19], {}), spot: 100.1 * factor }),
    ],
    ['forwards beside a cash dividend', (factor) => sviMarket(STOCHASTIC, forwards(factor))],
  ])('calibrates nothing anew: %s', { timeout: SLOW }, (_, marketAt) => {
    const at = (factor: number) =>
      by('lattice', { payoff: PUT, maturity: 0.5 }, marketAt(factor), ['delta', 'vega', 'rho']);
    shrinkCache(0);
    const before = at(1);
    const held = shrinkCache(Infinity);
    const after = at(1 + 1e-5);
    expect(shrinkCache(Infinity)).toBe(held);
    expect((after.price - before.price) / (1e-3 * before.greeks.delta)).toBeCloseTo(1, 1);
  });
});

describe('many dates with early exercise', () => {
  const dividends = [0.1, 0.6, 1.1].map((time) => ({ time, amount: 2 }));
  const wild = {
    variance: 0.13,
    meanReversion: 0.9,
    longRunVariance: 0.11,
    volatilityOfVariance: 0.9,
    correlation: -0.4,
  };

  it.each([
    [
      'a Bermudan with monthly fixings under Heston',
      {
        payoff: { ...CALL, strike: 82 },
        maturity: 1.5,
        barrier: { type: 'double', lower: 64, upper: 140, monitoring: { count: 18 }, rebate: { amount: 7 } },
        exercise: 'bermudan',
        exerciseTimes: [0.5, 1.25],
      },
      hestonMarket(wild, { dividends }),
    ],
    [
      'an American knock-in with daily fixings under stochastic-local volatility',
      {
        payoff: { ...PUT, strike: 102 },
        maturity: 0.85,
        barrier: { type: 'double', lower: 68, upper: 160, knock: 'in', monitoring: { count: 214 } },
        exercise: 'american',
      },
      sviMarket({ ...HESTON, mixing: 0.85 }, { dividends }),
    ],
  ])('meet the tolerance: %s', { timeout: SLOW }, (_, contract, market) => {
    const answer = by('lattice', contract, market);
    expect(unsettled(answer)).toEqual([]);
    const rough = by({ type: 'lattice', tolerance: 0.05 }, contract, market);
    expect(Math.abs(answer.price - rough.price)).toBeLessThanOrEqual(answer.errorEstimate + rough.errorEstimate);
  });
});
