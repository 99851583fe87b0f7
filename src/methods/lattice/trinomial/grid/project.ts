// Projects a value function onto a mesh: by sampling where it is smooth, and by integration near singularities.
import { gaussLegendre } from '../../../../numerics/gauss-legendre.ts';
import type { Stencil } from '../../../../numerics/lagrange.ts';
import { pieceAt, type Piecewise } from '../values/value-function.ts';
import { Linear, Sampled, type SmoothFunction, STENCIL, stencilWeights } from '../values/shapes.ts';

/** Nodes 0 to `cells` at `low + j·spacing`, stored in `values`. */
export interface EvenNodes {
  readonly values: Float64Array;
  readonly low: number;
  readonly spacing: number;
  readonly cells: number;
}

/** The nodes around a singularity, or around detail that the mesh is too coarse to sample. */
type RoughRange = Stencil;

const HALF_STENCIL = STENCIL / 2;
/** A piece sampled this many times finer than the grid may hold detail that sampling would miss. */
export const MUCH_FINER = 2.5;
const ROUNDING = 1e-12;
/** In cells. */
const SAME_NODE = 1e-8;
/** A fraction of a cell, or of the change across one, that is attributed to the rounding of a log spot. */
const SLIVER = 1e-4;
/** The integrals, in cells, of the interpolation weights of the nodes next to a boundary. Further in they are 1. */
const BOUNDARY_WEIGHTS = [459, 1982, 944, 1746, 1333, 1456].map((weight) => weight / 1440);

const gauss = gaussLegendre(HALF_STENCIL);
const weights = new Float64Array(STENCIL);
const partOfCell = new Float64Array(HALF_STENCIL * STENCIL);

/** Evenly spaced dates repeat the same nodes, whose values are copied. Returns the first node still to be sampled. */
function copyShared(shape: Sampled, { values, low, spacing }: EvenNodes, first: number, end: number): number {
  const positionOf = (node: number) => (low + node * spacing - shape.low) / shape.spacing;
  const start = Math.round(positionOf(first));
  const stop = start + end - first;
  const misfit = Math.abs(positionOf(first) - start) + Math.abs(positionOf(end) - stop);
  if (misfit > SAME_NODE || end <= first || start < 0 || stop > shape.values.length) return first;
  values.set(shape.values.subarray(start, stop), first);
  return end;
}

function sample(pieces: Piecewise, nodes: EvenNodes): void {
  const { values, low, spacing, cells } = nodes;
  let node = 0;
  for (const { to, shape } of pieces) {
    const end = Math.min(cells + 1, Math.ceil((to - low) / spacing));
    if (shape instanceof Linear && node < end) {
      const ratio = Math.exp(spacing);
      let shares = shape.shares === 0 ? 0 : shape.shares * Math.exp(low + node * spacing);
      for (; node < end; node++, shares *= ratio) values[node] = shape.cash + shares;
    }
    if (shape instanceof Sampled)
      node = shape.sampleInto(values, low, spacing, copyShared(shape, nodes, node, end), end);
    for (; node < end; node++) values[node] = shape.valueAt(low + node * spacing);
  }
}

/** Adds the nodes whose interpolation weights reach the positions `from` to `to`, which come in rising order. */
function addRange(ranges: RoughRange[], cells: number, from: number, to: number): void {
  if (to < 0 || from > cells) return;
  let first = Math.floor(from) - HALF_STENCIL + 1;
  let last = Math.floor(to) + HALF_STENCIL;
  // The weights next to a boundary are one-sided, and are consistent only if all of those nodes are integrated.
  if (first < STENCIL) [first, last] = [1, Math.max(last, STENCIL - 1)];
  if (last > cells - STENCIL) [first, last] = [Math.min(first, cells - STENCIL + 1), cells - 1];
  if (first < STENCIL) first = 1;
  while (ranges.length > 0 && ranges[ranges.length - 1].last >= first - 1) {
    const [earlier] = ranges.splice(-1);
    [first, last] = [Math.min(first, earlier.first), Math.max(last, earlier.last)];
  }
  ranges.push({ first, last });
}

/** The nodes near a jump or a kink inside the grid, or near a piece sampled `finer` times more densely than it. */
export function roughRanges(
  pieces: Piecewise,
  nodes: EvenNodes,
  finer: number,
  ranges: RoughRange[] = [],
): RoughRange[] {
  const { low, spacing, cells } = nodes;
  for (const { from, to, shape, singular } of pieces) {
    const [start, end] = [(from - low) / spacing, (to - low) / spacing];
    if (end < SLIVER || start > cells - SLIVER) continue;
    if (shape.spacing * finer < spacing) addRange(ranges, cells, Math.max(start, 0), Math.min(end, cells));
    else if (singular && start > SLIVER) addRange(ranges, cells, start, start);
  }
  return ranges;
}

/** For each position of a whole cell in its stencil: the weights of the stencil's nodes at each Gauss point. */
const WHOLE_CELLS = Array.from({ length: STENCIL - 1 }, (_, cell) =>
  gaussWeights(cell + 0.5, 0.5, new Float64Array(HALF_STENCIL * STENCIL)),
);

