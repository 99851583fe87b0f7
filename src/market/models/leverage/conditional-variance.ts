// E[v | S] by spot node: read off the density, held where there is none, and smoothed.
import type { SpotDiffusion, SpotMarginal } from './spot-diffusion.ts';

/** By spot node. Variances are multiples of their mean at that time. */
export interface ConditionalVariance {
  readonly values: Float64Array;
  /** How fast they change, a year. */
  readonly trends: Float64Array;
}

/**
 * Where the density in log spot falls to this, a node's own mean gives way to that of the node further in. Further out the
 * density's ripples feed on themselves, and a price would not be smooth in the market.
 */
const MIN_DENSITY = 2e-5;
/** The leverage stays within about 30 times what it would be for a certain variance. */
const [MIN_MEAN, MAX_MEAN] = [1e-3, 1e3];
/**
 * The smoothing time, in steps: the least is the more accurate, and the most is needed once the variance is renewed
 * often.
 */
const SMOOTHING = { min: 0.05, max: 1, halfwayAt: 100 };

/** Goes outwards from the forward, and holds the mean steady where there is no density to take it from. */
function readMeans(
  { spots, logSpots, centre, masses, moments }: SpotMarginal,
  atCentre: number,
  means: Float64Array,
): void {
  const meanOf = (i: number, inner: number, negligible: number) => {
    const own = (Math.max(moments[i], 0) + negligible * inner) / (Math.max(masses[i], 0) + negligible);
    return Math.min(Math.max(own, MIN_MEAN), MAX_MEAN);
  };
  means[centre] = meanOf(centre, atCentre, Number.EPSILON);
  for (const side of [-1, 1]) {
    for (let i = centre + side; i >= 0 && i < means.length; i += side) {
      // What is paid in shares counts a high spot for more.
      const negligible = (MIN_DENSITY * Math.abs(logSpots[i] - logSpots[i - side])) / Math.max(spots[i], 1);
      means[i] = meanOf(i, means[i - side], negligible);
    }
  }
}

/**
 * Oscillations shorter than the spot moves in a step would feed on themselves through the leverage. Diffusing them away,
 * and adding back what that took from the smooth part, errs only in the square of the step.
 */
function smoothed(means: Float64Array, step: SpotDiffusion): Float64Array {
  const smooth = means.slice();
  step.solve(smooth);
  for (let i = 0; i < means.length; i++) means[i] -= smooth[i];
  step.solve(means);
  for (let i = 0; i < means.length; i++) smooth[i] = Math.max(smooth[i] + means[i], smooth[i] / 2);
  return smooth;
}

/**
 * `renewals` is the time so far over that in which noise moves the variance by its own size. The trends are written over
 * those before.
 */
export function meansAfter(
  before: ConditionalVariance,
  diffusion: SpotDiffusion,
  duration: number,
  renewals: number,
): ConditionalVariance {
  const { min, max, halfwayAt } = SMOOTHING;
  const [{ marginal }, { trends }] = [diffusion, before];
  const smoothing = min + ((max - min) * renewals) / (renewals + halfwayAt);
  readMeans(marginal, before.values[marginal.centre], trends);
  const values = smoothed(trends, diffusion.over(smoothing * duration));
  // Carrying oscillations on by their trend would feed them too.
  for (let i = 0; i < values.length; i++) trends[i] = (values[i] - before.values[i]) / duration;
  diffusion.over(duration).solve(trends);
  return { values, trends };
}
