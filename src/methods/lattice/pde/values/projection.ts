// Moves a value function onto a grid, by averaging and then sharpening (after Kreiss, Thomée and Widlund, 1970).
import { type LinearPayoff, payoffAt } from '../../../../contract/payoff.ts';
import { doubles } from '../../../../numerics/doubles.ts';
import { locate } from '../../../../numerics/lagrange.ts';
import { clamp } from '../../../../numerics/range.ts';
import { PieceIntegrator, type ValueFunction } from './value-function.ts';
import type { GridValues } from './grid-values.ts';

/** The mean under the hat function that spans a node's two cells, for rough nodes and their neighbours. */
function hatMeans(valueFunction: ValueFunction, { spots, values }: GridValues, rough: Uint8Array): Float64Array {
  const factorNodes = values.length / spots.length;
  const { samples } = valueFunction;
  const singularities = valueFunction.singularities.toSorted((one, other) => one - other || 0);
  const piece = new PieceIntegrator(valueFunction, factorNodes);
  const means = doubles(spots.length * factorNodes);
  let [nextSingularity, nextSample] = [0, 0];
  for (let cell = 0; cell < spots.length - 1; cell++) {
    const before = Math.max(cell - 1, 0);
    const after = Math.min(cell + 2, spots.length - 1);
    if (!(rough[before] || rough[cell] || rough[cell + 1] || rough[after])) continue;
    const low = spots[cell];
    const high = spots[cell + 1];
    const lowScale = 2 / (high - spots[before]);
    const highScale = 2 / (spots[after] - low);
    for (let from = low; from < high;) {
      while (nextSingularity < singularities.length && singularities[nextSingularity] <= from) nextSingularity++;
      while (nextSample < samples.length && samples[nextSample] <= from) nextSample++;
      let to = high;
      if (nextSingularity < singularities.length) to = Math.min(to, singularities[nextSingularity]);
      if (nextSample + 1 < samples.length) to = Math.min(to, samples[nextSample + 1]);
      if (!(to > from)) to = high;
      piece.integrate(from, to);
      const start = (from - low) / (high - low);
      const fraction = (to - from) / (high - low);
      for (let j = 0, at = cell * factorNodes; j < factorNodes; j++, at++) {
        const rising = start * piece.means[j] + fraction * piece.moments[j];
        means[at] += (to - from) * lowScale * (piece.means[j] - rising);
        means[at + factorNodes] += (to - from) * highScale * rising;
      }
      from = to;
    }
  }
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
let marks = [new Uint8Array(), new Uint8Array()];

/** Marks them twice, and leaves all other nodes unmarked. */
function nodesNearSingularities({ singularities }: ValueFunction, spots: Float64Array): Uint8Array[] {
  if (marks[0].length < spots.length + 3) marks = marks.map(() => new Uint8Array(2 * spots.length));
  for (const each of marks) each.fill(0, 0, spots.length + 3);
  for (const spot of singularities)
    if (spot > spots[0] && spot < spots[spots.length - 1])
      for (const each of marks) markAround(each, locate(spots, spot));
  return marks;
}

/** Samples the inner nodes, and marks as rough those where exercise starts to pay on some factor node. */
function sample({ continuationAt }: ValueFunction, { spots, values }: GridValues, rough: Uint8Array): void {
  const factorNodes = values.length / spots.length;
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
  const [nearSingularity, rough] = nodesNearSingularities(valueFunction, spots);
  const unchanged =
    strikeNode === 0 &&
    (spots === valueFunction.samples || spots.every((spot, i) => spot === valueFunction.samples.at(i)));
  if (unchanged) sample(valueFunction, grid, rough);
  else rough.fill(1, 0, spots.length);
  const firstRough = rough.indexOf(1);
  if (firstRough < 0 || firstRough > last) return;

  const means = hatMeans(valueFunction, grid, rough);
  for (const i of [0, strikeNode, last]) {
    for (let at = i * factorNodes; at < (i + 1) * factorNodes; at++) means[at] = values[at];
  }
  const paysAt = (i: number) => exercise !== undefined && payoffAt(exercise, spots[clamp(i, 0, last)]) > 0;
  const clips = (i: number) => paysAt(i - 3) || paysAt(i + 3);
  for (let i = 1; i < last; i++) {
    if (!rough[i] || i === strikeNode) continue;
    const { below, above } = nearSingularity[i] && clips(i) ? { below: 0, above: 0 } : sharpening(grid, i);
    for (let at = i * factorNodes; at < (i + 1) * factorNodes; at++) {
      values[at] =
        means[at] + below * (means[at - factorNodes] - means[at]) + above * (means[at + factorNodes] - means[at]);
    }
  }
}
