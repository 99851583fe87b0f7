// The Heston parameters for stochastic-local volatility. The leverage meets every quote whatever they are, so they need
// only explain the smiles' shapes. They must move little when a quote does, and leave a leverage that exists.
import { LIMITS } from '../../input/limits.ts';
import { leastSquares } from '../../numerics/least-squares.ts';
import type { Heston } from './schema.ts';
import {
  byExpiry,
  deviationsOut,
  logVarianceOf,
  searchCost,
  sumOf,
  thinned,
  type VolatilityQuote,
  type Weighted,
} from './slices.ts';
import { stripOf } from './strip.ts';

export interface SteadyFit {
  readonly heston: Heston;
  /** The parameters that ended on a limit. */
  readonly limited: readonly (keyof Heston)[];
}

/** In years. The errors of this expiry count half, and those of shorter ones as the square of the expiry. */
const SHORT_EXPIRY = 1 / 12;
const MAX_SLICES = 10;
/** A smile's quotes are gathered on nodes this many deviations apart, so many on each side of the forward. */
const NODES = { spacing: 0.25, eachSide: 10 };
/** How much an error that all of a smile's quotes share counts. The leverage makes up for it with no effect on the smile. */
const LEVEL_WEIGHT = 0.15;
/**
 * What a unit of each unknown away from its start costs, as a root mean square of relative errors in volatility. Smiles
 * say little of the first three, along which a fit without a pull would run.
 */
const PULLS = [0.004, 0.003, 0.004, 0.0005, 0.0005];
/** From this error on the pulls grow in proportion to it: the worse Heston's model fits, the less its best fit means. */
const GOOD_FIT = 0.01;
/** κ starts at one over the typical expiry, or at this if that is less. */
const MAX_STARTING_REVERSION = 25;
/** Of ξ²/2κθ, which Feller's condition keeps under 1. Far above this the variance dies on too many paths for any leverage. */
const MAX_DISPERSION = 10;
/** Nearer to 1 the two-factor grid converges slowly. */
const MAX_CORRELATION = 0.95;
/** A parameter is on its limit from this fraction of it. */
const ON_LIMIT = 0.97;

/** Microseconds, given the number of quotes at each expiry. */
export const steadyFitCost = (counts: readonly number[]): number =>
  sumOf(counts) +
  searchCost(Math.min(counts.length, MAX_SLICES), Math.min((2 * sumOf(counts)) / counts.length, 2 * NODES.eachSide));

/** Smooth, and within 2% of `value` up to half of `max`. */
const limitedTo = (max: number, value: number): number => (value ** -4 + max ** -4) ** -0.25;

function hestonAt([today, speed, longRun, dispersion, correlation]: Float64Array): Heston {
  const varianceAt = (logarithm: number) =>
    Math.max(limitedTo(LIMITS.largestVolatility ** 2, Math.exp(logarithm)), LIMITS.smallestVolatility ** 2);
  const meanReversion = limitedTo(LIMITS.largestMeanReversion, Math.exp(speed));
  const longRunVariance = varianceAt(longRun);
  const square = 2 * meanReversion * longRunVariance * limitedTo(MAX_DISPERSION, Math.exp(dispersion));
  return {
    variance: varianceAt(longRun + today),
    meanReversion,
    longRunVariance,
    volatilityOfVariance: limitedTo(LIMITS.largestVolatilityOfVariance, Math.sqrt(square)),
    correlation: MAX_CORRELATION * Math.tanh(correlation),
  };
}

function limitedIn({ meanReversion, longRunVariance, volatilityOfVariance, correlation }: Heston): (keyof Heston)[] {
  const maxVolatility = Math.sqrt(2 * meanReversion * longRunVariance * MAX_DISPERSION);
  const fractions = [
    ['meanReversion', meanReversion / LIMITS.largestMeanReversion],
    ['volatilityOfVariance', volatilityOfVariance / Math.min(maxVolatility, LIMITS.largestVolatilityOfVariance)],
    ['correlation', Math.abs(correlation) / MAX_CORRELATION],
  ] as const;
  return fractions.flatMap(([name, fraction]) => (fraction > ON_LIMIT ? name : []));
}

