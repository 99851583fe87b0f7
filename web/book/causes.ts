import type { Pnl } from '../../src/api/portfolio.ts';

/** In the order in which they are changed. */
export const PNL_CAUSES: Readonly<Record<keyof Pnl, string>> = {
  time: 'Time',
  spot: 'Spot',
  rates: 'Rates',
  volatility: 'Volatility',
  total: 'Total',
};

/** A profit is the difference of two values. The earlier one comes without its bound, and is taken to be as good. */
export const profitError = (errorToday: number, profit: number): number =>
  Math.max(2 * errorToday, 1e-4 * Math.abs(profit));
