import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { price, Refusal } from '../../src/pricing/index.ts';

const TREES = ['bivariate-tree', 'wei', 'hst'];

/** The thesis's put, with changes. */
function request(type, { steps = 100, contract = {}, market = {}, model = {}, greeks = [] } = {}) {
  const rateModel = {
    type: 'cir',
    meanReversion: 0.5,
    longRunRate: 0.1,
    volatility: 0.08,
    correlation: -0.25,
    ...model,
  };
  return {
    contract: { payoff: { type: 'vanilla', option: 'put', strike: 100 }, maturity: 1, ...contract },
    market: { spot: 100, volatility: 0.25, rate: 0.06, rateModel, ...market },
    method: type === 'lattice' ? { type, tolerance: 2e-3 } : { type, steps },
    greeks,
  };
}

const codes = (answer) => answer.warnings.map(({ code }) => code);

// Appolloni's thesis, Tables 4.1 and 4.4, the rows for 50 steps.
const PRINTED = [
  ['bivariate-tree', 'european', 1, 0.08, 6.547556],
  ['bivariate-tree', 'european', 1, 0.35, 6.456607],
  ['bivariate-tree', 'european', 1, 0.5, 6.515875],
  ['bivariate-tree', 'european', 1, 1, 7.054686],
  ['bivariate-tree', 'american', 2, 0.08, 9.149096],
  ['bivariate-tree', 'american', 2, 0.35, 9.499658],
  ['bivariate-tree', 'american', 2, 0.5, 9.821675],
  ['bivariate-tree', 'american', 2, 1, 10.790323],
  ['wei', 'european', 1, 0.08, 6.59959],
  ['wei', 'european', 1, 0.35, 6.525565],
  ['wei', 'european', 1, 0.5, 6.522023],
  ['wei', 'european', 1, 1, 7.397553],
  ['wei', 'european', 1, 3, 9.582836],
  ['wei', 'american', 2, 0.08, 9.161152],
  ['wei', 'american', 2, 0.5, 9.814438],
  ['wei', 'american', 2, 1, 11.421349],
  ['wei', 'american', 2, 3, 2.837551],
  ['hst', 'european', 1, 0.08, 6.579999],
  ['hst', 'european', 1, 0.35, 6.501327],
  ['hst', 'european', 1, 0.5, 6.495957],
  ['hst', 'european', 1, 1, 3.640714],
  ['hst', 'european', 1, 3, 0.042281],
  ['hst', 'american', 2, 0.08, 9.087704],
  ['hst', 'american', 2, 0.35, 9.284505],
  ['hst', 'american', 2, 3, 3.29117],
];

describe('prices', () => {
  it.each(PRINTED)(
    '%s, %s, %d years, rate volatility %d: prints %d',
    (type, exercise, maturity, volatility, printed) => {
      const answer = price(request(type, { steps: 50, contract: { exercise, maturity }, model: { volatility } }));
      expect(Math.abs(answer.price - printed)).toBeLessThan(1.5e-6);
    },
  );

  it.each(TREES)('%s meets the lattice on an American call with a yield', (type) => {
    const terms = {
      contract: { payoff: { type: 'vanilla', option: 'call', strike: 95 }, exercise: 'american' },
      market: { dividendYield: 0.09 },
      model: { correlation: 0.6 },
      steps: 200,
    };
    expect(Math.abs(price(request(type, terms)).price - price(request('lattice', terms)).price)).toBeLessThan(0.03);
  });

  it('is a finite number or a refusal, whatever the market', () => {
    const pick = fc.constantFrom;
    const terms = fc.record({
      steps: pick(1, 2, 3, 16, 25),
      contract: fc.record({ maturity: pick(1e-6, 1, 100), exercise: pick('european', 'american') }),
      market: fc.record({ rate: pick(0, 0.0625, 2), volatility: pick(1e-4, 0.25, 5), dividendYield: pick(-2, 0, 2) }),
      model: fc.record({
        meanReversion: pick(0, 0.5, 50),
        longRunRate: pick(0, 0.1),
        volatility: pick(0, 1e-5, 0.5, 5),
        correlation: pick(-1, 0, 0.999),
      }),
      greeks: pick([], ['delta', 'gamma', 'vega', 'theta', 'rho']),
    });
    let answered = 0;
    const finite = (type, chosen) => {
      try {
        expect(Number.isFinite(price(request(type, chosen)).price)).toBe(true);
        answered++;
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        expect(error.message).toContain('cannot price this');
      }
    };
    fc.assert(fc.property(pick(...TREES), terms, finite), { seed: 5, numRuns: 600 });
    // The rest are out of the trees' range, as with no volatility of the rate.
    expect(answered).toBeGreaterThan(320);
  });
});

