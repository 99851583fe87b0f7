// The mean variance given the spot, by row: read off the density, held where there is none, and smoothed.
import { Tridiagonal } from '../../../numerics/tridiagonal.ts';

/** By row. Variances are shares of their mean at that time. */
export interface Means {
  readonly values: Float64Array;
  /** How fast they change, a year. */
  readonly trends: Float64Array;
  /** What a call struck there is mispriced by, as a share of the forward. */
  readonly mispricing: Float64Array;
}

export interface Rows {
  /** Of the martingale X, with their logarithms. The row `centre` is at 1. */
  readonly spots: Float64Array;
  readonly places: Float64Array;
  readonly centre: number;
  /** In the middle of the step just taken. */
  readonly localVariances: Float64Array;
  /** The chance of each row, and that times its mean variance. */
  readonly masses: Float64Array;
  readonly moments: Float64Array;
}

/** Where the chance in a unit of log spot falls to this, a row's own mean gives way to that of the row further in. */
const FAINT = 1e-7;
/** The leverage stays within about 30 times what it would be for a certain variance. */
const [LEAST_MEAN, MOST_MEAN] = [1e-3, 1e3];
/** As shares of the step: the least is the more accurate, and the most is needed once the variance is renewed often. */
const SMOOTHING = { least: 0.25, most: 1, halfwayAt: 60 };

/** One implicit step of ∂f/∂t = ½σ²x²·∂²f/∂x² whose ends stay put, and what a source of unit chance adds in it. */
function diffusionOver({ spots, localVariances }: Rows, duration: number) {
  const [sources, below, diagonal, above] = [0, 0, 1, 0].map((value) => new Float64Array(spots.length).fill(value));
  for (let row = 1; row < spots.length - 1; row++) {
    sources[row] = (duration * localVariances[row] * spots[row] ** 2) / (spots[row + 1] - spots[row - 1]);
    below[row] = sources[row] / (spots[row - 1] - spots[row]);
    above[row] = sources[row] / (spots[row] - spots[row + 1]);
    diagonal[row] -= below[row] + above[row];
  }
  return { sources, step: new Tridiagonal({ below, diagonal, above }) };
}

/** Goes outwards from the forward, and holds the mean steady where there is no density to take it from. */
function readMeans({ spots, places, centre, masses, moments }: Rows, atCentre: number): Float64Array {
  const means = new Float64Array(spots.length);
  const meanOf = (row: number, inner: number, faint: number) => {
    const own = moments[row] > 0 && masses[row] > 0 ? (moments[row] + faint * inner) / (masses[row] + faint) : inner;
    return Math.min(Math.max(own, LEAST_MEAN), MOST_MEAN);
  };
  means[centre] = meanOf(centre, atCentre, 0);
  for (const side of [-1, 1]) {
    for (let row = centre + side; row >= 0 && row < means.length; row += side) {
      // What is paid in shares counts a high spot for more.
      const faint = (FAINT * Math.abs(places[row] - places[row - side])) / Math.max(spots[row], 1);
      means[row] = meanOf(row, means[row - side], faint);
    }
  }
  return means;
}

/**
 * Ripples shorter than the spot moves in a step would feed on themselves through the leverage. Diffusing them away,
 * and adding back what that took from the smooth part, errs only in the square of the step.
 */
function smoothed(means: Float64Array, step: Tridiagonal): Float64Array {
  const smooth = means.slice();
  step.solve(smooth);
  const rest = means.map((mean, row) => mean - smooth[row]);
  step.solve(rest);
  return smooth.map((mean, row) => Math.max(mean + rest[row], mean / 2));
}

/**
 * Where a mean is held or limited, the variance in excess of the surface's is a source in Dupire's equation.
 * `renewals` is the time so far over that in which noise moves the variance by its own size.
 */
export function meansAfter(before: Means, rows: Rows, duration: number, renewals: number): Means {
  const { least, most, halfwayAt } = SMOOTHING;
  const smoothing = least + ((most - least) * renewals) / (renewals + halfwayAt);
  const read = readMeans(rows, before.values[rows.centre]);
  const { sources, step } = diffusionOver(rows, duration);
  const mispricing = before.mispricing.map(
    (error, row) => error + sources[row] * (rows.moments[row] / read[row] - rows.masses[row]),
  );
  step.solve(mispricing);
  const values = smoothed(read, diffusionOver(rows, smoothing * duration).step);
  // Carrying ripples on by their trend would feed them too.
  const trends = values.map((mean, row) => (mean - before.values[row]) / duration);
  step.solve(trends);
  return { values, trends, mispricing };
}
