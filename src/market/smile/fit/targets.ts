// What each slice is fitted to, and how far each of its quotes is trusted.
import type { Smile } from '../smile.ts';

/** A condition Σ factor·w(k) = value on two strikes of a slice, in units of total variance. */
export interface PairedQuote {
  readonly ks: readonly number[];
  readonly factors: readonly number[];
  readonly value: number;
}

/** Total variances at rising log strikes. */
export interface SliceTargets {
  readonly expiry: number;
  readonly ks: readonly number[];
  readonly variances: readonly number[];
  /** Multiplies each point's weight: 0 for one that only places knots. */
  readonly trust: readonly number[];
  /** Half of each bid-ask spread, as a fraction of the volatility. */
  readonly halfSpreads?: readonly number[] | undefined;
  /** Whether the points may be noisy, as listed quotes are and a broker's or a formula's are not. */
  readonly isListed?: boolean;
  /** The indices of points at which the smile really bends more sharply than its noise would have it. */
  readonly sharp?: readonly number[];
  /** Quotes on two strikes at once, linearised about a smile. Without one, about a first guess. */
  readonly paired?: ((smile: Smile | undefined) => PairedQuote[]) | undefined;
}

/** A typical total variance near the money, which is smooth in the quotes and the forward. */
export function levelOf({ ks, variances }: SliceTargets): number {
  let [sum, total] = [0, 0];
  ks.forEach((k, at) => {
    const weight = 1 / (1 + (k * k) / variances[at]) ** 2;
    sum += weight * Math.log(variances[at]);
    total += weight;
  });
  return Math.exp(sum / total);
}
