import type { PriceRequestInput } from '../src/api/request.ts';

// The web page bundles this file too, so it imports nothing but types.

export interface Example<Value = unknown> {
  readonly summary: string;
  readonly value: Value;
}

const call = { type: 'vanilla', option: 'call', strike: 100 } as const;
const put = { type: 'vanilla', option: 'put', strike: 100 } as const;
const corridor = { type: 'double', knock: 'out', lower: 90, upper: 140 } as const;
const market = { spot: 95, volatility: 0.25, rate: 0.1 };
const atTheMoney = { spot: 100, volatility: 0.3, rate: 0.03 };
const twoSteps = [
  { until: 0.25, lower: 70, upper: 130 },
  { until: 0.5, lower: 75, upper: 125 },
];

/** A request for each family of contracts, and one for each kind of method. */
export const PRICE_EXAMPLES = {
  double: {
    summary: 'Double knock-out call',
    value: { contract: { payoff: call, maturity: 1, barrier: corridor }, market },
  },
  single: {
    summary: 'Down-and-in call with a rebate',
    value: {
      contract: {
        payoff: call,
        maturity: 1,
        barrier: { type: 'single', knock: 'in', lower: 90, rebate: { amount: 2 } },
      },
      market,
    },
  },
  step: {
    summary: 'American put in a corridor that narrows',
    value: {
      contract: { payoff: put, maturity: 0.5, exercise: 'american', barrier: { type: 'step', periods: twoSteps } },
      market: atTheMoney,
    },
  },
  window: {
    summary: 'Up-and-out call watched from the third month to the ninth',
    value: {
      contract: {
        payoff: call,
        maturity: 1,
        barrier: { type: 'step', periods: [{ until: 0.25 }, { until: 0.75, upper: 130 }, { until: 1 }] },
      },
      market: atTheMoney,
    },
  },
  'early-ending': {
    summary: 'Call whose barriers end half way',
    value: {
      contract: { payoff: call, maturity: 1, barrier: { type: 'early-ending', periods: twoSteps } },
      market: atTheMoney,
    },
  },
  digital: {
    summary: 'Down-and-out digital call',
    value: {
      contract: {
        payoff: { type: 'digital', option: 'call', strike: 100, cash: 1 },
        maturity: 1,
        barrier: { type: 'single', lower: 60 },
      },
      market: { ...market, spot: 150 },
    },
  },
  'one-touch': {
    summary: 'FX one-touch, paid at the hit',
    value: {
      contract: {
        payoff: { type: 'cash', amount: 0 },
        maturity: 0.5,
        barrier: { type: 'single', upper: 1.15, rebate: { amount: 1_000_000, paid: 'at-hit' } },
      },
      market: { spot: 1.08, volatility: 0.09, rate: 0.04, dividendYield: 0.025 },
    },
  },
  curved: {
    summary: 'Call above a rising exponential barrier',
    value: {
      contract: { payoff: call, maturity: 1, barrier: { type: 'curved', lower: 90, lowerGrowth: 0.05 } },
      market,
    },
  },
  discrete: {
    summary: 'Down-and-out call with weekly fixings',
    value: {
      contract: { payoff: call, maturity: 1, barrier: { type: 'single', lower: 90, monitoring: { count: 52 } } },
      market,
    },
  },
  bermudan: {
    summary: 'Bermudan up-and-out put with calendar dates, a volatility curve and a dividend',
    value: {
      contract: {
        payoff: put,
        maturity: '2027-12-17',
        exercise: 'bermudan',
        exerciseTimes: ['2027-03-19', '2027-06-18', '2027-09-17'],
        barrier: { type: 'single', upper: 125 },
      },
      market: {
        valuationDate: '2027-01-04',
        spot: 100,
        volatility: [
          { until: '2027-06-18', value: 0.22 },
          { until: '2027-12-17', value: 0.26 },
        ],
        rate: 0.04,
        dividends: [{ time: '2027-05-10', amount: 1.5 }],
      },
    },
  },
  cir: {
    summary: 'Up-and-out put under a CIR short rate',
    value: {
      contract: { payoff: put, maturity: 1, barrier: { type: 'single', upper: 130 } },
      market: {
        spot: 100,
        volatility: 0.25,
        rate: 0.06,
        rateModel: { type: 'cir', meanReversion: 0.5, longRunRate: 0.1, volatility: 0.08, correlation: -0.25 },
      },
    },
  },
  bil: {
    summary: 'The double knock-out by the Binomial Interpolated Lattice',
    value: {
      contract: { payoff: call, maturity: 1, barrier: corridor },
      market,
      method: { type: 'bil', steps: 3200 },
      greeks: ['delta', 'gamma', 'vega'],
    },
  },
  'monte-carlo': {
    summary: 'The double knock-out by simulation, price alone',
    value: {
      contract: { payoff: call, maturity: 1, barrier: corridor },
      market,
      method: { type: 'monte-carlo', paths: 200_000, seed: 1 },
      greeks: [],
    },
  },
} satisfies Record<string, Example<PriceRequestInput>>;
