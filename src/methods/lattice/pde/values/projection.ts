import { locate } from '../../../../numerics/lagrange.ts';
import { PieceIntegrator, type Profile } from './value-function.ts';
import type { Surface } from './grid-values.ts';

/** The mean of the profile under the hat function that spans a row's two cells, for rough rows and their neighbours. */
function hatMeans(profile: Profile, spots: Float64Array, lines: number, rough: Uint8Array): Float64Array {
  const { samples } = profile;
  const breaks = Float64Array.from(profile.breaks).sort();
  const piece = new PieceIntegrator(profile, lines);
  const means = new Float64Array(spots.length * lines);
  let [nextBreak, nextSample] = [0, 0];
  for (let cell = 0; cell < spots.length - 1; cell++) {
    if (!(
      rough[Math.max(cell - 1, 0)] ||
      rough[cell] ||
      rough[cell + 1] ||
      rough[Math.min(cell + 2, spots.length - 1)]
    ))
      continue;
    const low = spots[cell];
    const high = spots[cell + 1];
    const lowScale = 2 / (high - spots[Math.max(cell - 1, 0)]);
    const highScale = 2 / (spots[Math.min(cell + 2, spots.length - 1)] - low);
    for (let from = low; from < high;) {
      while (nextBreak < breaks.length && breaks[nextBreak] <= from) nextBreak++;
      while (nextSample < samples.length && samples[nextSample] <= from) nextSample++;
      let to = high;
      if (nextBreak < breaks.length) to = Math.min(to, breaks[nextBreak]);
      if (nextSample + 1 < samples.length) to = Math.min(to, samples[nextSample + 1]);
      if (!(to > from)) to = high;
      piece.integrate(from, to);
      const start = (from - low) / (high - low);
      const share = (to - from) / (high - low);
      for (let line = 0, at = cell * lines; line < lines; line++, at++) {
        const rising = start * piece.means[line] + share * piece.moments[line];
        means[at] += (to - from) * lowScale * (piece.means[line] - rising);
        means[at + lines] += (to - from) * highScale * rising;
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

const markAround = (rows: Uint8Array, cell: number) => rows.fill(1, Math.max(cell - 1, 0), cell + 3);

function rowsNearBreaks({ breaks }: Profile, spots: Float64Array): Uint8Array {
  const rows = new Uint8Array(spots.length);
  for (const spot of breaks)
    if (spot > spots[0] && spot < spots[spots.length - 1]) markAround(rows, locate(spots, spot));
  return rows;
}

/** Samples the inner rows, and marks as rough those where exercise starts to pay on some line. */
function sample({ holdAt }: Profile, { spots, values }: Surface, rough: Uint8Array): void {
  const lines = values.length / spots.length;
  const hold = new Float64Array(lines);
  const exercised = new Uint8Array(lines);
  for (let row = 1; row < spots.length - 1; row++) {
    const floor = holdAt(spots[row], hold);
    for (let line = 0; line < lines; line++) {
      const pays = Number(floor * (1 - 1e-12) > hold[line]);
      if (row > 1 && pays !== exercised[line]) markAround(rough, row - 1);
      exercised[line] = pays;
      values[row * lines + line] = Math.max(hold[line], floor);
    }
  }
}

/**
 * Fills a surface whose edge rows and joint already hold their values. Sampling a profile with breaks would leave an
 * error that depends on where they fall between rows. Hat means do not, and combining three of them undoes their
 * smoothing up to the fourth order. That overshoots beside a break, which early exercise would clip on one side
 * only, so `monotone` leaves the means as they are there. On an unchanged grid, smooth rows are simply kept.
 */
export function project(profile: Profile, surface: Surface, monotone: boolean): void {
  const { spots, values, joint } = surface;
  const last = spots.length - 1;
  const lines = values.length / spots.length;
  const nearBreak = rowsNearBreaks(profile, spots);
  const rough = nearBreak.slice();
  const unchanged =
    joint === 0 && (spots === profile.samples || spots.every((spot, row) => spot === profile.samples.at(row)));
  if (unchanged) sample(profile, surface, rough);
  else rough.fill(1);
  if (!rough.includes(1)) return;

  const means = hatMeans(profile, spots, lines, rough);
  for (const row of [0, joint, last]) means.set(values.subarray(row * lines, (row + 1) * lines), row * lines);
  for (let row = 1; row < last; row++) {
    if (!rough[row] || row === joint) continue;
    const { below, above } = monotone && nearBreak[row] ? { below: 0, above: 0 } : sharpening(surface, row);
    for (let at = row * lines; at < (row + 1) * lines; at++) {
      values[at] = means[at] + below * (means[at - lines] - means[at]) + above * (means[at + lines] - means[at]);
    }
  }
}
