// Moves a value function onto a grid, by averaging and then sharpening (after Kreiss, Thomée and Widlund, 1970).
import { type LinearPayoff, payoffAt } from '../../../../contract/payoff.ts';
import { doubles } from '../../../../numerics/doubles.ts';
import { locate } from '../../../../numerics/lagrange.ts';
import { clamp } from '../../../../numerics/range.ts';
import { PieceIntegrator, type ValueFunction } from './value-function.ts';
import { type GridValues, interpolateInner } from './grid-values.ts';

/** Is told of each piece of a cell, from one spot to another. */
type PieceVisitor = (cell: number, from: number, to: number) => void;

/** The cells under the hats of rough nodes and of their neighbours, in pieces that have no singularity. */
export function forEachPiece(
  valueFunction: ValueFunction,
  spots: Float64Array,
  rough: Uint8Array,
  visit: PieceVisitor,
): void {
  const { samples } = valueFunction;
  const singularities = valueFunction.singularities.toSorted((one, other) => one - other || 0);
  let nextSingularity = 0;
  let nextSample = 0;
  for (let cell = 0; cell < spots.length - 1; cell++) {
    const after = Math.min(cell + 2, spots.length - 1);
    if (!(rough[Math.max(cell - 1, 0)] || rough[cell] || rough[cell + 1] || rough[after])) continue;
    const high = spots[cell + 1];
    for (let from = spots[cell]; from < high;) {
      while (nextSingularity < singularities.length && singularities[nextSingularity] <= from) nextSingularity++;
      while (nextSample < samples.length && samples[nextSample] <= from) nextSample++;
      let to = high;
      if (nextSingularity < singularities.length) to = Math.min(to, singularities[nextSingularity]);
      if (nextSample + 1 < samples.length) to = Math.min(to, samples[nextSample + 1]);
      if (!(to > from)) to = high;
      visit(cell, from, to);
      from = to;
    }
  }
}

/** The height of a node's hat function, which spans its two cells and has an area of 1. */
export const hatHeight = (spots: Float64Array, i: number): number =>
  2 / (spots[Math.min(i + 1, spots.length - 1)] - spots[Math.max(i - 1, 0)]);

/** The mean under each hat, for rough nodes and their neighbours. */
function hatMeans(valueFunction: ValueFunction, { spots, values }: GridValues, rough: Uint8Array): Float64Array {
  const factorNodes = values.length / spots.length;
  const piece = new PieceIntegrator(valueFunction, factorNodes);
  const means = doubles(spots.length * factorNodes);
  forEachPiece(valueFunction, spots, rough, (cell, from, to) => {
    const width = spots[cell + 1] - spots[cell];
    const lowScale = hatHeight(spots, cell);
    const highScale = hatHeight(spots, cell + 1);
    piece.integrate(from, to);
    const start = (from - spots[cell]) / width;
    const fraction = (to - from) / width;
    for (let j = 0, at = cell * factorNodes; j < factorNodes; j++, at++) {
      const rising = start * piece.means[j] + fraction * piece.moments[j];
      means[at] += (to - from) * lowScale * (piece.means[j] - rising);
      means[at + factorNodes] += (to - from) * highScale * rising;
    }
  });
  return means;
}

/**
 * The mean and mean square of the distance from `origin` under a node's hat. A boundary or the strike node is a point.
 */
function hatMoments({ spots, strikeNode }: GridValues, i: number, origin: number): { mean: number; square: number } {
  const isPoint = i === 0 || i === strikeNode || i === spots.length - 1;
  const down = isPoint ? 0 : spots[i] - spots[i - 1];
  const up = isPoint ? 0 : spots[i + 1] - spots[i];
  const mean = spots[i] - origin + (up - down) / 3;
  return { mean, square: mean * mean + (down * down + down * up + up * up) / 18 };
}

/** Weights on a node's neighbours that turn the hat means of a parabola back into its value at the node. */
function sharpening(grid: GridValues, i: number): { below: number; above: number } {
  const lower = hatMoments(grid, i - 1, grid.spots[i]);
  const own = hatMoments(grid, i, grid.spots[i]);
  const upper = hatMoments(grid, i + 1, grid.spots[i]);
  const determinant =
    (lower.mean - own.mean) * (upper.square - own.square) - (upper.mean - own.mean) * (lower.square - own.square);
  return {
    below: (own.square * upper.mean - own.mean * upper.square) / determinant,
    above: (own.mean * lower.square - own.square * lower.mean) / determinant,
  };
}