/** Each expiry stands for the log time halfway to its neighbours, so that listing more of them adds no weight. */
function weighedByExpiry(slices: readonly VolatilityQuote[][]): Weighted<VolatilityQuote[]>[] {
  const expiries = slices.map(([{ expiry }]) => expiry);
  const weights = expiries.map((expiry, at) => {
    const [before, after] = [at > 0 ? expiries[at - 1] : expiry / 2, expiries.at(at + 1) ?? 2 * expiry];
    const span = Math.log(Math.min(expiry / before, 4) * Math.min(after / expiry, 4));
    return span / (1 + (SHORT_EXPIRY / expiry) ** 2) ** 2;
  });
  const total = sumOf(weights);
  return slices.map((item, at) => ({ item, weight: weights[at] / total }));
}

/** Shares each quote between its two nodes, and gives each node's mean. Listing more strikes then adds no weight or work. */
function gathered(quotes: readonly VolatilityQuote[]): Weighted<VolatilityQuote>[] {
  const positions = quotes.map((quote) => deviationsOut(quote) / NODES.spacing);
  const nodes = Array.from({ length: 2 * NODES.eachSide + 1 }, (_, at) => at - NODES.eachSide);
  return nodes.flatMap((node) => {
    const fractions = positions.map((position) => Math.max(1 - Math.abs(position - node), 0));
    const count = sumOf(fractions);
    if (count === 0) return [];
    const mean = (of: keyof VolatilityQuote) => sumOf(quotes.map((quote, at) => fractions[at] * quote[of])) / count;
    return {
      item: { expiry: quotes[0].expiry, logStrike: mean('logStrike'), volatility: mean('volatility') },
      weight: Math.min(count, 1) * Math.exp(-((node * NODES.spacing) ** 2) / 4),
    };
  });
}

function residualsOf({ item: quotes, weight }: Weighted<VolatilityQuote[]>): (heston: Heston) => number[] {
  const nodes = gathered(quotes);
  const [points, weights] = [nodes.map(({ item }) => item), nodes.map((node) => node.weight)];
  const [volatilitiesOf, total] = [stripOf(quotes[0].expiry, points), sumOf(weights)];
  const scales = weights.map((each) => Math.sqrt((weight * each) / Math.max(total, 1)));
  return (heston) => {
    const errors = volatilitiesOf(heston).map((model, at) => Math.log(model / points[at].volatility));
    const level = sumOf(errors.map((error, at) => weights[at] * error)) / total;
    return errors.map((error, at) => scales[at] * (error - (1 - LEVEL_WEIGHT) * level));
  };
}

/** The quotes come in rising order of expiry. `progress` is called every few milliseconds. */
export function fitSteadily(quotes: readonly VolatilityQuote[], progress: () => void): SteadyFit {
  const slices = weighedByExpiry(byExpiry(quotes));
  const meanOf = (figure: (slice: VolatilityQuote[]) => number) =>
    sumOf(slices.map(({ item, weight }) => weight * figure(item)));
  const speed = Math.min(-meanOf(([{ expiry }]) => Math.log(expiry)), Math.log(MAX_STARTING_REVERSION));
  const start = Float64Array.of(0, speed, meanOf(logVarianceOf), 0, 0);
  const strips = thinned(slices, MAX_SLICES).map(residualsOf);
  const heston = hestonAt(
    leastSquares((unknowns) => {
      progress();
      const tried = hestonAt(unknowns);
      const errors = strips.flatMap((errorsOf) => errorsOf(tried));
      const strength = Math.hypot(1, Math.hypot(...errors) / GOOD_FIT);
      return new Float64Array(PULLS.map((pull, at) => strength * pull * (unknowns[at] - start[at])).concat(errors));
    }, start),
  );
  return { heston, limited: limitedIn(heston) };
}
