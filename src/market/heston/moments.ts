// Heston's moments E[(S/F)^p] of the spot over its forward, for real and complex powers p.
import * as c from '../../numerics/complex.ts';
import type { Complex } from '../../numerics/complex.ts';
import type { Heston } from './schema.ts';

/** The logarithm of a moment is linear in today's and the long-run variance, with these factors. */
export interface Exponents {
  readonly perVariance: Complex;
  readonly perLongRun: Complex;
}

const ONE = c.complex(1);

/** b² − ξ²p(p − 1), where b = κ − ρξp, expanded so that nothing cancels at full correlation. */
function discriminant({ meanReversion, volatilityOfVariance: xi, correlation }: Heston, power: Complex): Complex {
  const slope = c.affine(power, -xi * xi * (1 - correlation ** 2), xi * (xi - 2 * meanReversion * correlation));
  return c.affine(c.times(power, slope), 1, meanReversion ** 2);
}

/**
 * Solves B′ = p(p − 1)/2 − bB + ξ²B²/2 from B = 0, which gives `perVariance`; κ∫B is `perLongRun`. Only decaying
 * exponentials appear, so the logarithm stays on its main branch, and nothing is divided by a small ξ.
 */
export function exponentsOf(heston: Heston, time: number, power: Complex): Exponents {
  const { meanReversion, volatilityOfVariance: xi, correlation } = heston;
  const forcing = c.times(power, c.affine(power, 1, -1));
  const b = c.affine(power, -correlation * xi, meanReversion);
  const d = c.sqrt(discriminant(heston, power));
  const decay = c.affine(d, -time);
  const span = c.modulus(decay) < 1e-17 ? c.complex(time) : c.over(c.expm1(decay), c.affine(d, -1));
  // (b + d)(b − d) = ξ²p(p − 1), and the smaller factor is taken from the larger.
  const aligned = b.re * d.re + b.im * d.im >= 0;
  const sum = aligned ? c.add(b, d) : c.over(c.affine(forcing, xi * xi), c.combination(1, b, -1, d));
  const denominator = c.combination(0.5, c.times(sum, span), 1, c.exp(decay));
  const perVariance = c.over(c.times(forcing, span), c.affine(denominator, 2));
  if (meanReversion < 1e-100) return { perVariance, perLongRun: c.complex(0) };
  const limit = c.over(forcing, sum);
  const excess = c.affine(c.times(limit, span), (xi * xi) / 2);
  const size = c.modulus(excess);
  const logRatio = size < 1e-17 ? ONE : c.over(size < 0.5 ? c.log1p(excess) : c.log(denominator), excess);
  const perLongRun = c.times(limit, c.affine(c.times(span, logRatio), -meanReversion, meanReversion * time));
  return { perVariance, perLongRun };
}

export const logMomentFrom = ({ variance, longRunVariance }: Heston, { perVariance, perLongRun }: Exponents): Complex =>
  c.combination(variance, perVariance, longRunVariance, perLongRun);

/** When the moment of a real power becomes infinite: where the denominator above first vanishes. */
function explosionTime(heston: Heston, power: number): number {
  if (power >= 0 && power <= 1) return Infinity;
  const b = heston.meanReversion - heston.correlation * heston.volatilityOfVariance * power;
  const square = discriminant(heston, c.complex(power)).re;
  const d = Math.sqrt(Math.abs(square));
  if (square < 0) return (2 * Math.atan2(d, -b)) / d;
  if (b >= 0) return Infinity;
  return d === 0 ? -2 / b : (2 * Math.atanh(Math.min(-d / b, 1))) / d;
}

export const realLogMoment = (heston: Heston, time: number, power: number): number =>
  time < explosionTime(heston, power)
    ? logMomentFrom(heston, exponentsOf(heston, time, c.complex(power))).re
    : Infinity;
