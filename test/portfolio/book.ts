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
