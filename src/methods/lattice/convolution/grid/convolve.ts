// Carries values back over a move of the spot, by convolution with its Gaussian on each of the nested grids.
import type { Range } from '../../../../numerics/range.ts';
import type { Markets, Move } from '../markets.ts';
import { Nested } from '../values/shapes.ts';
import type { Terms } from '../values/terms.ts';
import { addPatches, depthAt, type Feature, featuresBefore, type Patch } from './features.ts';
import type { Grid } from './grid.ts';
import { Integrand } from './integrand.ts';

/** With `deviations` over this many nodes to a standard deviation, sampling a Gaussian errs less than cutting it off. */
const SAMPLING = 6;

/** Patches for each depth that cover a range, and go on past its ends on the grids that a jump there will read. */
function layOut(features: readonly Feature[], { low, high }: Range, grid: Grid): Patch[] {
  const { radius, half, jumpHalf } = grid.resolution;
  const margin = half + jumpHalf;
  const lowDepth = depthAt(features, low, radius - margin, grid);
  const highDepth = depthAt(features, high, radius - margin, grid);
  const patches: Patch[] = [];
  for (let depth = 0; ; depth++) {
    const first = (Math.floor(grid.nodeAt(depth, low)) | 0) - (depth < lowDepth ? 0 : margin);
    const last = (Math.ceil(grid.nodeAt(depth, high)) | 0) + (depth < highDepth ? 0 : margin);
    if (depth === 0) patches.push({ depth, first, last, offset: 0 });
    else addPatches(patches, features, depth, first, last, grid);
    if (patches[patches.length - 1].depth < depth) return patches;
  }
}

/** One move's filter, at any depth. */
class Convolution {
  private readonly grid: Grid;
  private readonly integrand: Integrand;
  private readonly mean: number;
  private readonly deviation: number;
  private readonly overreach: number;
  /** The move's address, in the kernel's layout. */
  private readonly move: number;
  // The weights that were last used.
  private depth = -1;
  private weights = 0;
  private centre = 0;
  private half = 0;

  constructor(grid: Grid, integrand: Integrand, markets: Markets, move: Move) {
    this.grid = grid;
    this.integrand = integrand;
    this.mean = markets.mean(move, 0);
    this.deviation = Math.sqrt(markets.variance(move, 0));
    this.overreach = move.overreach;
    this.move = grid.take(3);
    const { doubles, lanes } = grid;
    for (let lane = 0; lane < lanes; lane++) {
      doubles[this.move + lane] = markets.mean(move, lane);
      doubles[this.move + lanes + lane] = markets.variance(move, lane);
      doubles[this.move + 2 * lanes + lane] = markets.discount(move, lane);
    }
  }

  private weigh(depth: number): void {
    const { grid, deviation } = this;
    const { deviations, half } = grid.resolution;
    const spacing = grid.spacingAt(depth);
    const sampled = SAMPLING * deviation >= deviations * spacing;
    this.depth = depth;
    this.centre = Math.round(this.mean / spacing) | 0;
    this.half = sampled ? Math.ceil((deviations * deviation + this.overreach) / spacing) | 0 : half;
    this.weights = grid.take(2 * this.half + 1);
    if (sampled) grid.filters.gaussianWeights(this.weights, this.half, this.move, spacing, this.centre);
    else grid.filters.momentWeights(this.weights, this.half, this.move, spacing, this.centre, grid.lagrange);
  }

  /** Writes the results at the nodes `first` to `last`. */
  apply(depth: number, first: number, last: number, to: number): void {
    if (first > last) return;
    if (depth !== this.depth) this.weigh(depth);
    const { grid, centre, half } = this;
    const values = grid.take(last - first + 1 + 2 * half);
    this.integrand.sample(depth, first + centre - half, last + centre + half, values);
    grid.filters.filter(to, 1, last - first + 1, values, 1, this.weights, 2 * half + 1);
    grid.top = values;
  }
}

/** What terms at a move's end are worth at its start, within a range of the domain. */
export function convolve(terms: Terms, range: Range, move: Move, markets: Markets, grid: Grid): Nested {
  const { lanes, filters } = grid;
  const variance = markets.variance(move, 0);
  const integrand = new Integrand(grid, terms, variance);
  const features = featuresBefore(integrand.features, markets.mean(move, 0), variance, grid);
  const patches = layOut(features, range, grid);
  let size = 0;
  for (const patch of patches) {
    patch.offset = size;
    size += (patch.last - patch.first + 1) * lanes;
  }
  const address = grid.take(size / lanes);
  const convolution = new Convolution(grid, integrand, markets, move);
  for (let index = patches.length - 1; index >= 0; index--) {
    const { depth, first, last, offset } = patches[index];
    const nodeZero = address + offset - first * lanes;
    let next = first;
    // Where a finer grid has a node, it has it better.
    for (const fine of patches) {
      if (fine.depth !== depth + 1) continue;
      const from = Math.max(next, (fine.first + 1) >> 1);
      const until = Math.min(last, fine.last >> 1);
      if (from > until) continue;
      convolution.apply(depth, next, from - 1, nodeZero + next * lanes);
      const stored = address + fine.offset + (2 * from - fine.first) * lanes;
      filters.copy(nodeZero + from * lanes, 1, until - from + 1, stored, 2);
      next = until + 1;
    }
    convolution.apply(depth, next, last, nodeZero + next * lanes);
  }
  grid.top = address + size;
  return new Nested(features, { address, size }, patches);
}
