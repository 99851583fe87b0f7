// Moves a value function onto a grid, by averaging and then sharpening (after Kreiss, Thomée and Widlund, 1970).
import { locate } from '../../../../numerics/lagrange.ts';
import { PieceIntegrator, type ValueFunction } from './value-function.ts';
import type { GridValues } from './grid-values.ts';

/** The mean under the hat function that spans a node's two cells, for rough nodes and their neighbours. */
function hatMeans(valueFunction: ValueFunction, { spots, values }: GridValues, rough: Uint8Array): Float64Array {
  const factorNodes = values.length / spots.length;
  const { samples } = valueFunction;
  const singularities = Float64Array.from(valueFunction.singularities).sort();
  const piece = new PieceIntegrator(valueFunction, factorNodes);
  const means = new Float64Array(spots.length * factorNodes);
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

function nodesNearSingularities({ singularities }: ValueFunction, spots: Float64Array): Uint8Array {
  const spotNodes = new Uint8Array(spots.length);
  for (const spot of singularities)
    if (spot > spots[0] && spot < spots[spots.length - 1]) markAround(spotNodes, locate(spots, spot));
  return spotNodes;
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
 * only, so `monotone` leaves the means as they are there. On an unchanged mesh, smooth nodes are simply kept.
 */
export function project(valueFunction: ValueFunction, grid: GridValues, monotone: boolean): void {
  const { spots, values, strikeNode } = grid;
  const last = spots.length - 1;
  const factorNodes = values.length / spots.length;
  const nearSingularity = nodesNearSingularities(valueFunction, spots);
  const rough = nearSingularity.slice();
  const unchanged =
    strikeNode === 0 &&
    (spots === valueFunction.samples || spots.every((spot, i) => spot === valueFunction.samples.at(i)));
  if (unchanged) sample(valueFunction, grid, rough);
  else rough.fill(1);
  if (!rough.includes(1)) return;

  const means = hatMeans(valueFunction, grid, rough);
  for (const i of [0, strikeNode, last])
    means.set(values.subarray(i * factorNodes, (i + 1) * factorNodes), i * factorNodes);
  for (let i = 1; i < last; i++) {
    if (!rough[i] || i === strikeNode) continue;
    const { below, above } = monotone && nearSingularity[i] ? { below: 0, above: 0 } : sharpening(grid, i);
    for (let at = i * factorNodes; at < (i + 1) * factorNodes; at++) {
      values[at] =
        means[at] + below * (means[at - factorNodes] - means[at]) + above * (means[at + factorNodes] - means[at]);
    }
  }
}