const markAround = (spotNodes: Uint8Array, cell: number) => spotNodes.fill(1, Math.max(cell - 1, 0), cell + 3);

// Shared, since each projection ends before the next begins.
let marks = { nearSingularity: new Uint8Array(), rough: new Uint8Array() };

/** Marks them twice, and leaves all other nodes unmarked. */
function nodesNearSingularities({ singularities }: ValueFunction, spots: Float64Array): typeof marks {
  if (marks.rough.length < spots.length + 3)
    marks = { nearSingularity: new Uint8Array(2 * spots.length), rough: new Uint8Array(2 * spots.length) };
  marks.nearSingularity.fill(0, 0, spots.length + 3);
  marks.rough.fill(0, 0, spots.length + 3);
  for (const spot of singularities) {
    if (!(spot > spots[0] && spot < spots[spots.length - 1])) continue;
    const cell = locate(spots, spot);
    markAround(marks.nearSingularity, cell);
    markAround(marks.rough, cell);
  }
  return marks;
}

/** Samples the inner nodes, and marks as rough those where exercise starts to pay on some factor node. */
function sample({ continuationAt, grid }: ValueFunction, { spots, values }: GridValues, rough: Uint8Array): void {
  const factorNodes = values.length / spots.length;
  if (grid && factorNodes === 1) {
    interpolateInner(grid, spots, values);
    return;
  }
  const continuation = new Float64Array(factorNodes);
  const exercised = new Uint8Array(factorNodes);
  for (let i = 1; i < spots.length - 1; i++) {
    const floor = continuationAt(spots[i], continuation);
    for (let j = 0; j < factorNodes; j++) {
      const pays = Number(floor * (1 - 1e-12) > continuation[j]);
      if (i > 1 && pays !== exercised[j]) markAround(rough, i - 1);
      exercised[j] = pays;
      values[i * factorNodes + j] = Math.max(continuation[j], floor);
    }
  }
}

/** The nodes that take hat means, and the weights on their neighbours' means. They last until the next projection. */
interface RoughNodes {
  readonly rough: Uint8Array;
  weightsAt(i: number): { below: number; above: number };
}

/** On an unchanged mesh this also samples the inner nodes. */
export function roughNodesOf(valueFunction: ValueFunction, grid: GridValues, exercise?: LinearPayoff): RoughNodes {
  const { spots, strikeNode } = grid;
  const { nearSingularity, rough } = nodesNearSingularities(valueFunction, spots);
  const unchanged =
    strikeNode === 0 &&
    (spots === valueFunction.samples || spots.every((spot, i) => spot === valueFunction.samples.at(i)));
  if (unchanged) sample(valueFunction, grid, rough);
  else rough.fill(1, 0, spots.length);
  const paysAt = (i: number) => exercise !== undefined && payoffAt(exercise, spots[clamp(i, 0, spots.length - 1)]) > 0;
  const clips = (i: number) => nearSingularity[i] && (paysAt(i - 3) || paysAt(i + 3));
  return { rough, weightsAt: (i) => (clips(i) ? { below: 0, above: 0 } : sharpening(grid, i)) };
}

/**
 * Fills a grid whose boundaries and strike node already hold their values. Sampling a kink or a jump would leave an
 * error that depends on where it falls between nodes. Hat means do not, and combining three of them undoes their
 * smoothing up to the fourth order. That overshoots beside a singularity, which early exercise would clip on one side
 * only, so the means stay as they are where `exercise` pays. On an unchanged mesh, smooth nodes are simply kept.
 */
export function project(valueFunction: ValueFunction, grid: GridValues, exercise?: LinearPayoff): void {
  const { spots, values, strikeNode } = grid;
  const last = spots.length - 1;
  const factorNodes = values.length / spots.length;
  const nodes = roughNodesOf(valueFunction, grid, exercise);
  const { rough } = nodes;
  const firstRough = rough.indexOf(1);
  if (firstRough < 0 || firstRough > last) return;

  const means = hatMeans(valueFunction, grid, rough);
  for (const i of [0, strikeNode, last]) {
    for (let at = i * factorNodes; at < (i + 1) * factorNodes; at++) means[at] = values[at];
  }
  for (let i = 1; i < last; i++) {
    if (!rough[i] || i === strikeNode) continue;
    const { below, above } = nodes.weightsAt(i);
    for (let at = i * factorNodes; at < (i + 1) * factorNodes; at++) {
      values[at] =
        means[at] + below * (means[at - factorNodes] - means[at]) + above * (means[at + factorNodes] - means[at]);
    }
  }
}
