/** Richardson's extrapolation of an error that falls fourfold from `coarse` to `fine`. */
export const extrapolated = (fine: number, coarse: number): number => fine + (fine - coarse) / 3;

/**
 * Bounds the error in spot and time of the price extrapolated from the two finest of `prices`, which run from fine
 * to coarse, each half as fine as the last. The change in the extrapolated price would do, but can vanish by chance;
 * the change before it and a share of the extrapolation itself guard against that.
 */
export function spotBound([finest, fine, coarse, coarsest]: readonly number[], american: boolean): number {
  const change = Math.abs(extrapolated(finest, fine) - extrapolated(fine, coarse));
  const earlier = Math.abs(extrapolated(fine, coarse) - extrapolated(coarse, coarsest));
  const step = Math.abs(finest - fine);
  return american ? Math.max(change, earlier / 8, step / 10) : Math.max(change, earlier / 16, step / 30);
}

/** Bounds the error along the rate of the first of `prices`, each of which has about a third fewer lines than the last. */
export function rateBound(prices: readonly number[], american: boolean): number {
  const change = Math.abs(prices[0] - prices[1]);
  if (prices.length < 3) return 30 * change;
  const earlier = Math.abs(prices[1] - prices[2]);
  return american ? Math.max(1.5 * change, earlier / 2) : Math.max(change, earlier / 5);
}
