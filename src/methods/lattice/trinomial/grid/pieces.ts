import { copyOf } from './copies.ts';
import { trinomialKernel } from './kernel.ts';
import { append, type SmoothPiece } from '../values/value-function.ts';
import type { EvenNodes } from './project.ts';
import type { Range } from '../../../../numerics/range.ts';
import { type Linear, Sampled } from '../values/shapes.ts';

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

/** Cuts the kernel's values at its exercise boundaries, which no interpolation may span. `lasting` pieces are copies. */
export function exercisedPiecesOf(nodes: EvenNodes, range: Range, payoff: Linear, lasting: boolean) {
  const kernel = trinomialKernel().exports;
  const { values, low, spacing, cells } = nodes;
  const boundaries = trackedBoundaries();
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
  for (let node = kernel.nextNode(0, true); node <= cells; node = kernel.nextNode(node + 1, true)) {
    if (nextGhost(node) === node) continue;
    const first = Math.max(node - 1, 0);
    node = Math.min(nextGhost(node), cells, kernel.nextNode(node, false));
    const from = Math.max(covered, endAt(first, 1));
    const to = Math.max(from, endAt(node, -1));
    append(pieces, { from: covered, to: from, shape: payoff, singular: false });
    const held = values.subarray(first, node + 1);
    const shape = new Sampled(lasting ? copyOf(held) : held, low + first * spacing, spacing);
    append(pieces, { from, to, shape, singular: false });
    covered = to;
  }
  append(pieces, { from: covered, to: range.high, shape: payoff, singular: false });
  return pieces;
}
