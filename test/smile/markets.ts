import { expect } from 'vitest';
import { marketTerms } from '../../src/market/market.ts';
import { marketSchema } from '../../src/market/schema.ts';
import { calibrate } from '../../src/market/smile/calibration.ts';
import { Refusal } from '../../src/pricing/index.ts';

export const GRID = {
  type: 'grid',
  slices: [
    { expiry: 0.25, strikes: [80, 90, 100, 110, 120], values: [0.305, 0.25, 0.2, 0.168, 0.162] },
    { expiry: 1, strikes: [70, 85, 100, 115, 130], values: [0.295, 0.248, 0.21, 0.182, 0.17] },
  ],
};

export const FX = {
  type: 'fx-quotes',
  delta: 'spot',
  strangle: 'market',
  slices: [
    { expiry: 0.25, atm: 0.11, riskReversal25: -0.025, butterfly25: 0.004, riskReversal10: -0.048, butterfly10: 0.015 },
    { expiry: 1, atm: 0.12, riskReversal25: -0.03, butterfly25: 0.005, riskReversal10: -0.058, butterfly10: 0.018 },
  ],
};

/** A slice of Gatheral and Jacquier's SSVI surface, which is free of arbitrage for an `eta` up to 1.4. */
export function ssviSlice(expiry, { volatility = 0.2, rho = -0.6, eta = 0.9 } = {}) {
  const total = volatility ** 2 * expiry;
  const phi = eta / Math.sqrt(total * (1 + total));
  const sigma = Math.sqrt(1 - rho ** 2) / phi;
  return { expiry, a: (total * (1 - rho ** 2)) / 2, b: (total * phi) / 2, rho, m: -rho / phi, sigma };
}

export const sviVolatility = ({ expiry, a, b, rho, m, sigma }, k) =>
  Math.sqrt((a + b * (rho * (k - m) + Math.hypot(k - m, sigma))) / expiry);

export const SVI = { type: 'svi', slices: [0.25, 1].map((expiry) => ssviSlice(expiry)) };

export const SURFACES = [GRID, FX, SVI].map((surface) => [surface.type, surface]);

export const marketOn = (volatility, more = {}) => ({
  spot: 100,
  rate: 0.04,
  dividendYield: 0.01,
  volatility,
  ...more,
});

export const surfaceTermsOf = (volatility, more?) =>
  marketTerms(marketSchema.parse(marketOn(volatility, more))).model.surface;

export const calibrated = (volatility, more?) => calibrate(surfaceTermsOf(volatility, more));

export const option = (type, strike, maturity, more = {}) => ({
  payoff: { type: 'vanilla', option: type, strike },
  maturity,
  ...more,
});

export const KNOCK_OUT = option('put', 100, 0.8, { barrier: { type: 'single', lower: 80 } });

/** The first error of the Refusal that `work` must throw. */
export function refusalOf(work) {
  try {
    work();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { kind: error.kind, ...error.errors[0] };
  }
  return expect.unreachable('It was not refused.');
}
