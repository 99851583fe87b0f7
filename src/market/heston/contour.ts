// The path in the plane of powers along which moments are summed into a price.
import { type Complex, complex } from '../../numerics/complex.ts';
import { realLogMoment } from './moments.ts';
import { GOLDEN_FRACTION, goldenSection } from '../../numerics/search.ts';
import type { Heston } from './schema.ts';

/** A hyperbola, symmetric about the real axis. The trapezoid rule converges geometrically in its parameter. */
export interface Contour {
  /** Where it crosses the real axis. */
  readonly crossing: number;
  /** The distance from there over which the integrand changes. */
  readonly width: number;
  /** 1 if it leans towards higher powers, and −1 if towards lower ones. */
  readonly lean: number;
}

/** Half way to the angle at which a normal law's moments stop decaying. */
const ANGLE = Math.PI / 8;
const [COSINE, SINE] = [Math.cos(ANGLE), Math.sin(ANGLE)];
/** Of the range searched. Any contour gives the same integral, so the saddle point need only be near. */
const SEARCH_PRECISION = 4e-6;
/** The crossing's distance from the poles at 0 and 1. */
const [NEAREST, FURTHEST] = [1e-3, 1e13];

/** The power at a parameter, and its derivative in that parameter. */
export function pointOn({ crossing, width, lean }: Contour, at: number): { power: Complex; velocity: Complex } {
  const [sinh, cosh] = [width * Math.sinh(at), width * Math.cosh(at)];
  return {
    power: complex(crossing + lean * SINE * (cosh - width), COSINE * sinh),
    velocity: complex(lean * SINE * sinh, COSINE * cosh),
  };
}

/** Far out the integrand turns like exp(−p·(k + ρ(v + κθT)/ξ)). Leaning makes that decay, even at full correlation. */
export function leanFor(heston: Heston, time: number, logStrike: number): number {
  const { variance, meanReversion, longRunVariance, volatilityOfVariance, correlation } = heston;
  const turn = volatilityOfVariance * logStrike + correlation * (variance + meanReversion * longRunVariance * time);
  return turn < 0 ? -1 : 1;
}

/** The lowest point of a function that falls and then rises, perhaps to infinity. */
function lowestPoint(height: (x: number) => number, low: number, high: number): number {
  const pointAt = (x: number) => ({ x, y: height(x) });
  const bracket = [{ x: low, y: Infinity }, pointAt(low + GOLDEN_FRACTION * (high - low)), { x: high, y: Infinity }];
  const width = SEARCH_PRECISION * (high - low);
  return goldenSection(
    pointAt,
    ({ y }) => -y,
    bracket,
    (left, _, right) => right.x - left.x < width,
  ).x;
}

/**
 * Crosses at the saddle point of the option that is out of the money, so that its integrand does not oscillate and
 * even a price of 1e-50 keeps its digits. `logStrike` is against the forward.
 */
export function saddleContour(heston: Heston, time: number, logStrike: number): Contour {
  const height = (power: number) =>
    realLogMoment(heston, time, power) - power * logStrike - Math.log(Math.abs(power * (power - 1)));
  const powerAt = (logDistance: number) => (logStrike > 0 ? 1 + Math.exp(logDistance) : -Math.exp(logDistance));
  const outside = powerAt(lowestPoint((x) => height(powerAt(x)), Math.log(NEAREST), Math.log(FURTHEST)));
  // Moments just beyond a pole may already be infinite, but those between the poles never are.
  const crossing = height(outside) < height(0.5) ? outside : lowestPoint(height, 0, 1);
  const rim = height(crossing) + 1;
  let width = Math.min(Math.abs(crossing), Math.abs(crossing - 1)) / 2;
  while (Math.max(height(crossing - width), height(crossing + width)) > rim) width /= 2;
  return { crossing, width, lean: leanFor(heston, time, logStrike) };
}
