import type { PriceRequestInput } from '../src/api/request.ts';
import type { Example } from './examples.ts';

const market = { valuationDate: '2026-12-18', spot: 100, volatility: 0.25, rate: 0.04, dividendYield: 0.02 };
const daily = { every: 'business-day' } as const;

export const NOTE_EXAMPLES = {
  note: {
    summary: 'Phoenix autocallable with memory and a daily knock-in, and how it ends',
    value: {
      contract: {
        payoff: { type: 'note', principal: 100, strike: 100 },
        maturity: '1Y',
        observations: ['3M', '6M', '9M', '1Y'].map((time) => ({ time, coupon: 2.5, couponLevel: 80, callLevel: 100 })),
        memory: true,
        barrier: { type: 'single', knock: 'in', lower: 70, monitoring: daily },
      },
      market,
      probabilities: true,
    },
  },
  accumulator: {
    summary: 'Daily accumulator with a knock-out',
    value: {
      contract: {
        payoff: { type: 'accumulator', option: 'call', strike: 92, leverage: 2 },
        maturity: '6M',
        observations: daily,
        barrier: { type: 'single', upper: 105, monitoring: daily },
      },
      market,
    },
  },
  'first-currency': {
    summary: 'EURUSD one-touch that pays a million euros at the hit',
    value: {
      contract: {
        payoff: { type: 'cash', amount: 0 },
        maturity: 0.5,
        paysIn: 'underlying',
        barrier: { type: 'single', upper: 1.15, rebate: { amount: 1_000_000 } },
      },
      market: { spot: 1.085, volatility: 0.08, rate: 0.04, dividendYield: 0.025 },
    },
  },
} satisfies Record<string, Example<PriceRequestInput>>;
