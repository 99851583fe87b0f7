import fc from 'fast-check';
import { price } from '../../src/pricing/index.ts';

export const ALL_GREEKS = ['delta', 'gamma', 'vega', 'theta', 'rho', 'dividendRho', 'vanna', 'volga'];

/** A one-year American struck at 100, with the given fields laid over it. */
export const american = (option, contract = {}, market = {}) => ({
  contract: { payoff: { type: 'vanilla', option, strike: 100 }, maturity: 1, exercise: 'american', ...contract },
  market: { spot: 95, volatility: 0.25, rate: 0.1, dividendYield: 0, ...market },
});

export const single = (side, level, amount = 0, paid = 'at-hit') => ({
  barrier: { type: 'single', [side]: level, ...(amount > 0 && { rebate: { amount, paid } }) },
});

export const moved = (request, market) => ({ ...request, market: { ...request.market, ...market } });

export const NEWTON_FAILS = american(
  'call',
  { payoff: { type: 'vanilla', option: 'call', strike: 94.18897 }, maturity: 0.3035791, ...single('lower', 98.50505) },
  { spot: 100, volatility: 0.1765618, rate: 0.06013096, dividendYield: 0.05669416 },
);

export const auto = (request, greeks = [], tolerance = undefined) =>
  price({ ...request, greeks, method: { type: 'auto', tolerance } });

const between = (low, high) => fc.integer({ min: 0, max: 1e6 }).map((step) => low + ((high - low) * step) / 1e6);
const logBetween = (low, high) => between(Math.log(low), Math.log(high)).map(Math.exp);
const rates = fc.oneof({ arbitrary: between(-0.02, 0.15), weight: 5 }, { arbitrary: fc.constant(0), weight: 1 });

/** Strikes, levels and rebates are drawn in standard deviations, so that they matter at any maturity. */
export const americans = fc
  .record({
    option: fc.constantFrom('put', 'call'),
    maturity: fc.oneof(logBetween(1e-7, 0.1), logBetween(0.1, 3), logBetween(0.1, 30)),
    volatility: fc.oneof(logBetween(0.001, 1.6), between(0.1, 0.5)),
    rate: rates,
    dividendYield: rates,
    moneyness: between(-2, 2),
    side: fc.constantFrom(undefined, 'lower', 'upper'),
    distance: fc.oneof(logBetween(1e-4, 0.1), between(0.1, 2.5), between(0.5, 2)),
    rebate: fc.oneof(fc.constant(0), logBetween(0.01, 2)),
    paid: fc.constantFrom('at-hit', 'at-expiry'),
  })
  .map(({ option, maturity, moneyness, side, distance, rebate, paid, ...market }) => {
    const spread = Math.min(market.volatility * Math.sqrt(maturity), 1);
    const level = 100 * Math.exp((side === 'upper' ? 1 : -1) * distance * spread);
    const barrier = side && single(side, level, 100 * spread * rebate, paid);
    const payoff = { type: 'vanilla', option, strike: 100 * Math.exp(moneyness * spread) };
    return american(option, { payoff, maturity, ...barrier }, { spot: 100, ...market });
  });
