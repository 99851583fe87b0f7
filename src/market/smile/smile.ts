// One expiry's total implied variance w, by k = ln(strike/forward).
import type { SviSlice } from './quotes.ts';

export interface Smile {
  readonly kind: 'svi' | 'spline';
  /** Its numbers, as the kernel for local variance reads them. */
  table(): Float64Array;
  /** Writes w and its first two derivatives, three numbers for each of the first `count` rising k. */
  fill(ks: Float64Array, count: number, jets: Float64Array): void;
}

/**
 * The density of the smile over Black's at the same variance. Local variance is ∂w/∂t over this (Gatheral, "The
 * volatility surface", 2006, equation 1.10). The square keeps its sign, since a smile whose first factor is negative
 * has an arbitrage whatever the rest.
 */
export function densityFactor(k: number, variance: number, slope: number, curvature: number): number {
  const relative = slope / variance;
  const skew = 1 - 0.5 * k * relative;
  return skew * Math.abs(skew) - 0.25 * slope * (relative + 0.25 * slope) + 0.5 * curvature;
}

/** Its derivatives in the variance and in the slope, then in k itself. That in the curvature is ½. */
export function densitySlopes(k: number, variance: number, slope: number): [number, number, number] {
  const relative = slope / variance;
  const skew = Math.abs(1 - 0.5 * k * relative);
  const lever = (k * skew) / variance;
  return [relative * (lever + 0.25 * relative), -lever - 0.5 * relative - 0.125 * slope, -skew * relative];
}

/** Raw SVI, with `shift` added to its implied volatility at every strike. */
export function sviSmile({ a, b, rho, m, sigma, expiry }: SviSlice, shift: number): Smile {
  const width = Math.max(sigma * sigma, 1e-100);
  const lift = shift * Math.sqrt(expiry);
  const table = Float64Array.of(a, b, rho, m, width, lift);
  return {
    kind: 'svi',
    table: () => table,
    fill(ks, count, jets) {
      for (let at = 0; at < count; at++) {
        const distance = ks[at] - m;
        const root = Math.sqrt(distance * distance + width);
        const inverse = 1 / root;
        let variance = a + b * (rho * distance + root);
        let slope = b * (rho + distance * inverse);
        let curvature = b * width * inverse * inverse * inverse;
        if (lift !== 0) {
          const relative = 1 / variance;
          const fraction = lift * Math.sqrt(relative);
          curvature += fraction * (curvature - 0.5 * slope * slope * relative);
          slope *= 1 + fraction;
          variance *= (1 + fraction) * Math.abs(1 + fraction);
        }
        jets[3 * at] = variance;
        jets[3 * at + 1] = slope;
        jets[3 * at + 2] = curvature;
      }
    },
  };
}

const [oneK, oneJet] = [new Float64Array(1), new Float64Array(3)];

export function varianceAt(smile: Smile, k: number): number {
  oneK[0] = k;
  smile.fill(oneK, 1, oneJet);
  return oneJet[0];
}
