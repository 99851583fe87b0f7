import { price } from '../../src/pricing/index.ts';

export const TREES = [
  'bil',
  'adjusted-bil',
  'corrected-bil',
  'bino-trinomial',
  'crr',
  'extended-binomial',
  'trinomial',
];
export const METHODS = [...TREES, 'finite-difference'];
export const GENERAL_METHODS = METHODS.filter((type) => !type.endsWith('-bil'));
export const GREEKS = ['delta', 'gamma', 'vega', 'theta', 'rho', 'dividendRho', 'vanna', 'volga'];

export const MARKET = { spot: 100, volatility: 0.25, rate: 0.06, dividendYield: 0.02 };

export const vanilla = (option, strike = 100) => ({ type: 'vanilla', option, strike });
export const digital = (option, strike = 100) => ({ type: 'digital', option, strike, cash: 100 });

export const methodOf = (type, steps) =>
  type === 'finite-difference' ? { type, steps, spaceSteps: Math.max(Math.round(steps / 4), 4) } : { type, steps };

/** Prices a one-year contract. */
export const quote = (method, contract, { market = {}, greeks = [], ...options } = {}) =>
  price({ contract: { maturity: 1, ...contract }, market: { ...MARKET, ...market }, method, greeks }, options);

export const exact = (contract, settings) => quote({ type: 'analytic' }, contract, settings);

export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
