// The nodes of a non-uniform mesh in log spot, which concentrate where the price bends.
import { doubles } from '../../../../numerics/doubles.ts';
import { clamp, type Range } from '../../../../numerics/range.ts';

/** A range of log spot in which the price bends over a distance of about `width`. */
export interface Concentration extends Range {
  readonly width: number;
}

export interface MeshSpacing {
  readonly concentrations: readonly Concentration[];
  /** Scales every cell. */
  readonly coarseness: number;
}

/** A node's log spot in the middle of the interval, and its speed per year. */
export interface MovingNode {
  readonly x: number;
  readonly speed: number;
}

/** The coarsest nodes between two fixed ones, in the middle of the interval. Finer grids divide each cell alike. */
export interface MeshSegment {
  readonly knots: readonly number[];
  readonly lowSpeed: number;
  readonly highSpeed: number;
}

export interface MeshNodes {
  /** In the middle of the interval. */
  readonly spots: Float64Array;
  readonly logSpots: Float64Array;
  /** Of the log spots, per year, and whether any is not 0. */
  readonly speeds: Float64Array;
  readonly moves: boolean;
  /** The node on a strike at which the exercise value jumps, or 0. */
  readonly strikeNode: number;
}

// A cell is GROWTH·√(d² + (CORE_FRACTION·width)²) at a distance d from a concentration, as in Tavella and Randall's sinh
// mesh. The coarsest grid then has about three cells to a standard deviation, the fewest on which the order shows.
const GROWTH = 0.5;
const CORE_FRACTION = 0.6;
/** Cubic interpolation needs four nodes, and the upper limit keeps the first grids' work within their estimate. */
const [MIN_CELLS, MAX_CELLS] = [4, 120];
/** In log spot. Differences are taken in the spot itself, and lose their order over wider cells. */
const WIDEST_CELL = 1;
/** Narrower cells would lose their digits to rounding once divided. */
const NARROWEST_CELL = 1e-9;
/** A mesh serves for another with cells this much wider, which doubles the error but spares a projection. */
const LOOSEST_FIT = 1.4;
/** Steps of the midpoint rule that integrates the node density. */
const SAMPLES_A_CELL = 4;

function cellAt(x: number, { concentrations, coarseness }: MeshSpacing): number {
  let min = Infinity;
  for (let at = 0; at < concentrations.length; at++) {
    const { low, high, width } = concentrations[at];
    const distance = Math.max(low - x, x - high, 0);
    min = Math.min(min, Math.max(CORE_FRACTION * width, (high - low) / 30) ** 2 + distance ** 2);
  }
  return Math.max(coarseness * Math.min(GROWTH * Math.sqrt(min), WIDEST_CELL), NARROWEST_CELL);
}

/** Cells grow in proportion to their distance from the nearest concentration. */
export function segmentBetween(low: MovingNode, high: MovingNode, spacing: MeshSpacing): MeshSegment {
  const widest = (high.x - low.x) / MIN_CELLS;
  const stride = (x: number) => Math.min(cellAt(x, spacing), widest) / SAMPLES_A_CELL;
  const samples = [low.x];
  let x = low.x;
  while (x < high.x) {
    x += Math.max(stride(x + stride(x) / 2), 4 * Number.EPSILON * Math.abs(x));
    samples.push(x);
  }
  const last = samples.length - 1;
  const length = last - (x - high.x) / (x - samples[last - 1]);
  const cells = clamp(Math.round(length / SAMPLES_A_CELL), MIN_CELLS, MAX_CELLS);
  const knots: number[] = [];
  for (let knot = 0; knot < cells; knot++) {
    const position = (length * knot) / cells;
    const index = Math.floor(position);
    knots.push(samples[index] + (position - index) * (samples[index + 1] - samples[index]));
  }
  knots.push(high.x);
  return { knots, lowSpeed: low.speed, highSpeed: high.speed };
}

/** Whether a segment covers the one that would be made, with cells that are nowhere much wider and not many more. */
export function servesFor({ knots }: MeshSegment, low: MovingNode, high: MovingNode, spacing: MeshSpacing): boolean {
  const slack = (high.x - low.x) / 100;
  if (knots[0] > low.x + slack || knots[knots.length - 1] < high.x - slack) return false;
  let wanted = 0;
  for (let knot = 0; knot < knots.length - 1; knot++) {
    const from = Math.max(knots[knot], low.x);
    const to = Math.min(knots[knot + 1], high.x);
    if (from >= to) continue;
    const cell = Math.min(cellAt((from + to) / 2, spacing), (high.x - low.x) / MIN_CELLS);
    if (knots[knot + 1] - knots[knot] > LOOSEST_FIT * cell) return false;
    wanted += (to - from) / cell;
  }
  return knots.length <= LOOSEST_FIT * (wanted + 1);
}

export const cellsOf = (segments: readonly MeshSegment[]): number =>
  segments.reduce((sum, { knots }) => sum + knots.length - 1, 0);

/**
 * Every refinement samples one curve, the cubic B-spline of the knots, so that the error falls regularly and can be
 * extrapolated away. A curve whose second derivative jumped would spoil that for a payoff's jump beside a knot.
 */
function refinedNodes(segments: readonly MeshSegment[], refinement: number): MeshNodes {
  const logSpots = doubles(cellsOf(segments) * refinement + 1);
  const speeds = doubles(logSpots.length);
  let node = 0;
  for (const { knots, lowSpeed, highSpeed } of segments) {
    const last = knots.length - 1;
    const shear = (highSpeed - lowSpeed) / (knots[last] - knots[0]);
    for (let knot = 0; knot < last; knot++) {
      const cell = knots[knot + 1] - knots[knot];
      const early = knot === 0 ? 0 : cell - (knots[knot] - knots[knot - 1]);
      const late = knot === last - 1 ? 0 : knots[knot + 2] - knots[knot + 1] - cell;
      for (let part = 0; part < refinement; part++, node++) {
        const fraction = part / refinement;
        const rest = 1 - fraction;
        logSpots[node] =
          knots[knot] + fraction * cell + (early * rest * rest * rest + late * fraction * fraction * fraction) / 6;
        speeds[node] = lowSpeed + shear * (logSpots[node] - knots[0]);
      }
    }
    logSpots[node] = knots[last];
    speeds[node] = highSpeed;
  }
  const strikeNode = segments.length > 1 ? (segments[0].knots.length - 1) * refinement : 0;
  const spots = doubles(logSpots.length);
  for (let i = 0; i < spots.length; i++) spots[i] = Math.exp(logSpots[i]);
  return { spots, logSpots, speeds, moves: speeds[0] !== 0 || speeds[node] !== 0, strikeNode };
}

/** The segments of a mesh, with the nodes of each refinement that has been asked for. */
export interface SegmentedMesh {
  /** Two if the exercise value jumps at the strike, which is then the node between them. */
  readonly segments: readonly MeshSegment[];
  readonly nodesByPower: MeshNodes[];
}

/** The same nodes for every bump, and for every subinterval that reuses the mesh. `refinement` is a power of two. */
export function nodesOf({ segments, nodesByPower: byPower }: SegmentedMesh, refinement: number): MeshNodes {
  return (byPower[31 - Math.clz32(refinement)] ??= refinedNodes(segments, refinement));
}
