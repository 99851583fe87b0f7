import type { LatticeExports } from './kernel.ts';
import { append, type Piece } from './profile.ts';
import type { Nodes } from './project.ts';
import type { Span } from './reach.ts';
import { type Linear, Sampled } from './shapes.ts';

const ROUNDING = 1e-12;

/** A grid's values as one piece. */
export function harvest({ values, low, spacing }: Nodes, span: Span): Piece[] {
  return [{ from: span.low, to: span.high, shape: new Sampled(values.slice(), low, spacing), sharp: false }];
}

export interface Exercised {
  readonly payoff: Linear;
  /** What exercise pays at each node. */
  readonly obstacle: Float64Array;
  readonly kernel: LatticeExports;
}

/** A grid's values cut at its exercise boundaries, so that no interpolation reaches across one. */
export function harvestExercised(nodes: Nodes, span: Span, { payoff, obstacle, kernel }: Exercised): Piece[] {
  const { low, spacing, cells } = nodes;
  const values = nodes.values.slice();
  const fronts = Array.from({ length: kernel.frontCount() }, (_, index) => ({
    ghost: kernel.frontNode(index) - kernel.frontDirection(index),
    direction: kernel.frontDirection(index),
    position: kernel.frontNode(index) - kernel.frontDirection(index) * kernel.frontDistance(index),
  }));
  const isHeld = (node: number): boolean => {
    if (values[node] - obstacle[node] <= ROUNDING * Math.abs(values[node])) return false;
    for (const { ghost } of fronts) if (ghost === node) return false;
    return true;
  };
  const endAt = (node: number, direction: number): number => {
    const position = fronts.find((front) => front.ghost === node && front.direction === direction)?.position ?? node;
    return position <= 0 ? span.low : position >= cells ? span.high : low + position * spacing;
  };
  const pieces: Piece[] = [];
  let covered = span.low;
  for (let node = 0; node <= cells; node++) {
    if (!isHeld(node)) continue;
    const first = Math.max(node - 1, 0);
    while (node < cells && isHeld(node)) node++;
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
