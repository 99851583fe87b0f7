import { trinomialKernel } from './kernel.ts';
import { append, type SmoothPiece } from '../values/value-function.ts';
import type { EvenNodes } from './project.ts';
import type { Range } from '../../../../numerics/range.ts';
import { type Linear, Sampled } from '../values/shapes.ts';

const ROUNDING = 1e-12;
/** 64 KB: enough for many small meshes, and little to retain when only one of them is still in use. */
const POOL_DOUBLES = 8192;

let pool = new Float64Array(0);
let pooled = 0;

/** Small copies share a buffer, since allocating one each would cost as much as their time steps. */
export function copyOf(values: Float64Array): Float64Array {
  if (pooled + values.length > pool.length) {
    pool = new Float64Array(Math.max(POOL_DOUBLES, values.length));
    pooled = 0;
  }
  pool.set(values, pooled);
  return pool.subarray(pooled, (pooled += values.length));
}

interface ExerciseBoundary {
  /** The node on its exercised side, which holds the smooth extension of the continuation value. */
  readonly ghost: number;
  /** 1 if the continuation region lies above it, and −1 if below. */
  readonly direction: number;
  /** In cells. */
  readonly position: number;
}

function trackedBoundaries(): ExerciseBoundary[] {
  const kernel = trinomialKernel().exports;
  const boundaries: ExerciseBoundary[] = [];
  for (let index = 0; index < kernel.exerciseBoundaryCount(); index++) {
    const node = kernel.exerciseBoundaryNode(index);
    const direction = kernel.exerciseBoundaryDirection(index);
    const position = node - direction * kernel.exerciseBoundaryDistance(index);
    boundaries.push({ ghost: node - direction, direction, position });
  }
  return boundaries;
}

/** Cuts a mesh's values at its exercise boundaries, which no interpolation may span. `obstacle` is `payoff` by node. */
export function exercisedPiecesOf(nodes: EvenNodes, range: Range, payoff: Linear, obstacle: Float64Array) {
  const { values, low, spacing, cells } = nodes;
  const boundaries = trackedBoundaries();
  const isHeld = (node: number) => values[node] - obstacle[node] > ROUNDING * Math.abs(values[node]);
  const nextGhost = (node: number) => {
    let next = Infinity;
    for (const { ghost } of boundaries) if (ghost >= node && ghost < next) next = ghost;
    return next;
  };
  const endAt = (node: number, direction: number): number => {
    const position =
      boundaries.find((boundary) => boundary.ghost === node && boundary.direction === direction)?.position ?? node;
    return position <= 0 ? range.low : position >= cells ? range.high : low + position * spacing;
  };
  const pieces: SmoothPiece[] = [];
  let covered = range.low;
  for (let node = 0; node <= cells; node++) {
    if (!isHeld(node) || nextGhost(node) === node) continue;
    const first = Math.max(node - 1, 0);
    const furthest = Math.min(nextGhost(node), cells);
    while (node < furthest && isHeld(node)) node++;
    const from = Math.max(covered, endAt(first, 1));
    const to = Math.max(from, endAt(node, -1));
    append(pieces, { from: covered, to: from, shape: payoff, singular: false });
    const shape = new Sampled(values.subarray(first, node + 1), low + first * spacing, spacing);
    append(pieces, { from, to, shape, singular: false });
    covered = to;
  }
  append(pieces, { from: covered, to: range.high, shape: payoff, singular: false });
  return pieces;
}
