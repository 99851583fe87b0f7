// Heston's implied volatilities at many strikes of one expiry, which share their moments. A fit needs thousands.
import { impliedDeviation } from '../../numerics/black.ts';
import * as c from '../../numerics/complex.ts';
import { leanFor, pointOn } from './contour.ts';
import { exponentsOf, logMomentFrom } from './moments.ts';
import type { Heston } from './schema.ts';
import { countCalibration } from '../../numerics/work-meter.ts';

// These give about 1e-9 of the forward.
const STEP = 0.1;
const MAX_POINTS = 160;
const NEGLIGIBLE = 1e-14;
const MIN_PRICE = 1e-11;

/** Between the poles, where moments are finite whatever the parameters. One leans left and one right. */
const CONTOURS = [-1, 1].map((lean) =>
  Array.from({ length: MAX_POINTS }, (_, at) => pointOn({ crossing: 0.5, width: 0.4, lean }, at * STEP)),
);

/** Against the forward. */
export interface StripQuote {
  readonly logStrike: number;
  readonly volatility: number;
}

function weightOf(logStrike: number, { power, velocity }: ReturnType<typeof pointOn>, at: number): c.Complex {
  const payoff = c.over(c.exp(c.affine(power, -logStrike, logStrike)), c.times(power, c.affine(power, 1, -1)));
  return c.affine(c.times(payoff, velocity), (at === 0 ? STEP / 2 : STEP) / Math.PI);
}

/** Complex terms along a contour, side by side in memory, and worked out only as far as they are needed. */
class Terms {
  /** Real and imaginary parts in turn. */
  readonly parts: number[] = [];
  private readonly termAt: (at: number) => c.Complex;

  constructor(termAt: (at: number) => c.Complex) {
    this.termAt = termAt;
  }

  extend(): void {
    const { re, im } = this.termAt(this.parts.length / 2);
    this.parts.push(re, im);
  }
}

/** The imaginary part of the sum of their products. */
function integralOf(moments: Terms, weights: Terms): number {
  const [one, other] = [moments.parts, weights.parts];
  let sum = 0;
  for (let at = 0; at < 2 * MAX_POINTS; at += 2) {
    if (at === one.length) moments.extend();
    if (at === other.length) weights.extend();
    const re = one[at] * other[at] - one[at + 1] * other[at + 1];
    const im = one[at] * other[at + 1] + one[at + 1] * other[at];
    if (!(Math.abs(re) + Math.abs(im) > NEGLIGIBLE)) break;
    sum += im;
  }
  return sum;
}

/** Microseconds for one set of parameters. */
const STRIP_COST = { expiry: 25, quote: 2 };

/** Gives the model's volatility at each quote. What depends on the strikes alone is worked out once. */
export function stripOf(expiry: number, quotes: readonly StripQuote[]): (heston: Heston) => number[] {
  const weights = quotes.map(({ logStrike }) =>
    CONTOURS.map((points) => new Terms((at) => weightOf(logStrike, points[at], at))),
  );
  const root = Math.sqrt(expiry);
  // A fit's next parameters are close to its last, so each inversion starts where the one before ended.
  const deviations = quotes.map(({ volatility }) => volatility * root);
  return (heston) => {
    countCalibration(STRIP_COST.expiry + STRIP_COST.quote * quotes.length);
    const moments = CONTOURS.map(
      (points) => new Terms((at) => c.exp(logMomentFrom(heston, exponentsOf(heston, expiry, points[at].power)))),
    );
    return quotes.map(({ logStrike }, quote) => {
      const side = Number(leanFor(heston, expiry, logStrike) > 0);
      const max = Math.min(1, Math.exp(logStrike));
      const price = max + integralOf(moments[side], weights[quote][side]);
      const possible = Math.min(Math.max(price, MIN_PRICE * max), (1 - MIN_PRICE) * max);
      deviations[quote] = impliedDeviation(logStrike, possible, deviations[quote]);
      return deviations[quote] / root;
    });
  };
}
