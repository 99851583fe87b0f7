import { afterEach, describe, expect, it, vi } from 'vitest';
import { METHODS } from '../../src/methods/index.ts';
import { price } from '../../src/pricing/index.ts';
import { select } from '../../src/pricing/select.ts';
import { refusalOf, requestWith, timelineWith } from '../contract/requests.ts';

const lattice = METHODS.find(({ type }) => type === 'lattice');
const DOUBLE = { barrier: { type: 'double', lower: 80, upper: 130 } };
const AMERICAN_DOUBLE = { ...DOUBLE, exercise: 'american' };
const periods = Array.from({ length: 12 }, (_, month) => ({ until: (month + 1) / 12, lower: 70 + month }));
const STEPS = { barrier: { type: 'step', periods } };

const chosen = (contract, choice = {}) =>
  select({ type: 'auto', ...choice }, { timeline: timelineWith(contract), greeks: [], progress: () => undefined });

const latticeCosting = (cost) => vi.spyOn(lattice, 'prepare').mockReturnValue({ cost });

afterEach(() => vi.restoreAllMocks());

describe('auto', () => {
  it('takes a closed form without asking what the lattice would cost', () => {
    const cost = latticeCosting(100);
    expect(chosen(DOUBLE).task.options.type).toBe('analytic');
    expect(cost).not.toHaveBeenCalled();
  });

  it.each([
    [100, 'lattice'],
    [1e6, 'analytic'],
  ])('with a lattice of %d µs, takes %s for twelve periods', (microseconds, type) => {
    latticeCosting(microseconds);
    expect(chosen(STEPS).task.options.type).toBe(type);
  });

  it('gives the same price whatever Greeks are asked for', () => {
    for (let count = 2; count <= 6; count++) {
      const contract = { maturity: count / 12, barrier: { type: 'step', periods: periods.slice(0, count) } };
      const [alone, withGreeks] = [[], ['vega', 'rho', 'dividendRho', 'volga']].map((greeks) =>
        price(requestWith(contract, {}, { greeks })),
      );
      expect(withGreeks.price).toBe(alone.price);
    }
  });

  it('takes analytic for a tolerance that a lattice cannot reach', () => {
    latticeCosting(100);
    expect(chosen(STEPS, { tolerance: 1e-8 }).task.options.type).toBe('analytic');
  });

  it('takes the lattice where there is no formula, at the tolerance asked or 1e-6 of scale', () => {
    latticeCosting(1e6);
    expect(chosen(AMERICAN_DOUBLE).task.options).toEqual({ type: 'lattice', tolerance: 1e-4 });
    expect(chosen(AMERICAN_DOUBLE, { tolerance: 0.01 }).task.options.tolerance).toBe(0.01);
  });

  it('gives the best price with a warning when even analytic misses the tolerance', () => {
    const answer = price(requestWith(DOUBLE, {}, { method: { type: 'auto', tolerance: 1e-18 } }));
    expect(answer).toMatchObject({ method: { type: 'analytic' }, warnings: [{ code: 'tolerance-not-met' }] });
    expect(answer.warnings[0].message).toContain('double precision');
    expect(price(requestWith(DOUBLE))).toEqual({ ...answer, warnings: [] });
  });
});

describe('a named method', () => {
  it('runs though another is cheaper', () => {
    latticeCosting(1e6);
    expect(chosen(DOUBLE, { type: 'lattice' }).task.options.type).toBe('lattice');
  });

  it('is refused with the names of those that can price the contract', () => {
    const refusal = refusalOf(() => chosen(AMERICAN_DOUBLE, { type: 'analytic' }));
    expect(refusal).toMatchObject({ kind: 'unsupported', errors: [{ pointer: '/method/type' }] });
    const able = refusal.message.split('Methods that can: ')[1];
    expect(able).toContain('crr');
    expect(able).not.toMatch(/monte-carlo|analytic/);
  });

  it('is refused over the work limit', () => {
    const request = requestWith(STEPS, {}, { method: { type: 'analytic' } });
    expect(refusalOf(() => price(request, { workLimit: 100 })).kind).toBe('too-much-work');
  });

  it('warns when a knock-in is lost in the rounding of its plain option', () => {
    const contract = { maturity: 50, barrier: { type: 'single', lower: 99, knock: 'in' } };
    const { warnings } = price(requestWith(contract, { dividendYield: -0.45 }, { method: { type: 'analytic' } }));
    expect(warnings.map(({ code }) => code)).toEqual(['possible-unit-slip', 'tolerance-not-met']);
  });
});

describe('a percentage typed as a decimal', () => {
  it('is priced with a warning', () => {
    const { warnings } = price(requestWith({}, { rate: 1.5 }));
    expect(warnings).toEqual([{ code: 'possible-unit-slip', message: 'market.rate is 1.5, which means 150% a year.' }]);
  });
});