function gaussWeights(middle: number, half: number, table: Float64Array): Float64Array {
  for (let point = 0; point < HALF_STENCIL; point++) {
    stencilWeights(middle + half * gauss.nodes[point], weights);
    for (let index = 0; index < STENCIL; index++)
      table[point * STENCIL + index] = half * gauss.weights[point] * weights[index];
  }
  return table;
}

const samples = new Float64Array(HALF_STENCIL);
/** The last offset and its exponential, which every whole cell of a mesh shares. */
const growth = Float64Array.of(0, 1);

function sampleAtGaussPoints(shape: SmoothFunction, middle: number, offset: number): void {
  if (!(shape instanceof Linear)) {
    for (let point = 0; point < HALF_STENCIL; point++) samples[point] = shape.valueAt(middle + (point - 1) * offset);
    return;
  }
  if (offset !== growth[0]) [growth[0], growth[1]] = [offset, Math.exp(offset)];
  const shares = shape.shares === 0 ? 0 : shape.shares * Math.exp(middle);
  samples[0] = shape.cash + shares / growth[1];
  samples[1] = shape.cash + shares;
  samples[2] = shape.cash + shares * growth[1];
}

/** Adds to a range's nodes the integrals of a shape over the positions `start` to `stop`, which lie in one cell. */
function integrateCell(shape: SmoothFunction, nodes: EvenNodes, range: RoughRange, start: number, stop: number): void {
  const { values, low, spacing, cells } = nodes;
  const cell = Math.floor(start);
  const stencil = Math.max(0, Math.min(cell - HALF_STENCIL + 1, cells + 1 - STENCIL));
  const parts = Math.max(1, Math.ceil(((stop - start) * spacing) / (MUCH_FINER * shape.spacing)));
  const half = (stop - start) / (2 * parts);
  const lastWeight = Math.min(range.last - stencil, STENCIL - 1);
  for (let part = 0; part < parts; part++) {
    const middle = start + half * (2 * part + 1);
    const table = half === 0.5 ? WHOLE_CELLS[cell - stencil] : gaussWeights(middle - stencil, half, partOfCell);
    sampleAtGaussPoints(shape, low + middle * spacing, half * gauss.nodes[2] * spacing);
    const [below, between, above] = [samples[0], samples[1], samples[2]];
    for (let index = Math.max(range.first - stencil, 0); index <= lastWeight; index++) {
      values[stencil + index] +=
        below * table[index] + between * table[STENCIL + index] + above * table[2 * STENCIL + index];
    }
  }
}

/** Sets each node of a range to the integral of the value function against that node's interpolation weight. */
function integrate(pieces: Piecewise, nodes: EvenNodes, range: RoughRange): void {
  const { values, low, spacing, cells } = nodes;
  // A boundary node keeps its value, so next to it only the excess over that value is integrated.
  for (let node = range.first; node <= range.last; node++) {
    const boundary = 2 * node < cells ? 0 : cells;
    const fromBoundary = Math.abs(node - boundary);
    values[node] = fromBoundary < STENCIL ? values[boundary] * (1 - BOUNDARY_WEIGHTS[fromBoundary]) : 0;
  }
  const lowest = Math.max(0, range.first - HALF_STENCIL);
  const highest = Math.min(cells, range.last + HALF_STENCIL);
  for (const { from, to, shape } of pieces) {
    if (shape instanceof Linear && shape.cash === 0 && shape.shares === 0) continue;
    const end = Math.min(highest, (to - low) / spacing);
    for (let start = Math.max(lowest, (from - low) / spacing); start < end; start = Math.floor(start) + 1) {
      integrateCell(shape, nodes, range, start, Math.min(end, Math.floor(start) + 1));
    }
  }
}

/** Whether the value function's limit at a boundary differs from the boundary value. */
function jumpsAtBoundary(pieces: Piecewise, nodes: EvenNodes, boundary: number, inwards: number): boolean {
  const { values, low, spacing } = nodes;
  const x = low + boundary * spacing;
  const inside = pieceAt(pieces, x + inwards * SLIVER * spacing).shape.valueAt(x);
  const rounding = ROUNDING * Math.abs(inside) + SLIVER * Math.abs(values[boundary + inwards] - inside);
  return Math.abs(inside - values[boundary]) > rounding;
}

/**
 * Sets a mesh's terminal values, with the barriers' values on its boundaries where given. Sampling a discontinuity or
 * a kink would make the error oscillate with its position between nodes; integrating there keeps the fourth order.
 */
export function project(pieces: Piecewise, nodes: EvenNodes, lowValue?: number, highValue?: number): void {
  const { values, cells } = nodes;
  sample(pieces, nodes);
  const ranges: RoughRange[] = [];
  values[0] = lowValue ?? values[0];
  values[cells] = highValue ?? values[cells];
  if (lowValue !== undefined && jumpsAtBoundary(pieces, nodes, 0, 1)) addRange(ranges, cells, 0, 0);
  roughRanges(pieces, nodes, MUCH_FINER, ranges);
  if (highValue !== undefined && jumpsAtBoundary(pieces, nodes, cells, -1)) addRange(ranges, cells, cells, cells);
  for (const range of ranges) integrate(pieces, nodes, range);
}
