// E[v | S] by spot node: read off the density, held where there is none, and smoothed.
import { Tridiagonal } from '../../../numerics/tridiagonal.ts';

/** By spot node. Variances are multiples of their mean at that time. */
export interface ConditionalVariance {
  readonly values: Float64Array;
  /** How fast they change, a year. */
  readonly trends: Float64Array;
}

export interface SpotMarginal {
  /** Of the martingale X, with their logarithms. The node `centre` is at 1. */
  readonly spots: Float64Array;
  readonly logSpots: Float64Array;
  readonly centre: number;
  /** In the middle of the step just taken. */
  readonly localVariances: Float64Array;
  /** The probability of each spot node, and that times its mean variance. */
  readonly masses: Float64Array;
  readonly moments: Float64Array;
}

/** Where the density in log spot falls to this, a node's own mean gives way to that of the node further in. */
const MIN_DENSITY = 1e-7;
/** The leverage stays within about 30 times what it would be for a certain variance. */
const [MIN_MEAN, MAX_MEAN] = [1e-3, 1e3];
/**
 * The smoothing time, in steps: the least is the more accurate, and the most is needed once the variance is renewed
 * often.
 */
const SMOOTHING = { min: 0.05, max: 1, halfwayAt: 100 };

/** One implicit step of ∂f/∂t = ½σ²x²·∂²f/∂x² whose ends stay put. */
export function diffusionOver({ spots, localVariances }: SpotMarginal, duration: number): Tridiagonal {
  const [below, diagonal, above] = [0, 1, 0].map((value) => new Float64Array(spots.length).fill(value));
  for (let i = 1; i < spots.length - 1; i++) {
    const weight = (duration * localVariances[i] * spots[i] ** 2) / (spots[i + 1] - spots[i - 1]);
    below[i] = weight / (spots[i - 1] - spots[i]);
    above[i] = weight / (spots[i] - spots[i + 1]);
    diagonal[i] -= below[i] + above[i];
  }
  return new Tridiagonal({ below, diagonal, above });
}

/** Goes outwards from the forward, and holds the mean steady where there is no density to take it from. */
function readMeans({ spots, logSpots, centre, masses, moments }: SpotMarginal, atCentre: number): Float64Array {
  const means = new Float64Array(spots.length);
  const meanOf = (i: number, inner: number, negligible: number) => {
    const own = moments[i] > 0 && masses[i] > 0 ? (moments[i] + negligible * inner) / (masses[i] + negligible) : inner;
    return Math.min(Math.max(own, MIN_MEAN), MAX_MEAN);
  };
  means[centre] = meanOf(centre, atCentre, 0);
  for (const side of [-1, 1]) {
    for (let i = centre + side; i >= 0 && i < means.length; i += side) {
      // What is paid in shares counts a high spot for more.
      const negligible = (MIN_DENSITY * Math.abs(logSpots[i] - logSpots[i - side])) / Math.max(spots[i], 1);
      means[i] = meanOf(i, means[i - side], negligible);
    }
  }
  return means;
}

/**
 * Oscillations shorter than the spot moves in a step would feed on themselves through the leverage. Diffusing them away,
 * and adding back what that took from the smooth part, errs only in the square of the step.
 */
function smoothed(means: Float64Array, step: Tridiagonal): Float64Array {
  const smooth = means.slice();
  step.solve(smooth);
  const rest = means.map((mean, i) => mean - smooth[i]);
  step.solve(rest);
  return smooth.map((mean, i) => Math.max(mean + rest[i], mean / 2));
}

/** `renewals` is the time so far over that in which noise moves the variance by its own size. */
export function meansAfter(
  before: ConditionalVariance,
  marginal: SpotMarginal,
  duration: number,
  renewals: number,
): ConditionalVariance {
  const { min, max, halfwayAt } = SMOOTHING;
  const smoothing = min + ((max - min) * renewals) / (renewals + halfwayAt);
  const read = readMeans(marginal, before.values[marginal.centre]);
  const values = smoothed(read, diffusionOver(marginal, smoothing * duration));
  // Carrying oscillations on by their trend would feed them too.
  const trends = values.map((mean, i) => (mean - before.values[i]) / duration);
  diffusionOver(marginal, duration).solve(trends);
  return { values, trends };
}
