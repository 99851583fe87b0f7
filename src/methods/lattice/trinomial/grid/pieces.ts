import { copyOf } from './copies.ts';
import { trinomialKernel } from './kernel.ts';
import { append, type Piecewise, type SmoothPiece } from '../values/value-function.ts';
import type { EvenNodes } from './project.ts';
import type { Range } from '../../../../numerics/range.ts';
import { type Linear, Sampled } from '../values/shapes.ts';

interface ExerciseBoundary {
  /** The node on its exercised side, which holds the smooth extension of the continuation value. */
  readonly ghost: number;
  readonly ghostValue: number;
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
    boundaries.push({
      ghost: node - direction,
      ghostValue: kernel.exerciseBoundaryGhostValue(index),
      direction,
      position,
    });
  }
  return boundaries;
}

/** Gives the kernel the exercise boundaries of a value function. It could not find a region narrower than a few cells. */
export function resumeBoundaries(pieces: Piecewise, { low, spacing, cells }: EvenNodes, payoff: Linear): void {
  for (let index = 1; index < pieces.length; index++) {
    const { from, shape, singular } = pieces[index];
    const [below, position] = [pieces[index - 1].shape, (from - low) / spacing];
    if (singular || !(position > 0 && position < cells)) continue;
    const direction = below === payoff ? 1 : -1;
    const [exercised, held] = direction > 0 ? [below, shape] : [shape, below];
    if (exercised === payoff && held instanceof Sampled)
      trinomialKernel().exports.resumeExerciseBoundary(position, direction);
  }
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
  const boundaryAt = (node: number, direction: number) =>
    boundaries.find((boundary) => boundary.ghost === node && boundary.direction === direction);
  const logSpotAt = (position: number) =>
    position <= 0 ? range.low : position >= cells ? range.high : low + position * spacing;
  const pieces: SmoothPiece[] = [];
  let covered = range.low;
  for (let node = kernel.nextNode(0, true); node <= cells; node = kernel.nextNode(node + 1, true)) {
    if (nextGhost(node) === node) continue;
    const first = Math.max(node - 1, 0);
    node = Math.min(nextGhost(node), cells, kernel.nextNode(node, false));
    const [below, above] = [boundaryAt(first, 1), boundaryAt(node, -1)];
    const from = Math.max(covered, logSpotAt(below?.position ?? first));
    const to = Math.max(from, logSpotAt(above?.position ?? node));
    append(pieces, { from: covered, to: from, shape: payoff, singular: false });
    const held = lasting ? copyOf(values.subarray(first, node + 1)) : values.subarray(first, node + 1);
    // Two boundaries may share a ghost node.
    if (lasting && below && first > 0) held[0] = below.ghostValue;
    if (lasting && above && node < cells) held[node - first] = above.ghostValue;
    const shape = new Sampled(held, low + first * spacing, spacing);
    append(pieces, { from, to, shape, singular: false });
    covered = to;
  }
  append(pieces, { from: covered, to: range.high, shape: payoff, singular: false });
  return pieces;
}
