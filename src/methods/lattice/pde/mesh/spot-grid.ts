import type { Range } from '../../../../numerics/range.ts';

/** A stretch of log spot in which the price bends over a distance of about `width`. */
export interface Focus extends Range {
  readonly width: number;
}

export interface Spacing {
  readonly foci: readonly Focus[];
  /** Scales every cell. */
  readonly coarseness: number;
}

/** A line in log spot that a node follows: its place in the middle of the interval, and its speed a year. */
export interface Anchor {
  readonly place: number;
  readonly speed: number;
}

/** The coarsest nodes between two anchors, in the middle of the interval. Finer grids divide each cell alike. */
export interface Segment {
  readonly knots: readonly number[];
  readonly lowSpeed: number;
  readonly highSpeed: number;
}

/** Log spots in the middle of the interval, and how fast each moves. */
export interface Nodes {
  readonly places: Float64Array;
  readonly speeds: Float64Array;
}

/** A cell is this share of its distance from the nearest focus, or of that focus's core if it is inside. */
const GROWTH = 0.5;
const CORE_SHARE = 0.6;
const LEAST_CELLS = 4;
const MOST_CELLS = 120;
const WIDEST_CELL = 1;
const LOOSEST_FIT = 1.4;
const SAMPLES_A_CELL = 4;
/** Narrower cells would lose their digits to rounding once divided. */
const NARROWEST_CELL = 1e-9;

function cellAt(place: number, { foci, coarseness }: Spacing): number {
  let least = Infinity;
  for (const { low, high, width } of foci) {
    const distance = Math.max(low - place, place - high, 0);
    least = Math.min(least, Math.max(CORE_SHARE * width, (high - low) / 30) ** 2 + distance ** 2);
  }
  return Math.max(coarseness * Math.min(GROWTH * Math.sqrt(least), WIDEST_CELL), NARROWEST_CELL);
}

/** Cells grow in proportion to their distance from the nearest focus. */
export function segmentBetween(low: Anchor, high: Anchor, spacing: Spacing): Segment {
  const widest = (high.place - low.place) / LEAST_CELLS;
  const stride = (place: number) => Math.min(cellAt(place, spacing), widest) / SAMPLES_A_CELL;
  const samples = [low.place];
  let place = low.place;
  while (place < high.place) {
    place += Math.max(stride(place + stride(place) / 2), 4 * Number.EPSILON * Math.abs(place));
    samples.push(place);
  }
  const last = samples.length - 1;
  const length = last - (place - high.place) / (place - samples[last - 1]);
  const cells = Math.min(Math.max(Math.round(length / SAMPLES_A_CELL), LEAST_CELLS), MOST_CELLS);
  const knots: number[] = [];
  for (let knot = 0; knot < cells; knot++) {
    const position = (length * knot) / cells;
    const index = Math.floor(position);
    knots.push(samples[index] + (position - index) * (samples[index + 1] - samples[index]));
  }
  knots.push(high.place);
  return { knots, lowSpeed: low.speed, highSpeed: high.speed };
}

/** Whether one segment covers another, with cells that are nowhere much wider and not many more. */
export function servesFor({ knots }: Segment, { knots: wanted }: Segment): boolean {
  const last = wanted.length - 1;
  const slack = (wanted[last] - wanted[0]) / 100;
  if (knots[0] > wanted[0] + slack || knots[knots.length - 1] < wanted[last] - slack) return false;
  let cell = 0;
  for (let knot = 0; knot < last; knot++) {
    while (cell < knots.length - 2 && knots[cell + 1] < (wanted[knot] + wanted[knot + 1]) / 2) cell++;
    if (knots[cell + 1] - knots[cell] > LOOSEST_FIT * (wanted[knot + 1] - wanted[knot])) return false;
  }
  return knots.length <= LOOSEST_FIT * wanted.length;
}

export const cellsOf = (segments: readonly Segment[]): number =>
  segments.reduce((sum, { knots }) => sum + knots.length - 1, 0);

/**
 * Every fineness samples one curve, the cubic B-spline of the knots, so that the error falls regularly and can be
 * extrapolated away. A curve whose second derivative jumped would spoil that for a payoff's jump beside a knot.
 */
export function nodesOf(segments: readonly Segment[], fineness: number): Nodes {
  const places = new Float64Array(cellsOf(segments) * fineness + 1);
  const speeds = new Float64Array(places.length);
  let node = 0;
  for (const { knots, lowSpeed, highSpeed } of segments) {
    const last = knots.length - 1;
    const shear = (highSpeed - lowSpeed) / (knots[last] - knots[0]);
    for (let knot = 0; knot < last; knot++) {
      const cell = knots[knot + 1] - knots[knot];
      const early = knot === 0 ? 0 : cell - (knots[knot] - knots[knot - 1]);
      const late = knot === last - 1 ? 0 : knots[knot + 2] - knots[knot + 1] - cell;
      for (let part = 0; part < fineness; part++, node++) {
        const share = part / fineness;
        const rest = 1 - share;
        places[node] = knots[knot] + share * cell + (early * rest * rest * rest + late * share * share * share) / 6;
        speeds[node] = lowSpeed + shear * (places[node] - knots[0]);
      }
    }
    places[node] = knots[last];
    speeds[node] = highSpeed;
  }
  return { places, speeds };
}
