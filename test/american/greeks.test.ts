import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { greekAllowance } from '../allowance.ts';
import { analytic, lattice } from '../lattice/support.ts';
import { ALL_GREEKS, american, americans, auto, moved, single } from './requests.ts';

/** All eight Greeks as differences of prices, with steps that are this share of each parameter's natural size. */
function differences(request, priceOf, share) {
  const { spot, volatility } = request.market;
  const { maturity } = request.contract;
  const steps = { spot: spot * volatility * share, volatility: volatility * share, rate: 0.02 * share };
  const at = (moves) => {
    const market = Object.entries(moves).map(([name, by]) => [name, request.market[name] + by * stepOf(name)]);
    return priceOf(moved(request, Object.fromEntries(market)));
  };
  const stepOf = (name) => steps[name] ?? steps.rate;
  const slope = (name, rest = {}) => (at({ ...rest, [name]: 1 }) - at({ ...rest, [name]: -1 })) / (2 * stepOf(name));
  const bend = (name) => (at({ [name]: 1 }) - 2 * at({}) + at({ [name]: -1 })) / stepOf(name) ** 2;
  const aged = (by) => priceOf({ ...request, contract: { ...request.contract, maturity: maturity - by } });
  return {
    delta: slope('spot'),
    gamma: bend('spot'),
    vega: slope('volatility'),
    theta: (aged(share) - aged(-share)) / (2 * share),
    rho: slope('rate'),
    dividendRho: slope('dividendYield'),
    vanna: (slope('spot', { volatility: 1 }) - slope('spot', { volatility: -1 })) / (2 * steps.volatility),
    volga: bend('volatility'),
  };
}

/** The highest spot at which a put is exercised, to rounding. */
function boundaryOf(request) {
  let [low, high] = [50, 100];
  while (high - low > 1e-11) {
    const spot = (low + high) / 2;
    if (auto(moved(request, { spot }), ['gamma']).greeks.gamma === 0) low = spot;
    else high = spot;
  }
  return low;
}

const YIELDING = { rate: 0.03, dividendYield: 0.08 };

describe('the Greeks of the integral equation', () => {
  it.each([
    ['a put', american('put')],
    ['a call', american('call', {}, YIELDING)],
    ['a put with a rebate', american('put', single('upper', 110, 2, 'at-expiry'))],
    ['a down-and-out call', american('call', single('lower', 85, 1), YIELDING)],
    ['a barrier that the boundary crosses', american('put', single('lower', 88))],
  ])('are the differences of the price of %s, within bounds that draw no warning', (_, request) => {
    const answer = auto(request, ALL_GREEKS);
    const truths = differences(request, (each) => auto(each, [], 1e-8).price, 0.003);
    expect(answer.warnings).toEqual([]);
    for (const greek of ALL_GREEKS) {
      expect(Math.abs(answer.greeks[greek] - truths[greek]), greek).toBeLessThanOrEqual(greekAllowance(greek, answer));
    }
  });

  it('agree with the lattice on the slopes of hard contracts', () => {
    const slopes = ['delta', 'gamma', 'theta'];
    for (const request of fc.sample(americans, { seed: 15, numRuns: 80 })) {
      const [one, other] = [auto(request, slopes), lattice(request, slopes)];
      const [{ spot, volatility }, { maturity }] = [request.market, request.contract];
      // What the default tolerance may become in each slope, however wide the bounds are.
      const move = spot * volatility * Math.sqrt(maturity);
      const floors = { delta: 0.004 / move, gamma: 0.04 / move ** 2, theta: 0.02 / maturity };
      for (const greek of slopes) {
        const cap = 0.005 * Math.abs(other.greeks[greek]) + floors[greek];
        const allowed = Math.min(one.greekErrors[greek] + other.greekErrors[greek], cap);
        const gap = Math.abs(one.greeks[greek] - other.greeks[greek]);
        expect(gap, `${greek} of ${JSON.stringify(request)}`).toBeLessThanOrEqual(allowed);
      }
    }
  });

  it('leave the price as it is without them', () => {
    const taken = fc
      .sample(americans, { seed: 16, numRuns: 150 })
      .filter((each) => auto(each).method.type === 'analytic');
    expect(taken.length).toBeGreaterThan(120);
    for (const request of taken) expect(auto(request, ALL_GREEKS).price).toBe(auto(request).price);
  });

  it('span both sides of the exercise boundary, and are sharp a cent away', () => {
    const request = american('put');
    const spot = boundaryOf(request);
    const held = auto(moved(request, { spot: spot + 0.01 }), ALL_GREEKS);
    // Where theta is 0 and the price is the payoff, the Black-Scholes equation gives gamma.
    expect(held.greeks.gamma).toBeCloseTo((2 * 0.1 * 100) / (0.25 * spot) ** 2, 4);
    expect(held.warnings).toEqual([]);
    for (const offset of [-1e-9, 1e-9]) {
      const { greeks, greekErrors, warnings } = auto(moved(request, { spot: spot + offset }), ALL_GREEKS);
      expect(warnings.map(({ code }) => code)).toContain('gamma-unsettled');
      for (const greek of ['gamma', 'vanna', 'volga']) {
        expect(Math.abs(greeks[greek]), greek).toBeLessThanOrEqual(greekErrors[greek]);
        expect(Math.abs(greeks[greek] - held.greeks[greek]), greek).toBeLessThanOrEqual(greekErrors[greek]);
        expect(greekErrors[greek], greek).toBeLessThan(5 * Math.abs(held.greeks[greek]));
      }
    }
  });

  it('span both slopes at a rate of 0', () => {
    const request = american('put', {}, { spot: 70, rate: 0 });
    const { price, greeks, greekErrors } = analytic(request, ['rho']);
    const slopes = [-1e-6, 1e-6].map((rate) => (auto(moved(request, { rate }), [], 1e-9).price - price) / rate);
    for (const slope of slopes) expect(Math.abs(greeks.rho - slope)).toBeLessThanOrEqual(greekErrors.rho);
    expect(greekErrors.rho).toBeLessThan(2 * Math.abs(slopes[0] - slopes[1]));
  });
});
