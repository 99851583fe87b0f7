import { gapOf } from '../../../numerics/lagrange.ts';
import { type Surface } from './surface.ts';

/** A function of the spot on every rate line, smooth between its breaks. */
export interface Profile {
  /** Writes the values at a spot. */
  readonly valuesAt: (spot: number, target: Float64Array) => void;
  /** Rising spots at which it may jump or have a kink. */
  readonly breaks: Float64Array;
  /** Rising spots that sample all of its detail. */
  readonly samples: Float64Array;
  /** Whether it has further kinks, at spots that differ from line to line. */
  readonly kinked: boolean;
}

const GAUSS_POINTS = [0.5 - Math.sqrt(3) / 6, 0.5 + Math.sqrt(3) / 6];
/** Kinks that are not located are integrated over this many pieces a cell. */
const KINKED_PIECES = 3;

/** Each row's mean of the profile under the hat function that spans its two cells. */
function hatMeans({ valuesAt, breaks, samples, kinked }: Profile, spots: Float64Array, lines: number): Float64Array {
  const means = new Float64Array(spots.length * lines);
  const point = new Float64Array(lines);
  let [nextBreak, nextSample] = [0, 0];
  for (let cell = 0; cell < spots.length - 1; cell++) {
    const low = spots[cell];
    const high = spots[cell + 1];
    const lowScale = 1 / (high - spots[Math.max(cell - 1, 0)]);
    const highScale = 1 / (spots[Math.min(cell + 2, spots.length - 1)] - low);
    const longest = kinked ? (1.001 * (high - low)) / KINKED_PIECES : Infinity;
    for (let from = low; from < high;) {
      while (nextBreak < breaks.length && breaks[nextBreak] <= from) nextBreak++;
      while (nextSample < samples.length && samples[nextSample] <= from) nextSample++;
      let to = Math.min(high, from + longest);
      if (nextBreak < breaks.length) to = Math.min(to, breaks[nextBreak]);
      if (nextSample + 1 < samples.length) to = Math.min(to, samples[nextSample + 1]);
      if (!(to > from)) to = high;
      for (const gauss of GAUSS_POINTS) {
        const spot = from + gauss * (to - from);
        const share = (spot - low) / (high - low);
        const lowWeight = (to - from) * (1 - share) * lowScale;
        const highWeight = (to - from) * share * highScale;
        valuesAt(spot, point);
        for (let line = 0, at = cell * lines; line < lines; line++, at++) {
          means[at] += lowWeight * point[line];
          means[at + lines] += highWeight * point[line];
        }
      }
      from = to;
    }
  }
  return means;
}

/** The mean and mean square of the distance from `origin` under a row's hat. An edge or the joint is a point. */
function hatMoments({ spots, joint }: Surface, row: number, origin: number): { mean: number; square: number } {
  const isPoint = row === 0 || row === joint || row === spots.length - 1;
  const down = isPoint ? 0 : spots[row] - spots[row - 1];
  const up = isPoint ? 0 : spots[row + 1] - spots[row];
  const mean = spots[row] - origin + (up - down) / 3;
  return { mean, square: mean * mean + (down * down + down * up + up * up) / 18 };
}

/** Weights on a row's neighbours that turn the hat means of a parabola back into its value at the row. */
function sharpening(surface: Surface, row: number): { below: number; above: number } {
  const lower = hatMoments(surface, row - 1, surface.spots[row]);
  const own = hatMoments(surface, row, surface.spots[row]);
  const upper = hatMoments(surface, row + 1, surface.spots[row]);
  const determinant =
    (lower.mean - own.mean) * (upper.square - own.square) - (upper.mean - own.mean) * (lower.square - own.square);
  return {
    below: (own.square * upper.mean - own.mean * upper.square) / determinant,
    above: (own.mean * lower.square - own.square * lower.mean) / determinant,
  };
}

/**
 * Fills a surface whose edge rows and joint already hold their values. Sampling a profile with breaks would leave an
 * error that depends on where they fall between rows. Hat means do not, and combining three of them undoes their
 * smoothing up to the fourth order. That overshoots beside a break, which early exercise would clip on one side
 * only, so `monotone` leaves the means as they are there.
 */
export function project(profile: Profile, surface: Surface, monotone: boolean): void {
  const { spots, values, joint } = surface;
  const last = spots.length - 1;
  const lines = values.length / spots.length;
  const means = hatMeans(profile, spots, lines);
  for (const row of [0, joint, last]) means.set(values.subarray(row * lines, (row + 1) * lines), row * lines);
  values.set(means);

  const kept = new Uint8Array(spots.length);
  kept[joint] = 1;
  for (const spot of monotone ? profile.breaks : []) {
    const cell = gapOf(spots, spot);
    if (spot > spots[0] && spot < spots[last]) kept.fill(1, Math.max(cell - 1, 0), cell + 3);
  }
  for (let row = 1; row < last; row++) {
    if (kept[row]) continue;
    const { below, above } = sharpening(surface, row);
    for (let at = row * lines; at < (row + 1) * lines; at++) {
      values[at] += below * (means[at - lines] - means[at]) + above * (means[at + lines] - means[at]);
    }
  }
}
