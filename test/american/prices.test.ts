import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { priceRequestSchema } from '../../src/api/request.ts';
import { price, priceBatch, priceScenarios } from '../../src/pricing/index.ts';
import { estimate, quote } from '../../workers/price.ts';
import { expectAgreement } from '../allowance.ts';
import { refusalOf } from '../contract/requests.ts';
import { analytic, lattice } from '../lattice/support.ts';
import { ALL_GREEKS, american, americans, auto, moved, NEWTON_FAILS, single } from './requests.ts';

const YIELDING = { rate: 0.03, dividendYield: 0.08 };

describe('the integral equation', () => {
  // From a separate grid solver, to 2e-6.
  it.each([
    ['a put', american('put'), 8.771294],
    ['an up-and-out put', american('put', single('upper', 110)), 7.292701],
  ])('prices %s', (_, request, truth) => {
    const { price, errorEstimate, method } = auto(request, [], 2e-6);
    expect(method).toEqual({ type: 'analytic' });
    expect(errorEstimate).toBeLessThanOrEqual(2e-6);
    expect(Math.abs(price - truth)).toBeLessThanOrEqual(2e-6);
  });

  it.each([
    ['a call', american('call', {}, YIELDING)],
    ['a put whose yield exceeds its rate', american('put', { maturity: 5 }, { rate: 0.05, dividendYield: 0.06 })],
    ['a call under a negative rate', american('call', {}, { rate: -0.01, dividendYield: 0.02 })],
    ['a put with a rebate at the hit', american('put', single('upper', 105, 3))],
    ['a call with a rebate at expiry', american('call', single('lower', 85, 4, 'at-expiry'), YIELDING)],
    ['a barrier in the money, with a better rebate', american('put', single('upper', 97, 6))],
    ['a barrier in the money, above the boundary', american('put', single('upper', 97), YIELDING)],
    ['a barrier that the boundary crosses', american('put', single('lower', 88))],
    ['a barrier that a call’s boundary crosses', american('call', single('upper', 115), YIELDING)],
    ['a barrier that the boundary never reaches', american('put', single('lower', 60))],
    ['a call that is exercised only on its barrier', american('call', single('upper', 120, 5))],
    ['a call whose rebate beats exercise there', american('call', single('upper', 120, 25))],
  ])('agrees with the lattice on %s', (_, request) => {
    const answer = auto(request, [], 1e-6);
    expect(answer.method.type).toBe('analytic');
    expect(answer.errorEstimate).toBeLessThanOrEqual(1e-6);
    expectAgreement(answer, lattice(request, [], 2e-6), request);
  });

  it('agrees with the lattice on hard contracts, within a bound that meets the tolerance', () => {
    const taken = fc.sample(americans, { seed: 14, numRuns: 200 }).filter((request) => {
      const answer = auto(request);
      if (answer.method.type !== 'analytic') return false;
      expect(answer.errorEstimate).toBeLessThanOrEqual(1e-4);
      expectAgreement(answer, lattice(request, [], 2e-5), request);
      return true;
    });
    expect(taken.length).toBeGreaterThan(160);
  });

  it('does not trust coarse levels that agree over a wide spread', () => {
    const payoff = { type: 'vanilla', option: 'put', strike: 713.0142 };
    const market = { spot: 100, volatility: 1.294447, rate: 0.06853796, dividendYield: 0.09603708 };
    const request = american('put', { payoff, maturity: 30 }, market);
    expectAgreement(auto(request), auto(request, [], 5e-6), request);
  });

  it('is the European formula where exercise never pays', () => {
    const request = american('call', single('lower', 90, 2));
    const european = analytic({ ...request, contract: { ...request.contract, exercise: 'european' } });
    expect(auto(request).price).toBeCloseTo(european.price, 11);
  });

  it('nears the perpetual put', () => {
    const power = (2 * 0.1) / 0.25 ** 2;
    const boundary = (100 * power) / (1 + power);
    const { price } = analytic(american('put', { maturity: 100 }));
    expect(price).toBeCloseTo((100 - boundary) * (boundary / 95) ** power, 4);
  });

  it('is the payoff where the holder exercises at once', () => {
    expect(auto(american('put', {}, { spot: 70 }), ['delta'])).toMatchObject({ price: 30, greeks: { delta: -1 } });
    expect(auto(american('put', single('upper', 98))).price).toBe(5);
  });

  it('gives each spot of a ladder the price that it has alone', () => {
    const request = american('put', single('upper', 110));
    const spots = [70, 82, 95, 109.99];
    const { results } = priceScenarios({ ...request, greeks: [], method: { type: 'auto', tolerance: 1e-5 }, spots });
    const alone = spots.map((spot) => auto(moved(request, { spot }), [], 1e-5).price);
    expect(results.map(({ price }) => price)).toEqual(alone);
  });
});

