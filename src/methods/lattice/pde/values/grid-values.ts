import { locate } from '../../../../numerics/lagrange.ts';

/** Values at one time, on rising spots by lines. */
export interface Surface {
  readonly spots: Float64Array;
  /** Row after row. */
  readonly values: Float64Array;
  /** The row at which the values may have a kink, or 0. */
  readonly joint: number;
}

export interface Moment {
  readonly time: number;
  readonly surface: Surface;
}

/** The first and last rows of the smooth stretch that holds a cell. */
export function smoothRows({ spots, joint }: Surface, cell: number): [number, number] {
  return cell < joint ? [0, joint] : [joint, spots.length - 1];
}

/** Beyond the grid, values follow the chord of this share of its rows. */
const CHORD_SHARE = 1 / 16;

/** The rows whose chord continues the values beyond an edge row. */
export function chordOf({ spots }: Surface, edge: number): number {
  const rows = Math.ceil(CHORD_SHARE * (spots.length - 1));
  return edge === 0 ? rows : edge - rows;
}

/**
 * The shares that a chord's slope stands for at a far edge. Where every path has crossed a barrier, the edge may lie in
 * its layer, and a strong drift would multiply that slope stage after stage until it reached today's spot.
 */
export const sharesOf = (slope: number, most: number): number => Math.min(Math.max(slope, -most), most);

function extrapolate(surface: Surface, edge: number, spot: number, target: Float64Array): void {
  const { spots, values } = surface;
  const lines = target.length;
  const inner = chordOf(surface, edge);
  const share = (spot - spots[edge]) / (spots[inner] - spots[edge]);
  for (let line = 0; line < lines; line++) {
    target[line] = (1 - share) * values[edge * lines + line] + share * values[inner * lines + line];
  }
}

/** Writes each line's value at `spot`, by a cubic through the four nearest rows. */
export function interpolate(surface: Surface, spot: number, target: Float64Array): void {
  const { spots, values, joint } = surface;
  const last = spots.length - 1;
  if (spot < spots[0] || spot > spots[last]) {
    extrapolate(surface, spot < spots[0] ? 0 : last, spot, target);
    return;
  }
  const cell = locate(spots, spot);
  const first =
    cell < joint ? Math.min(Math.max(cell - 1, 0), joint - 3) : Math.min(Math.max(cell - 1, joint), last - 3);
  const a = spots[first] - spot;
  const b = spots[first + 1] - spot;
  const c = spots[first + 2] - spot;
  const d = spots[first + 3] - spot;
  const weightA = (b * c * d) / ((b - a) * (c - a) * (d - a));
  const weightB = (a * c * d) / ((a - b) * (c - b) * (d - b));
  const weightC = (a * b * d) / ((a - c) * (b - c) * (d - c));
  const weightD = 1 - weightA - weightB - weightC;
  const lines = target.length;
  for (let line = 0, at = first * lines; line < lines; line++, at++) {
    target[line] =
      weightA * values[at] +
      weightB * values[at + lines] +
      weightC * values[at + 2 * lines] +
      weightD * values[at + 3 * lines];
  }
}
