// A value function with singularities, as node values whose plain sum against a Gaussian is its integral.
import type { Term, TermSum } from './values/terms.ts';
import { addSubmeshes, clamped, type SingularZone, insert } from './grid/singularities.ts';
import { depthFor, type NestedGrid } from './grid/grid.ts';

export class Integrand {
  /** Those of the terms' functions, and the terms' ends. */
  readonly singularities: SingularZone[] = [];
  /** The coarsest depth that resolves the Gaussian. */
  readonly depth: number;
  private readonly grid: NestedGrid;
  private readonly terms: Term[] = [];
  /** The depth at which the terms' ends are integrated, which resolves their functions too. */
  private readonly jumpDepth: number;

  constructor(grid: NestedGrid, terms: TermSum, variance: number) {
    const { domain } = grid.mesh;
    this.grid = grid;
    let depth = (this.depth = depthFor(grid.mesh, variance));
    for (const { low, high, shape } of terms) {
      if (high <= domain.low || low >= domain.high) continue;
      const term = { low: low > domain.low ? low : -Infinity, high: high < domain.high ? high : Infinity, shape };
      this.terms.push(term);
      for (const singularity of shape.singularities) {
        const inside = clamped(singularity, term, grid);
        insert(this.singularities, inside);
        depth = Math.max(depth, inside.depth);
      }
    }
    this.jumpDepth = depth;
    for (const { low, high } of this.terms) {
      if (low > -Infinity) insert(this.singularities, { low, high: low, variance: 0, depth });
      if (high < Infinity) insert(this.singularities, { low: high, high, variance: 0, depth });
    }
  }

  /** Writes the nodes `first` to `last`. Under its own depth they are valid only away from the singularities. */
  sample(depth: number, first: number, last: number, to: number): void {
    const { grid } = this;
    const sole = depth < this.jumpDepth ? this.soleTerm(depth, first, last) : undefined;
    if (sole) sole.shape.sample(grid, depth, first, last, to);
    else {
      grid.filters.fill(to, last - first + 1, 0);
      for (const term of this.terms) this.add(term, depth, first, last, to);
    }
    if (depth >= this.depth && depth < this.jumpDepth) this.restrict(depth, first, last, to);
  }

  /** The term that covers some nodes, if no other touches them. */
  private soleTerm(depth: number, first: number, last: number): Term | undefined {
    const low = this.grid.logSpotOf(depth, first);
    const high = this.grid.logSpotOf(depth, last);
    let sole: Term | undefined;
    for (const term of this.terms) {
      if (term.high < low || term.low > high) continue;
      if (sole || term.low >= low || term.high <= high) return undefined;
      sole = term;
    }
    return sole;
  }

  /** Overwrites the nodes around singularities that need a finer mesh with the restriction of that mesh's values. */
  private restrict(depth: number, first: number, last: number, to: number): void {
    const { grid } = this;
    const { filters, lanes } = grid;
    const halfTaps = 2 * grid.resolution.half - 1;
    for (const submesh of addSubmeshes([], this.singularities, depth + 1, 2 * first, 2 * last, grid)) {
      const low = (submesh.first + 1) >> 1;
      const high = submesh.last >> 1;
      if (low > high) continue;
      const fine = grid.take(2 * (high - low + halfTaps) + 1);
      this.sample(depth + 1, 2 * low - halfTaps, 2 * high + halfTaps, fine);
      filters.filter(to + (low - first) * lanes, 1, high - low + 1, fine, 2, grid.restriction, 2 * halfTaps + 1);
      grid.top = fine;
    }
  }

  private add({ low, high, shape }: Term, depth: number, first: number, last: number, to: number): void {
    const { grid } = this;
    const { filters, lanes } = grid;
    const half = depth === this.jumpDepth ? grid.resolution.jumpHalf : 0;
    // An end far outside the nodes changes none of them.
    const start = Math.min(Math.max(grid.nodeAt(depth, low), first - half - 1), last + half);
    const end = Math.min(Math.max(grid.nodeAt(depth, high), first - half - 1), last + half);
    const firstInside = (Math.floor(start) | 0) + 1;
    const lastInside = Math.floor(end) | 0;
    const from = Math.max(first, firstInside - half);
    const until = Math.min(last, lastInside + half);
    if (from > until) return;
    const values = grid.take(until - from + 1);
    shape.sample(grid, depth, from, until, values);
    const inside = Math.max(from, firstInside);
    const count = Math.min(until, lastInside) - inside + 1;
    if (count > 0) filters.add(to + (inside - first) * lanes, count, values + (inside - from) * lanes);
    for (let sign = 1; half > 0 && sign >= -1; sign -= 2) {
      const next = sign > 0 ? firstInside : lastInside + 1;
      const near = Math.max(from, next - half);
      const far = Math.min(until, next + half - 1);
      if (near > far) continue;
      const weights = grid.take(far - near + 1);
      const powers = 2 * half + 1;
      const offset = (sign > 0 ? start : end) - next + 0.5;
      filters.polynomialWeights(weights, far - near + 1, grid.jump + (near - next + half) * powers, powers, offset);
      filters.addWeighted(to + (near - first) * lanes, far - near + 1, values + (near - from) * lanes, weights, sign);
    }
    grid.top = values;
  }
}