describe('what it cannot bound', () => {
  it.each([
    ['two exercise boundaries', american('put', {}, { rate: -0.01, dividendYield: -0.03 })],
    ['two exercise boundaries', american('put', single('lower', 85, 20))],
    ['changes with time', american('put', single('upper', 97, 3.1, 'at-expiry'))],
    ['more volatility', american('put', {}, { spot: 100, volatility: 0.001 })],
    ['one level that knocks out', american('put', { barrier: { type: 'single', upper: 110, knock: 'in' } })],
    ['vanilla payoff', american('put', { payoff: { type: 'digital', option: 'put', strike: 90 } })],
    ['no dates', american('put', {}, { dividends: [{ time: 0.5, amount: 1 }] })],
    ['no dates', american('put', { exerciseFrom: 0.5 })],
    ['a strike nearer', american('call', { payoff: { type: 'vanilla', option: 'call', strike: 0 } }, YIELDING)],
  ])('is refused (%s), and auto takes the lattice', (reason, request) => {
    expect(refusalOf(() => analytic(request)).message).toContain(reason);
    expect(auto(request)).toEqual(lattice(request));
  });

  it('goes to the lattice when Newton’s method fails', () => {
    expect(refusalOf(() => analytic(NEWTON_FAILS)).message).toContain('did not settle');
    expect(auto(NEWTON_FAILS, ['delta'])).toEqual(lattice(NEWTON_FAILS, ['delta']));
  });

  it('is refused where the lattice that it needs is over the work limit', () => {
    const request = { ...NEWTON_FAILS, greeks: [], method: { type: 'auto', tolerance: 1e-7 } };
    const workLimit = 5000;
    expect(estimate({ request: priceRequestSchema.parse(request), workLimit }).method).toBe('analytic');
    expect(refusalOf(() => price(request, { workLimit })).kind).toBe('too-much-work');
    const sent = { request: JSON.stringify(priceRequestSchema.parse(request)), workLimit };
    expect(refusalOf(() => quote(sent, () => undefined)).kind).toBe('too-much-work');
    const [row] = priceBatch({ requests: [request] }, { priceLimit: workLimit }).results;
    expect(row.error.kind).toBe('too-much-work');
  });

  it('counts the lattice in its cost where the levels may stall short of the tolerance', () => {
    const costOf = (dividendYield, type) => {
      const request = { ...american('put', {}, { rate: 0.05, dividendYield }), method: { type, tolerance: 1e-10 } };
      return estimate({ request: priceRequestSchema.parse(request), workLimit: Infinity }).cost;
    };
    expect(costOf(0.06, 'auto')).toBeGreaterThan(costOf(0.06, 'lattice'));
    expect(costOf(0, 'auto')).toBeLessThan(costOf(0, 'lattice') / 10);
  });

  it('keeps its price when only a bump needs the lattice', () => {
    // At this rate, any fall in the yield leaves a hit's value without a real formula.
    const request = american('put', single('lower', 85), { volatility: 0.2, rate: -0.02 + 1e-7 });
    expect(refusalOf(() => analytic(request, ALL_GREEKS)).message).toContain('did not settle');
    const { price, method, greeks } = auto(request, ALL_GREEKS);
    expect({ price, method }).toEqual({ price: auto(request).price, method: { type: 'analytic' } });
    expect(greeks).toEqual(lattice(request, ALL_GREEKS).greeks);
  });
});
