import type { BatchRequestInput } from '../src/api/batch.ts';
import type { ConvergenceRequestInput } from '../src/api/convergence.ts';
import type { ImpliedVolatilityRequestInput } from '../src/api/implied-volatility.ts';
import type { PortfolioRequestInput } from '../src/api/portfolio.ts';
import type { ScenariosRequestInput } from '../src/api/scenarios.ts';
import type { SolveRequestInput } from '../src/api/solve.ts';
import { type Example, PRICE_EXAMPLES } from './examples.ts';
import { NOTE_EXAMPLES } from './note-examples.ts';

type Examples<Value = unknown> = Record<string, Example<Value>>;

const { double, single, digital } = PRICE_EXAMPLES;

const csv = {
  summary: 'Three trades as CSV',
  value: `id,payoff,option,strike,maturity,exercise,knock,lower,upper,rebate,spot,volatility,rate,dividendYield
T1,vanilla,call,100,1,european,out,90,140,,95,0.25,0.1,
T2,vanilla,put,100,0.5,european,in,,115,2,100,25%,5%,2%
T3,digital,call,100,1,european,out,60,,,150,0.25,0.1,
`,
};

export const BATCH_EXAMPLES = {
  json: {
    summary: 'Three trades',
    value: { requests: [double, single, digital].map(({ value }, index) => ({ id: `T${index + 1}`, ...value })) },
  },
  csv,
} satisfies Examples<BatchRequestInput | string>;

export const SCENARIOS_EXAMPLES = {
  spots: {
    summary: 'A spot ladder through both barriers',
    value: { ...double.value, spots: [85, 90, 95, 100, 110, 120, 130, 140, 145] },
  },
  grid: {
    summary: 'Spot by volatility by rate, prices alone',
    value: { ...double.value, greeks: [], spots: [95, 110], volatilityShifts: [-0.05, 0, 0.05], rateShifts: [0, 0.01] },
  },
} satisfies Examples<ScenariosRequestInput>;

export const CONVERGENCE_EXAMPLES = {
  trees: {
    summary: 'Three trees on the double knock-out',
    value: { ...double.value, methods: ['bil', 'bino-trinomial', 'crr'], steps: [100, 200, 400, 800, 1600, 3200] },
  },
} satisfies Examples<ConvergenceRequestInput>;

export const IMPLIED_VOLATILITY_EXAMPLES = {
  two: {
    summary: 'An up-and-out call with two solutions',
    value: {
      contract: { ...double.value.contract, barrier: { type: 'single', upper: 130 } },
      market: { spot: 95, rate: 0.02 },
      price: 2,
    },
  },
} satisfies Examples<ImpliedVolatilityRequestInput>;

export const PORTFOLIO_EXAMPLES = {
  hedged: {
    summary: 'A knock-out against a put, with buckets and scenarios',
    value: {
      markets: {
        ACME: {
          spot: 95,
          volatility: {
            type: 'implied',
            points: [
              { expiry: '6M', value: 0.27 },
              { expiry: '1Y', value: 0.25 },
            ],
          },
          rate: 0.04,
        },
      },
      positions: [
        { id: 'T1', quantity: 1000, market: 'ACME', contract: double.value.contract },
        {
          id: 'T2',
          quantity: -200,
          market: 'ACME',
          contract: { payoff: { type: 'vanilla', option: 'put', strike: 90 }, maturity: '9M' },
        },
      ],
      buckets: true,
      scenarios: { spotShifts: [-0.1, 0, 0.1], volatilityShifts: [0, 0.05] },
    },
  },
} satisfies Examples<PortfolioRequestInput>;

export const SOLVE_EXAMPLES = {
  barrier: {
    summary: 'The upper barrier at which a double knock-out costs 1',
    value: { ...double.value, field: '/contract/barrier/upper', price: 1, range: [110, 200] },
  },
  coupon: {
    summary: 'The one coupon at which a note is worth par',
    value: { ...NOTE_EXAMPLES.note.value, field: '/contract/observations/*/coupon', price: 100, range: [0, 10] },
  },
} satisfies Examples<SolveRequestInput>;

export const JOB_EXAMPLES = {
  simulation: {
    summary: 'Ten million paths',
    value: {
      type: 'price',
      request: { ...double.value, method: { type: 'monte-carlo', paths: 10_000_000 }, greeks: [] },
    },
  },
  batch: { summary: 'A book', value: { type: 'batch', request: BATCH_EXAMPLES.json.value } },
  csv,
} satisfies Examples;
