import { hestonVolatility } from '../../src/market/heston/fit.ts';
import { price } from '../../src/pricing/index.ts';

export const CALL = { type: 'vanilla', option: 'call', strike: 100 };
export const PUT = { ...CALL, option: 'put' };
export const ALL_GREEKS = ['delta', 'gamma', 'theta', 'vega', 'rho', 'dividendRho', 'vanna', 'volga'];

/** Feller's condition fails: 2κθ/ξ² is 0.42. */
export const HESTON = {
  variance: 0.04,
  meanReversion: 1.5,
  longRunVariance: 0.05,
  volatilityOfVariance: 0.6,
  correlation: -0.6,
};

export const hestonMarket = (model = {}, rest = {}) => ({
  spot: 100,
  rate: 0.04,
  dividendYield: 0.01,
  volatility: { type: 'heston', ...HESTON, ...model },
  ...rest,
});

export const by = (method, contract, market, greeks = []) =>
  price({
    contract: { maturity: 1, ...contract },
    market,
    method: typeof method === 'string' ? { type: method } : method,
    greeks,
  });

/** A market whose grid holds a Heston model's own volatilities. */
export function hestonSurface(heston, rest = {}) {
  const { spot, rate, dividendYield } = hestonMarket();
  const slices = [0.1, 0.25, 0.5, 1].map((expiry) => {
    const logStrikes = [-4, -3, -2, -1.3, -0.7, -0.3, 0, 0.3, 0.7, 1.2, 2].map((z) => 0.2 * z * Math.sqrt(expiry));
    return {
      expiry,
      strikes: logStrikes.map((k) => spot * Math.exp(k + (rate - dividendYield) * expiry)),
      values: logStrikes.map((logStrike) => hestonVolatility(heston, { expiry, logStrike, volatility: 0.2 })),
    };
  });
  return hestonMarket({}, { volatility: { type: 'grid', slices, ...rest } });
}

/** Slices of an SSVI surface at 20%, with a variance that is random unless `stochastic` says otherwise. */
export function sviMarket(stochastic: object = { ...HESTON, mixing: 0.7 }, rest = {}, terms = {}) {
  const slices = [0.25, 1].map((expiry) => {
    const [total, rho] = [0.04 * expiry, -0.5];
    const phi = 0.7 / Math.sqrt(total);
    return { expiry, a: 0.375 * total, b: (total * phi) / 2, rho, m: -rho / phi, sigma: Math.sqrt(0.75) / phi };
  });
  return hestonMarket({}, { volatility: { type: 'svi', slices, stochastic, ...terms }, ...rest });
}

/** Rows of an expiry, its at-the-money volatility, and its 25-delta risk reversal and butterfly, then the 10-delta ones. */
export function fxMarket(rows: readonly (readonly [string, ...number[]])[], stochastic: object = {}) {
  const slices = rows.map(([expiry, atm, riskReversal25, butterfly25, riskReversal10, butterfly10]) => ({
    ...{ expiry, atm, riskReversal25, butterfly25, riskReversal10, butterfly10 },
  }));
  const volatility = { type: 'fx-quotes', delta: 'forward', strangle: 'smile', slices, stochastic };
  return { spot: 7.8, rate: 0.03, dividendYield: 0.03, volatility };
}

/** Wings at up to three times the volatility at the money. */
export const peggedMarket = (stochastic: object = {}) =>
  fxMarket([['2W', 0.004, -0.0019, 0.0012, -0.005, 0.005]], stochastic);

export const localOf = (market) => ({ ...market, volatility: { ...market.volatility, stochastic: undefined } });
