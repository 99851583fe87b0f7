// Rolls values back over a transition, by convolution with its Gaussian on each of the nested meshes.
import type { Range } from '../../../numerics/range.ts';
import type { LaneMarkets, Transition } from './markets.ts';
import { NestedValues } from './values/shapes.ts';
import type { TermSum } from './values/terms.ts';
import { addSubmeshes, depthAt, type SingularZone, singularitiesBefore, type Submesh } from './grid/singularities.ts';
import type { NestedGrid } from './grid/grid.ts';
import { Integrand } from './integrand.ts';

/** With `deviations` over this many nodes to a standard deviation, sampling a Gaussian errs less than cutting it off. */
const SAMPLING = 6;

/** Submeshes at each depth that cover a range, with margins at the depths that a discontinuity on its ends needs. */
function submeshesFor(singularities: readonly SingularZone[], { low, high }: Range, grid: NestedGrid): Submesh[] {
  const { radius, half, jumpHalf } = grid.resolution;
  const margin = half + jumpHalf;
  const lowDepth = depthAt(singularities, low, radius - margin, grid);
  const highDepth = depthAt(singularities, high, radius - margin, grid);
  const submeshes: Submesh[] = [];
  for (let depth = 0; ; depth++) {
    const first = (Math.floor(grid.nodeAt(depth, low)) | 0) - (depth < lowDepth ? 0 : margin);
    const last = (Math.ceil(grid.nodeAt(depth, high)) | 0) + (depth < highDepth ? 0 : margin);
    if (depth === 0) submeshes.push({ depth, first, last, offset: 0 });
    else addSubmeshes(submeshes, singularities, depth, first, last, grid);
    if (submeshes[submeshes.length - 1].depth < depth) return submeshes;
  }
}

/** Gives the function that writes a transition's convolution at the nodes `first` to `last` of any depth. */
function convolverOf(grid: NestedGrid, integrand: Integrand, markets: LaneMarkets, transition: Transition) {
  const moments = grid.take(3);
  const { doubles, lanes, filters, resolution } = grid;
  for (let lane = 0; lane < lanes; lane++) {
    doubles[moments + lane] = markets.mean(transition, lane);
    doubles[moments + lanes + lane] = markets.variance(transition, lane);
    doubles[moments + 2 * lanes + lane] = markets.discount(transition, lane);
  }
  // The filter that was last used.
  let [filterDepth, weights, centre, half] = [-1, 0, 0, 0];
  return (depth: number, first: number, last: number, to: number): void => {
    if (first > last) return;
    if (depth !== filterDepth) {
      const spacing = grid.spacingAt(depth);
      const deviation = Math.sqrt(markets.variance(transition, 0));
      const sampled = SAMPLING * deviation >= resolution.deviations * spacing;
      const cutOff = resolution.deviations * deviation + transition.imageMargin;
      filterDepth = depth;
      centre = Math.round(markets.mean(transition, 0) / spacing) | 0;
      half = sampled ? Math.ceil(cutOff / spacing) | 0 : resolution.half;
      weights = grid.take(2 * half + 1);
      if (sampled) filters.gaussianWeights(weights, half, moments, spacing, centre);
      else filters.momentWeights(weights, half, moments, spacing, centre, grid.lagrange);
    }
    const values = grid.take(last - first + 1 + 2 * half);
    integrand.sample(depth, first + centre - half, last + centre + half, values);
    filters.filter(to, 1, last - first + 1, values, 1, weights, 2 * half + 1);
    grid.top = values;
  };
}

/** What terms at a transition's end are worth at its start, within a range of the domain. */
export function convolve(
  terms: TermSum,
  range: Range,
  transition: Transition,
  markets: LaneMarkets,
  grid: NestedGrid,
): NestedValues {
  const { lanes, filters } = grid;
  const variance = markets.variance(transition, 0);
  const integrand = new Integrand(grid, terms, variance);
  const singularities = singularitiesBefore(integrand.singularities, markets.mean(transition, 0), variance, grid);
  const submeshes = submeshesFor(singularities, range, grid);
  let size = 0;
  for (const submesh of submeshes) {
    submesh.offset = size;
    size += (submesh.last - submesh.first + 1) * lanes;
  }
  const address = grid.take(size / lanes);
  const convolveNodes = convolverOf(grid, integrand, markets, transition);
  for (let index = submeshes.length - 1; index >= 0; index--) {
    const { depth, first, last, offset } = submeshes[index];
    const nodeZero = address + offset - first * lanes;
    let next = first;
    // Nodes that a finer mesh shares are copied from it, since it is more accurate.
    for (const fine of submeshes) {
      if (fine.depth !== depth + 1) continue;
      const from = Math.max(next, (fine.first + 1) >> 1);
      const until = Math.min(last, fine.last >> 1);
      if (from > until) continue;
      convolveNodes(depth, next, from - 1, nodeZero + next * lanes);
      const stored = address + fine.offset + (2 * from - fine.first) * lanes;
      filters.copy(nodeZero + from * lanes, 1, until - from + 1, stored, 2);
      next = until + 1;
    }
    convolveNodes(depth, next, last, nodeZero + next * lanes);
  }
  grid.top = address + size;
  return new NestedValues(singularities, { address, size }, submeshes);
}
