import { call } from '../books/trades.ts';

export const markets = {
  ACME: { spot: 95, volatility: 0.25, rate: 0.1 },
  EURUSD: { spot: 100, volatility: 0.08, rate: 0.03, dividendYield: 0.02 },
};

export const put = (barrier?, strike = 100) => ({
  ...call(barrier),
  payoff: { type: 'vanilla', option: 'put', strike },
});

/** Positions that all differ, of very unlike sizes, on markets that take turns. */
export const positions = (count: number) =>
  Array.from({ length: count }, (_, index) => ({
    id: `P${index}`,
    quantity: (index % 2 === 0 ? 1 : -1) * 10 ** (index % 9) * (1 + index / 7),
    market: index % 3 === 0 ? 'EURUSD' : 'ACME',
    contract: call({ type: 'single', lower: 80 + (index % 7) }, 90 + index / 100),
  }));

export const portfolio = (count: number) => ({ markets, positions: positions(count) });

export const risky = (count: number) => ({
  ...portfolio(count),
  buckets: true,
  scenarios: { spotShifts: [-0.12, 0, 0.05], volatilityShifts: [0, 0.02] },
});

/** FX quotes under stochastic-local volatility. */
export const mixed = (mixing: number) => ({
  spot: 100,
  rate: 0.03,
  volatility: {
    type: 'fx-quotes',
    delta: 'spot',
    strangle: 'smile',
    slices: [0.5, 1.5].map((expiry) => ({ expiry, atm: 0.1, riskReversal25: -0.01, butterfly25: 0.003 })),
    stochastic: {
      mixing,
      variance: 0.01,
      meanReversion: 1.5,
      longRunVariance: 0.012,
      volatilityOfVariance: 0.25,
      correlation: -0.3,
    },
  },
});

export const noTouch = {
  payoff: { type: 'cash', amount: 1 },
  maturity: 1,
  barrier: { type: 'double', lower: 90, upper: 112 },
};
