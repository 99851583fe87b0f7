import { locateNear, spreadCubic, type Stencil } from '../../../../numerics/lagrange.ts';
import { clamp } from '../../../../numerics/range.ts';

/** Values at one time, on rising spots. */
export interface GridValues {
  readonly spots: Float64Array;
  /** By spot node, and within that by factor node. */
  readonly values: Float64Array;
  /** The node at which the values may have a kink, or 0. */
  readonly strikeNode: number;
}

export interface Snapshot {
  readonly time: number;
  readonly grid: GridValues;
}

/** The first and last nodes of the smooth range that holds a cell. */
export function smoothNodes({ spots, strikeNode }: GridValues, cell: number): Stencil {
  return cell < strikeNode ? { first: 0, last: strikeNode } : { first: strikeNode, last: spots.length - 1 };
}

/** Beyond the grid, values follow the chord over this fraction of its nodes, which is the same on every refinement. */
const CHORD_FRACTION = 1 / 16;

/** The inner end of the chord that continues the values beyond a boundary node. */
export function chordNode({ spots }: Pick<GridValues, 'spots'>, boundary: number): number {
  const spotNodes = Math.ceil(CHORD_FRACTION * (spots.length - 1));
  return boundary === 0 ? spotNodes : boundary - spotNodes;
}

function extrapolate(grid: GridValues, boundary: number, spot: number, target: Float64Array): void {
  const { spots, values } = grid;
  const factorNodes = target.length;
  const inner = chordNode(grid, boundary);
  const fraction = (spot - spots[boundary]) / (spots[inner] - spots[boundary]);
  for (let j = 0; j < factorNodes; j++) {
    target[j] = (1 - fraction) * values[boundary * factorNodes + j] + fraction * values[inner * factorNodes + j];
  }
}

/** The first of the four nodes nearest to a cell, on its side of any kink. */
const stencilOf = ({ spots, strikeNode }: GridValues, cell: number): number =>
  cell < strikeNode ? clamp(cell - 1, 0, strikeNode - 3) : clamp(cell - 1, strikeNode, spots.length - 4);

/** The transpose of `interpolate`, for one factor node. It adds to the grid's values. */
export function spread(grid: GridValues, spot: number, amount: number, near = 0): number {
  const { spots, values } = grid;
  if (spot < spots[0] || spot > spots[spots.length - 1]) {
    const boundary = spot < spots[0] ? 0 : spots.length - 1;
    const inner = chordNode(grid, boundary);
    const fraction = (spot - spots[boundary]) / (spots[inner] - spots[boundary]);
    values[boundary] += (1 - fraction) * amount;
    values[inner] += fraction * amount;
    return near;
  }
  const cell = locateNear(spots, spot, near);
  if (spot === spots[cell]) values[cell] += amount;
  else spreadCubic(spots, stencilOf(grid, cell), spot, amount, values);
  return cell;
}

/** Writes each factor node's value at `spot`, by a cubic through the four nearest spot nodes. Gives its cell. */
export function interpolate(grid: GridValues, spot: number, target: Float64Array, near = 0): number {
  const { spots, values } = grid;
  const last = spots.length - 1;
  const factorNodes = target.length;
  if (spot < spots[0] || spot > spots[last]) {
    extrapolate(grid, spot < spots[0] ? 0 : last, spot, target);
    return near;
  }
  const cell = locateNear(spots, spot, near);
  if (spot === spots[cell]) {
    for (let j = 0; j < factorNodes; j++) target[j] = values[cell * factorNodes + j];
    return cell;
  }
  const first = stencilOf(grid, cell);
  const a = spots[first] - spot;
  const b = spots[first + 1] - spot;
  const c = spots[first + 2] - spot;
  const d = spots[first + 3] - spot;
  const weightA = (b * c * d) / ((b - a) * (c - a) * (d - a));
  const weightB = (a * c * d) / ((a - b) * (c - b) * (d - b));
  const weightC = (a * b * d) / ((a - c) * (b - c) * (d - c));
  const weightD = 1 - weightA - weightB - weightC;
  for (let j = 0, at = first * factorNodes; j < factorNodes; j++, at++) {
    target[j] =
      weightA * values[at] +
      weightB * values[at + factorNodes] +
      weightC * values[at + 2 * factorNodes] +
      weightD * values[at + 3 * factorNodes];
  }
  return cell;
}

const onNode = new Float64Array(1);

/** The same for one factor node, at all but the first and the last of some rising spots. It takes Newton's form. */
export function interpolateInner(grid: GridValues, at: Float64Array, target: Float64Array): void {
  const { spots, values } = grid;
  const last = spots.length - 1;
  let first = -1;
  let cell = 0;
  let slope = 0;
  let bend = 0;
  let twist = 0;
  for (let i = 1; i < at.length - 1; i++) {
    const spot = at[i];
    if (spot < spots[0] || spot > spots[last]) {
      interpolate(grid, spot, onNode);
      target[i] = onNode[0];
      continue;
    }
    while (cell < last - 1 && spots[cell + 1] <= spot) cell++;
    const wanted = stencilOf(grid, cell);
    if (wanted !== first) {
      first = wanted;
      slope = (values[first + 1] - values[first]) / (spots[first + 1] - spots[first]);
      const middle = (values[first + 2] - values[first + 1]) / (spots[first + 2] - spots[first + 1]);
      const late = (values[first + 3] - values[first + 2]) / (spots[first + 3] - spots[first + 2]);
      bend = (middle - slope) / (spots[first + 2] - spots[first]);
      twist = ((late - middle) / (spots[first + 3] - spots[first + 1]) - bend) / (spots[first + 3] - spots[first]);
    }
    target[i] =
      values[first] +
      (spot - spots[first]) * (slope + (spot - spots[first + 1]) * (bend + (spot - spots[first + 2]) * twist));
  }
}
