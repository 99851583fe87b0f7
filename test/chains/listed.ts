// Chains as an exchange would list them, made from a surface that is known.
import { price } from '../../src/pricing/index.ts';

export const TODAY = '2027-01-04';
export const BASE = { spot: 100, valuationDate: TODAY, rate: 0.04 };

export const dateIn = (days: number) => new Date(Date.parse(TODAY) + days * 86_400_000).toISOString().slice(0, 10);

/** Gatheral and Jacquier's SSVI with a power law, as raw SVI. It has no arbitrage. */
function sliceAt(days: number) {
  const [variance, rho] = [(0.24 ** 2 * days) / 365, -0.55];
  const phi = 0.8 / variance ** 0.4;
  const shape = { b: (variance * phi) / 2, rho, m: -rho / phi, sigma: Math.sqrt(1 - rho * rho) / phi };
  return { expiry: dateIn(days), a: (variance * (1 - rho * rho)) / 2, ...shape };
}

export function trueVolatility(years: number, logStrike: number): number {
  const { a, b, rho, m, sigma } = sliceAt(Math.round(365 * years));
  return Math.sqrt((a + b * (rho * (logStrike - m) + Math.hypot(logStrike - m, sigma))) / years);
}

export const trueMarket = (days: readonly number[], carry = {}) => ({
  ...BASE,
  dividendYield: 0.015,
  ...carry,
  volatility: { type: 'svi', slices: days.map(sliceAt) },
});

export const priceOf = (market, { expiry, strike, option }, exercise = 'european') =>
  price({ contract: { payoff: { type: 'vanilla', option, strike }, maturity: expiry, exercise }, market, greeks: [] })
    .price;

/** Strikes from 3 deviations under the spot to 2 over it. Each side is a tick or more from the price, and on a tick. */
export function listed(market, { exercise = 'european', strikes = 21, tick = 0.01 } = {}) {
  const quotes = market.volatility.slices.flatMap(({ expiry }) => {
    const deviation = 0.24 * Math.sqrt((Date.parse(expiry) - Date.parse(TODAY)) / 86_400_000 / 365);
    return Array.from({ length: strikes }, (_, at) => {
      const strike = Number((100 * Math.exp(deviation * ((5 * at) / (strikes - 1) - 3))).toFixed(strikes > 50 ? 3 : 1));
      return ['call', 'put'].map((option) => {
        const value = priceOf(market, { expiry, strike, option }, exercise);
        const half = tick + 0.003 * value;
        const [bid, ask] = [Math.max(Math.floor((value - half) / tick), 0), Math.ceil((value + half) / tick)];
        return { expiry, strike, option, bid: Number((bid * tick).toFixed(6)), ask: Number((ask * tick).toFixed(6)) };
      });
    }).flat();
  });
  return { exercise, quotes };
}

/** The largest miss in volatility within two deviations of the forward. */
export function largestMiss({ quotes }): number {
  const misses = quotes.map(({ expiry, strike, forward, fitted }) => {
    const logStrike = Math.log(strike / forward);
    return Math.abs(logStrike) < 0.48 * Math.sqrt(expiry) ? Math.abs(fitted - trueVolatility(expiry, logStrike)) : 0;
  });
  return misses.reduce((max, miss) => Math.max(max, miss));
}

export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
