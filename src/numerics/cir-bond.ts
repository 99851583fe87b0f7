export interface CirParameters {
  readonly meanReversion: number;
  readonly longRunRate: number;
  readonly volatility: number;
}

/** A zero-coupon bond is worth exp(logLevel − duration·r) at short rate r. */
export interface CirBond {
  readonly logLevel: number;
  readonly duration: number;
}

/** Cox, Ingersoll and Ross's bond formula, arranged so that nothing cancels as the rate's volatility goes to 0. */
export function cirBond({ meanReversion, longRunRate, volatility }: CirParameters, term: number): CirBond {
  const gamma = Math.hypot(meanReversion, Math.SQRT2 * volatility);
  if (gamma === 0) return { logLevel: 0, duration: term };
  const decayTime = -Math.expm1(-gamma * term) / gamma;
  const convexity = (volatility ** 2 * decayTime) / (gamma + meanReversion);
  const logRatio = convexity === 0 ? 1 : -Math.log1p(-convexity) / convexity;
  return {
    logLevel: ((2 * meanReversion * longRunRate) / (gamma + meanReversion)) * (decayTime * logRatio - term),
    duration: decayTime / (1 - convexity),
  };
}
