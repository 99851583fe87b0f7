// Where values bend sharply, and so where the finer grids lie.
import type { Range } from '../../../../numerics/range.ts';
import { depthFor, type Grid } from './grid.ts';

/** Jumps or kinks within a range of log spot, which diffusion has smoothed since. */
export interface Feature extends Range {
  /** Of the least smoothed. */
  readonly variance: number;
  /** Of the finest grid around them. */
  readonly depth: number;
}

/** The nodes `first` to `last` of one depth. */
export interface Patch {
  readonly depth: number;
  readonly first: number;
  last: number;
  /** Of the first node in its block, in doubles, once it is stored. */
  offset: number;
}

/** What a feature outside a range asks of the grids inside it is no more than a smoother one on its end does. */
export function clamped(feature: Feature, { low, high }: Range, grid: Grid): Feature {
  if (feature.low >= low && feature.high <= high) return feature;
  const { radius, deviations } = grid.resolution;
  const distance = Math.max(low - feature.high, feature.low - high, 0);
  return {
    low: Math.min(Math.max(feature.low, low), high),
    high: Math.min(Math.max(feature.high, low), high),
    variance: Math.max(feature.variance, (distance / deviations) ** 2),
    depth: Math.min(feature.depth, grid.depthSpanning(radius, distance)),
  };
}

/** Puts a feature into a list that rises by `low`. */
export function insert(features: Feature[], feature: Feature): void {
  let index = features.length;
  for (; index > 0 && features[index - 1].low > feature.low; index--) features[index] = features[index - 1];
  features[index] = feature;
}

/**
 * Features as they are before a move of the spot. Neighbours within a standard deviation become one, so that a barrier
 * leaves a few features and not one a date.
 */
export function featuresBefore(features: readonly Feature[], mean: number, spread: number, grid: Grid): Feature[] {
  const kept: Feature[] = [];
  for (let index = 0; index < features.length;) {
    const { low } = features[index];
    let { high, variance } = features[index++];
    for (; index < features.length; index++) {
      const furthest = Math.max(high, features[index].high);
      const least = Math.min(variance, features[index].variance);
      if ((furthest - low) ** 2 > least + spread) break;
      high = furthest;
      variance = least;
    }
    // The filter on the finest grid needs either the feature or the Gaussian resolved.
    const depth = depthFor(grid.frame, Math.max(variance, spread));
    if (depth > 0) kept.push({ low: low - mean, high: high - mean, variance: variance + spread, depth });
  }
  return kept;
}

/** The greatest depth at which a place lies within this many nodes of a feature that has that depth. */
export function depthAt(features: readonly Feature[], place: number, nodes: number, grid: Grid): number {
  let deepest = 0;
  for (const { low, high, depth } of features) {
    if (depth <= deepest) continue;
    deepest = Math.max(deepest, Math.min(depth, grid.depthSpanning(nodes, Math.max(low - place, place - high))));
  }
  return deepest;
}

/** Adds to a list the nodes of a depth, from `first` to `last`, that lie around some features. All of them rise. */
export function addPatches(
  patches: Patch[],
  features: readonly Feature[],
  depth: number,
  first: number,
  last: number,
  grid: Grid,
): Patch[] {
  const { radius } = grid.resolution;
  let previous: Patch | undefined;
  for (const feature of features) {
    if (feature.depth < depth) continue;
    const from = Math.max(first, Math.floor(grid.nodeAt(depth, feature.low)) - radius) | 0;
    const to = Math.min(last, Math.ceil(grid.nodeAt(depth, feature.high)) + radius) | 0;
    if (from > to) continue;
    if (previous && from <= previous.last + 1) previous.last = Math.max(previous.last, to);
    else patches.push((previous = { depth, first: from, last: to, offset: 0 }));
  }
  return patches;
}
