import { describe, expect, it } from 'vitest';
import { GREEKS } from '../../src/api/request.ts';
import { normalCdf } from '../../src/numerics/normal.ts';
import { unboundedSizes } from '../../src/methods/greeks/bump-sizes.ts';
import { bumpsOf, differencesFor, greeksFrom } from '../../src/methods/greeks/differences.ts';
import { price } from '../../src/pricing/index.ts';
import { CIR, requestWith, timelineWith } from '../contract/requests.ts';

const exact = (contract, market, greeks) =>
  price(requestWith(contract, market, { greeks, method: { type: 'analytic' } }));

describe('Greeks', () => {
  it('are those of Black and Scholes for a plain call, per unit and per year', () => {
    const [spot, volatility, rate, dividendYield, maturity] = [110, 0.3, 0.05, 0.02, 2];
    const deviation = volatility * Math.sqrt(maturity);
    const d1 = (Math.log(spot / 100) + (rate - dividendYield) * maturity) / deviation + deviation / 2;
    const d2 = d1 - deviation;
    const shares = spot * Math.exp(-dividendYield * maturity);
    const loan = 100 * Math.exp(-rate * maturity) * normalCdf(d2);
    const density = Math.exp(-0.5 * d1 * d1) / Math.sqrt(2 * Math.PI);
    const vega = shares * density * Math.sqrt(maturity);
    const textbook = {
      delta: (shares * normalCdf(d1)) / spot,
      gamma: (shares * density) / (spot * spot * deviation),
      vega,
      theta: dividendYield * shares * normalCdf(d1) - rate * loan - (vega * volatility) / (2 * maturity),
      rho: maturity * loan,
      dividendRho: -maturity * shares * normalCdf(d1),
      vanna: (-vega * d2) / (spot * deviation),
      volga: (vega * d1 * d2) / volatility,
    };
    const { greeks } = exact({ maturity }, { spot, volatility, rate, dividendYield }, GREEKS);
    for (const greek of GREEKS)
      expect(greeks[greek] / textbook[greek], greek).toBeCloseTo(1, greek === 'volga' ? 4 : 6);
  });

  it.each([
    [undefined, ['delta', 'gamma', 'vega', 'theta', 'rho']],
    [[], []],
    [
      ['volga', 'delta', 'volga'],
      ['volga', 'delta'],
    ],
  ])('asked as %j are %j', (asked, given) => {
    expect(Object.keys(exact({}, {}, asked).greeks)).toEqual(given);
  });

  it("keep every date and the barrier's path fixed for theta", () => {
    const after = (time) => {
      const barrier = { type: 'curved', lower: 85 * Math.exp(0.1 * time), lowerGrowth: 0.1, upper: 140 };
      const volatility = [
        { until: 0.4 - time, value: 0.3 },
        { until: 1, value: 0.15 },
      ];
      return exact({ maturity: 1 - time, barrier }, { volatility }, ['theta']);
    };
    expect(after(0).greeks.theta).toBeCloseTo((after(1e-4).price - after(-1e-4).price) / 2e-4, 6);
  });

  it('shift a curve in parallel, and keep volga when one stretch is almost still', () => {
    const at = (shift) => {
      const volatility = [
        { until: 0.5, value: 0.25 + shift },
        { until: 1, value: 1e-4 + shift },
      ];
      return exact({ barrier: { type: 'double', lower: 80, upper: 130 } }, { volatility }, ['vega', 'volga']);
    };
    const [base, near, far] = [0, 1e-4, 2e-4].map(at);
    const slopeOf = (read) => (4 * read(near) - 3 * read(base) - read(far)) / 2e-4;
    expect(base.greeks.vega / slopeOf((answer) => answer.price)).toBeCloseTo(1, 5);
    expect(base.greeks.volga / slopeOf((answer) => answer.greeks.vega)).toBeCloseTo(1, 3);
  });
});

describe('bumps', () => {
  const differences = (greeks, timeline, sizing) => differencesFor(greeks, 95, unboundedSizes(timeline, sizing));
  const bumpsFor = (...inputs) => bumpsOf(differences(...inputs));

  it('are shared by the Greeks of one parameter, and not made for those of the spot', () => {
    const timeline = timelineWith({});
    expect(bumpsFor(['delta', 'gamma', 'theta'], timeline, { fraction: 0.01 })).toEqual([]);
    expect(bumpsFor(['vega', 'vanna', 'volga'], timeline, { fraction: 0.01 }).map((bump) => bump.volatility)).toEqual([
      0.0025, -0.0025,
    ]);
    expect(bumpsFor(GREEKS, timeline, { fraction: 0.01 })).toHaveLength(6);
  });

  it.each([1e-4, 0.05])('never take a volatility to 0, at a relative size of %d', (fraction) => {
    const volatility = [
      { until: 0.5, value: 5 },
      { until: 1, value: 1e-4 },
    ];
    const [, down] = bumpsFor(['vega'], timelineWith({}, { volatility }), { fraction });
    expect(1e-4 + down.volatility).toBeGreaterThan(0.9e-4);
  });

  it('stay above a CIR rate of 0, and still give the slope of a parabola', () => {
    const rho = differences(['rho'], timelineWith({}, { rate: 0, rateModel: CIR }), { fraction: 0.01 });
    expect(bumpsOf(rho).map(({ rate }) => Math.sign(rate))).toEqual([1, 1]);
    const changeFor = ({ rate }) => ({ price: 7 * rate + 300 * rate * rate, delta: 0 });
    expect(greeksFrom(rho, {}, changeFor).rho).toBeCloseTo(7, 12);
  });

  it('give the total derivatives of a price whose surface moves with the spot', () => {
    // V(S, s, σ) = S²·s·σ², at S = s = 2 and σ = 3. In all it is S³σ².
    const changeFor = ({ spot, volatility }) => {
      const factor = 2 * (1 + spot) * (3 + volatility) ** 2 - 18;
      return { price: 4 * factor, delta: 4 * factor };
    };
    const sizes = () => ({ steps: [0.125, -0.125], fraction: 0.125 });
    const all = differencesFor(['delta', 'gamma', 'vega', 'vanna', 'volga'], 2, sizes);
    expect(greeksFrom(all, { delta: 72, gamma: 36 }, changeFor)).toEqual({
      delta: 108,
      gamma: 108,
      vega: 48,
      vanna: 72,
      volga: 16,
    });
  });
});
