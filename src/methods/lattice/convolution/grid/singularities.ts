// The singularities of a value function, which decide where the refined meshes lie.
import { clamp, type Range } from '../../../../numerics/range.ts';
import { depthFor, type NestedGrid } from './grid.ts';

/** Discontinuities or kinks within a range of log spot, which diffusion has since smoothed. */
export interface SingularZone extends Range {
  /** The variance that has smoothed the sharpest of them. */
  readonly variance: number;
  /** The depth of the finest mesh around them. */
  readonly depth: number;
}

/** The nodes `first` to `last` of one depth. */
export interface Submesh {
  readonly depth: number;
  readonly first: number;
  last: number;
  /** Of the first node in its block, in doubles, once it is stored. */
  offset: number;
}

/** A singularity outside a range needs no more refinement inside it than a smoother one on the range's end. */
export function clamped(singularity: SingularZone, { low, high }: Range, grid: NestedGrid): SingularZone {
  if (singularity.low >= low && singularity.high <= high) return singularity;
  const { radius, deviations } = grid.resolution;
  const distance = Math.max(low - singularity.high, singularity.low - high, 0);
  return {
    low: clamp(singularity.low, low, high),
    high: clamp(singularity.high, low, high),
    variance: Math.max(singularity.variance, (distance / deviations) ** 2),
    depth: Math.min(singularity.depth, grid.depthSpanning(radius, distance)),
  };
}

/** Inserts a singularity into a list that rises by `low`. */
export function insert(singularities: SingularZone[], singularity: SingularZone): void {
  let index = singularities.length;
  for (; index > 0 && singularities[index - 1].low > singularity.low; index--)
    singularities[index] = singularities[index - 1];
  singularities[index] = singularity;
}

/**
 * The singularities before a transition. Neighbours within a standard deviation merge, so that a discrete barrier
 * leaves a few singularities and not one for each date.
 */
export function singularitiesBefore(
  singularities: readonly SingularZone[],
  mean: number,
  addedVariance: number,
  grid: NestedGrid,
): SingularZone[] {
  const kept: SingularZone[] = [];
  for (let index = 0; index < singularities.length;) {
    const { low } = singularities[index];
    let { high, variance } = singularities[index++];
    for (; index < singularities.length; index++) {
      const furthest = Math.max(high, singularities[index].high);
      const minVariance = Math.min(variance, singularities[index].variance);
      if ((furthest - low) ** 2 > minVariance + addedVariance) break;
      high = furthest;
      variance = minVariance;
    }
    // The filter on the finest mesh needs either the singularity or the Gaussian resolved.
    const depth = depthFor(grid.mesh, Math.max(variance, addedVariance));
    if (depth > 0) kept.push({ low: low - mean, high: high - mean, variance: variance + addedVariance, depth });
  }
  return kept;
}

/** The greatest depth at which a log spot lies within this many nodes of a singularity that has that depth. */
export function depthAt(singularities: readonly SingularZone[], x: number, nodes: number, grid: NestedGrid): number {
  let deepest = 0;
  for (const { low, high, depth } of singularities) {
    if (depth <= deepest) continue;
    deepest = Math.max(deepest, Math.min(depth, grid.depthSpanning(nodes, Math.max(low - x, x - high))));
  }
  return deepest;
}

/** Adds to a list the runs of nodes at a depth, from `first` to `last`, that surround rising singularities. */
export function addSubmeshes(
  submeshes: Submesh[],
  singularities: readonly SingularZone[],
  depth: number,
  first: number,
  last: number,
  grid: NestedGrid,
): Submesh[] {
  const { radius } = grid.resolution;
  let previous: Submesh | undefined;
  for (const singularity of singularities) {
    if (singularity.depth < depth) continue;
    const from = Math.max(first, Math.floor(grid.nodeAt(depth, singularity.low)) - radius) | 0;
    const to = Math.min(last, Math.ceil(grid.nodeAt(depth, singularity.high)) + radius) | 0;
    if (from > to) continue;
    if (previous && from <= previous.last + 1) previous.last = Math.max(previous.last, to);
    else submeshes.push((previous = { depth, first: from, last: to, offset: 0 }));
  }
  return submeshes;
}
