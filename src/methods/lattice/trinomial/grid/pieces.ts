import type { LatticeExports } from './kernel.ts';
import { append, type Piece } from '../values/profile.ts';
import type { Nodes } from './project.ts';
import type { Range } from '../../../../numerics/range.ts';
import { type Linear, Sampled } from '../values/shapes.ts';

const ROUNDING = 1e-12;
const POOL_DOUBLES = 8192;

let pool = new Float64Array(0);
let pooled = 0;

/** Small copies share a buffer, since making one each would cost as much as their grids' steps. */
export function copyOf(values: Float64Array): Float64Array {
  if (pooled + values.length > pool.length) {
    pool = new Float64Array(Math.max(POOL_DOUBLES, values.length));
    pooled = 0;
  }
  pool.set(values, pooled);
  return pool.subarray(pooled, (pooled += values.length));
}

/** A grid's values as one piece, which shares their memory. */
export function piecesOf({ values, low, spacing }: Nodes, span: Range): Piece[] {
  return [{ from: span.low, to: span.high, shape: new Sampled(values, low, spacing), sharp: false }];
}

export interface Exercised {
  readonly payoff: Linear;
  /** What exercise pays at each node. */
  readonly obstacle: Float64Array;
  readonly kernel: LatticeExports;
}

interface Front {
  /** The node behind it, which holds the smooth continuation of the held values. */
  readonly ghost: number;
  /** 1 if the holder holds on above it, and −1 if below. */
  readonly direction: number;
  /** In cells. */
  readonly position: number;
}

function frontsOf(kernel: LatticeExports): Front[] {
  const fronts: Front[] = [];
  for (let index = 0; index < kernel.frontCount(); index++) {
    const node = kernel.frontNode(index);
    const direction = kernel.frontDirection(index);
    fronts.push({ ghost: node - direction, direction, position: node - direction * kernel.frontDistance(index) });
  }
  return fronts;
}

/** A grid's values cut at its exercise boundaries, so that no interpolation reaches across one. */
export function exercisedPiecesOf(nodes: Nodes, span: Range, { payoff, obstacle, kernel }: Exercised): Piece[] {
  const { values, low, spacing, cells } = nodes;
  const fronts = frontsOf(kernel);
  const isHeld = (node: number) => values[node] - obstacle[node] > ROUNDING * Math.abs(values[node]);
  const nextGhost = (node: number) => {
    let next = Infinity;
    for (const { ghost } of fronts) if (ghost >= node && ghost < next) next = ghost;
    return next;
  };
  const endAt = (node: number, direction: number): number => {
    const position = fronts.find((front) => front.ghost === node && front.direction === direction)?.position ?? node;
    return position <= 0 ? span.low : position >= cells ? span.high : low + position * spacing;
  };
  const pieces: Piece[] = [];
  let covered = span.low;
  for (let node = 0; node <= cells; node++) {
    if (!isHeld(node) || nextGhost(node) === node) continue;
    const first = Math.max(node - 1, 0);
    const furthest = Math.min(nextGhost(node), cells);
    while (node < furthest && isHeld(node)) node++;
    const from = Math.max(covered, endAt(first, 1));
    const to = Math.max(from, endAt(node, -1));
    append(pieces, { from: covered, to: from, shape: payoff, sharp: false });
    const shape = new Sampled(values.subarray(first, node + 1), low + first * spacing, spacing);
    append(pieces, { from, to, shape, sharp: false });
    covered = to;
  }
  append(pieces, { from: covered, to: span.high, shape: payoff, sharp: false });
  return pieces;
}
