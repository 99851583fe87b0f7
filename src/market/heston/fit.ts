// The Heston parameters whose implied volatilities are nearest to some quotes, by least squares from one fixed start.
import { LIMITS } from '../../input/limits.ts';
import { impliedDeviation } from '../../numerics/black.ts';
import { leastSquares } from '../../numerics/least-squares.ts';
import { expectation } from './integral.ts';
import type { Heston } from './schema.ts';
import { stripOf, type StripQuote } from './strip.ts';

export interface VolatilityQuote extends StripQuote {
  readonly expiry: number;
}

export interface HestonFit {
  readonly heston: Heston;
  /** What was searched for, from which a fit to nearly the same quotes can start. */
  readonly unknowns: Float64Array;
}

/** A larger surface is thinned evenly. */
const MAX_QUOTES = 1000;
/** A quote fades out of the fit between these standard deviations. A sharp cut would make Greeks jump. */
const FADE = { from: 3.5, to: 4.5 };
/** What a factor of e from the start costs, in volatility. It decides only what the quotes leave open. */
const PULL_TO_START = 1e-4;
const MAX_CORRELATION = 0.99;

/** Microseconds. */
export const fitCost = (slices: number, quotes: number): number =>
  10_000 + 8000 * Math.min(slices, MAX_QUOTES) + 200 * Math.min(quotes, MAX_QUOTES);

const deviationsOut = ({ logStrike, volatility, expiry }: VolatilityQuote): number =>
  Math.abs(logStrike) / (volatility * Math.sqrt(expiry));

function weightOf(quote: VolatilityQuote): number {
  const fraction = Math.min(Math.max((FADE.to - deviationsOut(quote)) / (FADE.to - FADE.from), 0), 1);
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

/** A smooth mean of the variances near the money. */
function logVarianceOf(quotes: readonly VolatilityQuote[]): number {
  const weights = quotes.map((quote) => 1 / (1 + deviationsOut(quote) ** 4));
  const sum = (terms: number[]) => terms.reduce((total, term) => total + term);
  return sum(quotes.map(({ volatility }, at) => 2 * weights[at] * Math.log(volatility))) / sum(weights);
}

/** The quotes come in rising order of expiry. `progress` is called every few milliseconds. */
export function fitHeston(quotes: readonly VolatilityQuote[], progress: () => void, near?: HestonFit): HestonFit {
  const stride = Math.ceil(quotes.length / MAX_QUOTES);
  const kept = quotes.filter((_, at) => at % stride === 0);
  const slices = [...new Set(kept.map(({ expiry }) => expiry))].map((expiry) =>
    kept.filter((quote) => quote.expiry === expiry),
  );
  const [first, last] = [logVarianceOf(slices[0]), logVarianceOf(slices[slices.length - 1])];
  const start = Float64Array.of(first, Math.log(2), last, Math.log(2) + last / 2, 0);
  const strips = slices.map((slice) => {
    const counted = slice.filter((quote) => weightOf(quote) > 0);
    const [volatilitiesOf, weights] = [stripOf(slice[0].expiry, counted), counted.map(weightOf)];
    return (heston: Heston) =>
      volatilitiesOf(heston).map((model, at) => weights[at] * (model - counted[at].volatility));
  });
  const residualsAt = (unknowns: Float64Array) => {
    progress();
    const heston = hestonAt(unknowns);
    const pulls = Array.from(unknowns, (value, at) => PULL_TO_START * (value - start[at]));
    return new Float64Array(pulls.concat(...strips.map((errorsOf) => errorsOf(heston))));
  };
  const unknowns = leastSquares(residualsAt, near?.unknowns ?? start);
  return { heston: hestonAt(unknowns), unknowns };
}

/** To full precision, however far from the money; 0 where the price underflows. */
export function hestonVolatility(heston: Heston, { expiry, logStrike, volatility }: VolatilityQuote): number {
  const [strike, sign] = [Math.exp(logStrike), logStrike < 0 ? -1 : 1];
  const payoff = { cash: -sign * strike, shares: sign, strike, above: sign > 0, jump: 0 };
  const root = Math.sqrt(expiry);
  return impliedDeviation(logStrike, expectation(heston, expiry, payoff).figures.value, volatility * root) / root || 0;
}
