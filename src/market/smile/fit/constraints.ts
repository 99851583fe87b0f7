import type { SliceBasis } from './knots.ts';
import {
  addSlopes,
  fillShortfalls,
  fillSlices,
  type FirstFit,
  noArbitrage,
  preferences,
  type SlicePair,
} from './no-arbitrage.ts';
import { penaltyCurvature, penaltySlope } from './penalty.ts';
import type { SparseRows } from './rows.ts';
import type { Spline } from './spline.ts';

/** In deviations by a strike's own volatility. A path goes further with a probability of 3e-7. */
const MAX_DEVIATIONS = 5;
/** A fit may use up this much of the density's margin, also between the points at which it was held. */
const MAX_SHORTFALL = 0.8;
/** Total variance may fall by this fraction of itself. It is then taken as level, which is far within a price's bound. */
const MAX_FALL = 5e-5;
/** The preferences are at their full weight from this stiffness on. */
const FULL_PREFERENCE = 0.01;

/** Those of all pairs of slices. At each point a constraint has a shortfall, which is 0 on its margin. */
export class Constraints {
  /** What each shortfall's penalty is multiplied by. */
  readonly multipliers: Float64Array;
  private readonly pairs: readonly SlicePair[];

  /** With so many points to each piece of a spline. */
  constructor(bases: readonly SliceBasis[], first: FirstFit, parts: number) {
    this.pairs = bases.flatMap((_, slice) => [
      noArbitrage(bases, first, slice, parts),
      preferences(bases, first, slice),
    ]);
    this.multipliers = new Float64Array(
      this.pairs.reduce((sum, { ks, constraints }) => sum + ks.length * constraints.length, 0),
    );
  }

  /** Sets the multipliers, with the weights of the hard constraints times `stiffness`. */
  stiffen(stiffness: number): void {
    let next = 0;
    for (const { ks, constraints } of this.pairs) {
      for (const { weight, hard } of constraints) {
        const factor = hard ? stiffness : Math.min(stiffness / FULL_PREFERENCE, 1);
        this.multipliers.fill((factor * weight) ** 2, next, (next += ks.length));
      }
    }
  }

  evaluate(splines: readonly Spline[], shortfalls: Float64Array): void {
    let next = 0;
    for (const pair of this.pairs) {
      fillSlices(pair, splines);
      for (const constraint of pair.constraints) {
        fillShortfalls(pair, constraint, shortfalls, next);
        next += pair.ks.length;
      }
    }
  }

  /** Adds a row for each positive shortfall of the last evaluation, whose square has its penalty's slope and curvature. */
  linearise(shortfalls: Float64Array, rows: SparseRows): void {
    let next = 0;
    for (const pair of this.pairs) {
      for (const constraint of pair.constraints) {
        for (let point = 0; point < pair.ks.length; point++, next++) {
          if (!(shortfalls[next] > 0)) continue;
          const root = Math.sqrt(this.multipliers[next] * penaltyCurvature(shortfalls[next]));
          rows.open(pair.slice, pair.ks[point], (this.multipliers[next] * penaltySlope(shortfalls[next])) / root);
          addSlopes(rows, pair, constraint, point, -root / constraint.unit);
        }
      }
    }
  }
}

/** The first slice with an arbitrage that the spot can reach. */
export function sliceWithArbitrage(
  bases: readonly SliceBasis[],
  first: FirstFit,
  splines: readonly Spline[],
  parts: number,
): number | undefined {
  for (let slice = 0; slice < bases.length; slice++) {
    const pair = noArbitrage(bases, first, slice, parts);
    const { ks, earlier, later } = pair;
    fillSlices(pair, splines);
    const shortfalls = new Float64Array(ks.length);
    for (const constraint of pair.constraints) {
      fillShortfalls(pair, constraint, shortfalls, 0);
      for (let point = 0; point < ks.length; point++) {
        const before = earlier[3 * point];
        const after = later[3 * point];
        if (
          constraint.blend
            ? shortfalls[point] <= MAX_SHORTFALL
            : before - after <= MAX_FALL * Math.max(before, bases[slice].level)
        )
          continue;
        const variance = Math.max(before, after);
        if (Math.abs(ks[point]) > MAX_DEVIATIONS * Math.sqrt(variance) + variance / 2) continue;
        return slice;
      }
    }
  }
  return undefined;
}
