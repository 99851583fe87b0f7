// The Heston parameters whose implied volatilities are nearest to some quotes, by least squares from one fixed start.
import { LIMITS } from '../../input/limits.ts';
import { blackPrice, impliedDeviation } from '../../numerics/black.ts';
import { leastSquares } from '../../numerics/least-squares.ts';
import { expectation } from './integral.ts';
import type { Heston } from './schema.ts';
import { byExpiry, deviationsOut, logVarianceOf, searchCost, sumOf, thinned, type VolatilityQuote } from './slices.ts';
import { stripOf } from './strip.ts';

/** A surface up to the first size is fitted whole. A larger one is thinned evenly to the second. */
const WHOLE = { slices: 20, quotes: 1000 };
const THINNED = { slices: 16, quotes: 400 };
/** A quote fades out of the fit between these standard deviations. A sharp cut would make Greeks jump. */
const FADE = { from: 3.5, to: 4.5 };
/** What a factor of e from the start costs, in volatility. It decides only what the quotes leave open. */
const PULL_TO_START = 1e-4;
const MAX_CORRELATION = 0.99;
/** Under this fraction of the forward, a price from a strip has too few digits to report. */
const MIN_STRIP_PRICE = 1e-9;
/** Microseconds to report a quote, some of which need an integral of their own. */
const REPORT_COST = 10;

const maxSize = (counts: readonly number[]) =>
  counts.length <= WHOLE.slices && sumOf(counts) <= WHOLE.quotes ? WHOLE : THINNED;

/** Microseconds to fit and to report every quote, given the number of them at each expiry. */
export function fitCost(counts: readonly number[]): number {
  const max = maxSize(counts);
  const slices = Math.min(counts.length, max.slices);
  const quotesEach = Math.min(sumOf(counts) / counts.length, max.quotes / slices);
  return searchCost(slices, quotesEach) + REPORT_COST * sumOf(counts);
}

function weightOf(quote: VolatilityQuote): number {
  const fraction = Math.min(Math.max((FADE.to - Math.abs(deviationsOut(quote))) / (FADE.to - FADE.from), 0), 1);
  return fraction * fraction * (3 - 2 * fraction);
}

const capped = (logarithm: number, max: number): number => 1 / (Math.exp(-logarithm) + 1 / max);

const hestonAt = ([today, speed, longRun, volatility, correlation]: Float64Array): Heston => ({
  variance: capped(today, LIMITS.largestVolatility ** 2),
  meanReversion: capped(speed, LIMITS.largestMeanReversion),
  longRunVariance: capped(longRun, LIMITS.largestVolatility ** 2),
  volatilityOfVariance: capped(volatility, LIMITS.largestVolatilityOfVariance),
  correlation: MAX_CORRELATION * Math.tanh(correlation),
});

const evenly = <Item>(items: readonly Item[], max: number) =>
  thinned(
    items.map((item) => ({ item, weight: 1 })),
    max,
  );

/** Each quote that is kept counts for as many as it stands for. */
function sampleOf(all: readonly VolatilityQuote[][]) {
  const max = maxSize(all.map(({ length }) => length));
  const slices = evenly(all, max.slices);
  const fraction = max.quotes / sumOf(slices.map(({ item }) => item.length));
  return slices.map((slice) =>
    evenly(slice.item, Math.ceil(fraction * slice.item.length)).map(({ item, weight }) => ({
      ...item,
      scale: Math.sqrt(slice.weight * weight) * weightOf(item),
    })),
  );
}

/** The quotes come in rising order of expiry. `progress` is called every few milliseconds. */
export function fitHeston(quotes: readonly VolatilityQuote[], progress: () => void): Heston {
  const slices = sampleOf(byExpiry(quotes));
  const [first, last] = [logVarianceOf(slices[0]), logVarianceOf(slices[slices.length - 1])];
  const start = Float64Array.of(first, Math.log(2), last, Math.log(2) + last / 2, 0);
  const strips = slices.map((slice) => {
    const counted = slice.filter(({ scale }) => scale > 0);
    const volatilitiesOf = stripOf(slice[0].expiry, counted);
    return (heston: Heston) =>
      volatilitiesOf(heston).map((model, at) => counted[at].scale * (model - counted[at].volatility));
  });
  const residualsAt = (unknowns: Float64Array) => {
    progress();
    const heston = hestonAt(unknowns);
    const pulls = Array.from(unknowns, (value, at) => PULL_TO_START * (value - start[at]));
    return new Float64Array(pulls.concat(...strips.map((errorsOf) => errorsOf(heston))));
  };
  return hestonAt(leastSquares(residualsAt, start));
}

/** To full precision, however far from the money; 0 where the price underflows. */
export function hestonVolatility(heston: Heston, { expiry, logStrike, volatility }: VolatilityQuote): number {
  const [strike, sign] = [Math.exp(logStrike), logStrike < 0 ? -1 : 1];
  const payoff = { cash: -sign * strike, shares: sign, strike, above: sign > 0, jump: 0 };
  const root = Math.sqrt(expiry);
  return impliedDeviation(logStrike, expectation(heston, expiry, payoff).figures.value, volatility * root) / root || 0;
}

/** The model's volatility at each quote. Those of one expiry share their moments, unless they are far from the money. */
export const hestonVolatilities = (
  heston: Heston,
  quotes: readonly VolatilityQuote[],
  progress: () => void,
): number[] =>
  byExpiry(quotes).flatMap((slice) =>
    stripOf(
      slice[0].expiry,
      slice,
    )(heston).map((shared, at) => {
      progress();
      const { expiry, logStrike } = slice[at];
      const price = blackPrice(logStrike, shared * Math.sqrt(expiry));
      return price > MIN_STRIP_PRICE ? shared : hestonVolatility(heston, slice[at]);
    }),
  );
