// Heston's implied volatilities at many strikes of one expiry, which share their moments. A fit needs thousands.
import { impliedDeviation } from '../../numerics/black.ts';
import * as c from '../../numerics/complex.ts';
import { leanFor, pointOn } from './contour.ts';
import { exponentsOf, logMomentFrom } from './moments.ts';
import type { Heston } from './schema.ts';

// These give about 1e-9 of the forward.
const STEP = 0.1;
const MAX_POINTS = 160;
const NEGLIGIBLE = 1e-14;
const MIN_PRICE = 1e-11;

/** Between the poles, where moments are finite whatever the parameters. */
const [LEFT, RIGHT] = [-1, 1].map((lean) =>
  Array.from({ length: MAX_POINTS }, (_, at) => pointOn({ crossing: 0.5, width: 0.4, lean }, at * STEP)),
);

/** Against the forward. */
export interface StripQuote {
  readonly logStrike: number;
  readonly volatility: number;
}

function weightOf(logStrike: number, { power, velocity }: (typeof LEFT)[number], at: number): c.Complex {
  const payoff = c.over(c.exp(c.affine(power, -logStrike, logStrike)), c.times(power, c.affine(power, 1, -1)));
  return c.affine(c.times(payoff, velocity), (at === 0 ? STEP / 2 : STEP) / Math.PI);
}

/** Gives the model's volatility at each quote. What depends on the strikes alone is worked out once. */
export function stripOf(expiry: number, quotes: readonly StripQuote[]): (heston: Heston) => number[] {
  const weights = quotes.map((): c.Complex[][] => [[], []]);
  const root = Math.sqrt(expiry);
  return (heston) => {
    const moments: c.Complex[][] = [[], []];
    return quotes.map(({ logStrike, volatility }, quote) => {
      const side = Number(leanFor(heston, expiry, logStrike) > 0);
      const points = side ? RIGHT : LEFT;
      const max = Math.min(1, Math.exp(logStrike));
      let price = max;
      for (let at = 0; at < MAX_POINTS; at++) {
        const moment = (moments[side][at] ??= c.exp(
          logMomentFrom(heston, exponentsOf(heston, expiry, points[at].power)),
        ));
        const { re, im } = c.times(moment, (weights[quote][side][at] ??= weightOf(logStrike, points[at], at)));
        if (!(Math.abs(re) + Math.abs(im) > NEGLIGIBLE)) break;
        price += im;
      }
      const possible = Math.min(Math.max(price, MIN_PRICE * max), (1 - MIN_PRICE) * max);
      return impliedDeviation(logStrike, possible, volatility * root) / root;
    });
  };
}