describe('Greeks', () => {
  const greeks = ['delta', 'gamma', 'vega', 'theta', 'rho', 'dividendRho', 'vanna'];
  const contract = { payoff: { type: 'vanilla', option: 'put', strike: 103 } };

  it.each([...TREES.map((type) => [type, 0.08]), ['bivariate-tree', 1], ['bivariate-tree', 3]])(
    '%s at rate volatility %d follows the lattice',
    (type, volatility) => {
      const terms = { contract, model: { volatility }, greeks };
      const [tree, lattice] = [type, 'lattice'].map((method) => price(request(method, terms)).greeks);
      for (const greek of greeks) {
        expect(Math.abs(tree[greek] / lattice[greek] - 1), greek).toBeLessThan(greek === 'vanna' ? 0.1 : 0.03);
      }
    },
  );

  it('has a steady rho from a zero rate', () => {
    const terms = { contract, market: { rate: 0 }, model: { volatility: 0.3 }, greeks: ['rho'] };
    const { rho } = price(request('lattice', terms)).greeks;
    for (const steps of [99, 100, 130]) {
      expect(Math.abs(price(request('bivariate-tree', { ...terms, steps })).greeks.rho / rho - 1)).toBeLessThan(0.06);
    }
  });
});

describe('warnings', () => {
  it.each(TREES)('%s has none where the rate stays clear of zero', (type) => {
    expect(codes(price(request(type)))).toEqual([]);
  });

  it('flags wei and hst, but not the bivariate tree, where 4κθ < σr²', () => {
    const found = TREES.map((type) => codes(price(request(type, { model: { volatility: 0.5 } }))));
    expect(found).toEqual([[], ['convergence-condition'], ['convergence-condition']]);
  });

  it.each(['wei', 'hst'])('%s prices with a node exactly on r = 0', (type) => {
    const terms = { steps: 16, market: { rate: 0.0625 }, model: { volatility: 1, correlation: 0 } };
    expect(price(request(type, terms)).price).toBeGreaterThanOrEqual(0);
  });

  it('flags wei where it fails although 4κθ ≥ σr²', () => {
    expect(codes(price(request('wei', { model: { volatility: 0.35 } })))).toEqual(['parity-not-met']);
  });

  it('flags a call whose forward the bivariate tree loses at high rates', () => {
    const contract = { payoff: { type: 'vanilla', option: 'call', strike: 100 }, maturity: '20Y' };
    const terms = { steps: 120, contract, model: { volatility: 1 } };
    expect(codes(price(request('bivariate-tree', terms)))).toEqual(['parity-not-met']);
  });

  it('flags a rate that reverts faster than the tree widens', () => {
    expect(codes(price(request('bivariate-tree', { model: { volatility: 1e-4 } })))).toEqual(['too-few-steps']);
  });
});

describe('refusals', () => {
  it.each([
    ['bivariate-tree', { market: { rateModel: undefined } }, 'rateModel'],
    ['bivariate-tree', { contract: { barrier: { type: 'single', lower: 80 } } }, 'no barriers'],
    ['bivariate-tree', { contract: { exercise: 'bermudan', exerciseTimes: [0.5] } }, 'European and American'],
    ['bivariate-tree', { market: { dividends: [{ time: 1, amount: 1 }] } }, 'cash dividends'],
    [
      'wei',
      {
        market: {
          dividendYield: [
            { until: 0.5, value: 0 },
            { until: 1, value: 0.1 },
          ],
        },
      },
      'constant',
    ],
    ['wei', { model: { volatility: 0 } }, 'rate volatility'],
    ['hst', { model: { correlation: -1 } }, 'correlation'],
    ['hst', { steps: 5000 }, 'memory'],
  ])('%s refuses %j', (type, terms, reason) => {
    expect(() => price(request(type, terms))).toThrow(new RegExp(`${reason}.*Methods that can: .*(lattice|analytic)`));
  });
});
