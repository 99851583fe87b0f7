import type { SliceBasis } from './knots.ts';
import { penaltyCurvature, penaltySlope } from './penalty.ts';
import { addSlopes, fillShortfalls, type SlicePair, pairOf } from './no-arbitrage.ts';
import type { SparseRows } from './rows.ts';
import type { Spline } from './spline.ts';

function fillSlices(pair: SlicePair, splines: readonly Spline[], slice: number): SlicePair {
  splines[slice].fill(pair.ks, pair.ks.length, pair.later);
  if (slice > 0) splines[slice - 1].fill(pair.ks, pair.ks.length, pair.earlier);
  return pair;
}

/** Those of all pairs of slices. At each point a constraint has a shortfall, which is 0 on its margin and 1 where its figure is 0. */
export class Constraints {
  /** What each shortfall's penalty is multiplied by. */
  readonly multipliers: Float64Array;
  private readonly pairs: readonly SlicePair[];

  /** With so many points to each piece of a spline. */
  constructor(bases: readonly SliceBasis[], parts: number) {
    this.pairs = bases.map((_, slice) => pairOf(bases, slice, parts));
    this.multipliers = new Float64Array(
      this.pairs.reduce((sum, { ks, constraints }) => sum + ks.length * constraints.length, 0),
    );
  }

  /** Sets the multipliers, with the weights of the hard constraints times `stiffness`. */
  stiffen(stiffness: number): void {
    let next = 0;
    for (const { weights, hard } of this.pairs.flatMap(({ constraints }) => constraints)) {
      const factor = hard ? stiffness * stiffness : 1;
      for (let point = 0; point < weights.length; point++)
        this.multipliers[next++] = factor * weights[point] * weights[point];
    }
  }

  evaluate(splines: readonly Spline[], shortfalls: Float64Array): void {
    for (let slice = 0, next = 0; slice < splines.length; slice++) {
      const pair = fillSlices(this.pairs[slice], splines, slice);
      for (const constraint of pair.constraints) {
        fillShortfalls(pair, constraint, shortfalls, next);
        next += pair.ks.length;
      }
    }
  }

  /** Adds a row for each positive shortfall of the last evaluation, whose square has its penalty's slope and curvature. */
  linearise(shortfalls: Float64Array, rows: SparseRows): void {
    for (let slice = 0, next = 0; slice < this.pairs.length; slice++) {
      const pair = this.pairs[slice];
      const { ks } = pair;
      for (const constraint of pair.constraints) {
        for (let point = 0; point < ks.length; point++, next++) {
          if (!(shortfalls[next] > 0)) continue;
          const root = Math.sqrt(this.multipliers[next] * penaltyCurvature(shortfalls[next]));
          rows.open(slice, ks[point], (this.multipliers[next] * penaltySlope(shortfalls[next])) / root);
          addSlopes(rows, pair, constraint, point, -root / constraint.margin);
        }
      }
    }
  }
}

/** The point that is nearest to an arbitrage, with the fraction of its margin that is left there. */
export function weakestOf(
  bases: readonly SliceBasis[],
  splines: readonly Spline[],
  parts: number,
): { slice: number; k: number; left: number } {
  let weakest = { slice: 0, k: 0, left: Infinity };
  for (let slice = 0; slice < splines.length; slice++) {
    const pair = fillSlices(pairOf(bases, slice, parts), splines, slice);
    const shortfalls = new Float64Array(pair.ks.length);
    for (const constraint of pair.constraints.filter(({ hard }) => hard)) {
      fillShortfalls(pair, constraint, shortfalls, 0);
      for (let point = 0; point < shortfalls.length; point++) {
        const left = 1 - shortfalls[point] || 0;
        if (left < weakest.left) weakest = { slice, k: pair.ks[point], left };
      }
    }
  }
  return weakest;
}
