import type { Layout } from './layout.ts';
import { penaltyBend, penaltySlope } from './penalty.ts';
import { addSlopes, fillShortfalls, type Period, periodOf } from './period.ts';
import type { Rows } from './rows.ts';
import type { Spline } from './spline.ts';

function fillSlices(period: Period, splines: readonly Spline[], slice: number): Period {
  splines[slice].fill(period.ks, period.ks.length, period.later);
  if (slice > 0) splines[slice - 1].fill(period.ks, period.ks.length, period.earlier);
  return period;
}

/** Those of all periods. At each point a condition has a shortfall, which is 0 on its margin and 1 where its figure is 0. */
export class Conditions {
  /** What each shortfall's penalty is multiplied by. */
  readonly prices: Float64Array;
  private readonly periods: readonly Period[];

  /** With so many points to each piece of a spline. */
  constructor(layouts: readonly Layout[], parts: number) {
    this.periods = layouts.map((_, slice) => periodOf(layouts, slice, parts));
    this.prices = new Float64Array(
      this.periods.reduce((sum, { ks, conditions }) => sum + ks.length * conditions.length, 0),
    );
  }

  /** Sets the prices, with the weights of the firm conditions times `stiffness`. */
  stiffen(stiffness: number): void {
    let next = 0;
    for (const { weights, firm } of this.periods.flatMap(({ conditions }) => conditions)) {
      const factor = firm ? stiffness * stiffness : 1;
      for (let point = 0; point < weights.length; point++)
        this.prices[next++] = factor * weights[point] * weights[point];
    }
  }

  evaluate(splines: readonly Spline[], shortfalls: Float64Array): void {
    for (let slice = 0, next = 0; slice < splines.length; slice++) {
      const period = fillSlices(this.periods[slice], splines, slice);
      for (const condition of period.conditions) {
        fillShortfalls(period, condition, shortfalls, next);
        next += period.ks.length;
      }
    }
  }

  /** Adds a row for each positive shortfall of the last evaluation, whose square has its penalty's slope and bend. */
  linearise(shortfalls: Float64Array, rows: Rows): void {
    for (let slice = 0, next = 0; slice < this.periods.length; slice++) {
      const period = this.periods[slice];
      const { ks } = period;
      for (const condition of period.conditions) {
        for (let point = 0; point < ks.length; point++, next++) {
          if (!(shortfalls[next] > 0)) continue;
          const root = Math.sqrt(this.prices[next] * penaltyBend(shortfalls[next]));
          rows.open(slice, ks[point], (this.prices[next] * penaltySlope(shortfalls[next])) / root);
          addSlopes(rows, period, condition, point, -root / condition.margin);
        }
      }
    }
  }
}

/** The place that is nearest to an arbitrage, with the share of its margin that is left there. */
export function weakestOf(
  layouts: readonly Layout[],
  splines: readonly Spline[],
  parts: number,
): { slice: number; k: number; left: number } {
  let weakest = { slice: 0, k: 0, left: Infinity };
  for (let slice = 0; slice < splines.length; slice++) {
    const period = fillSlices(periodOf(layouts, slice, parts), splines, slice);
    const shortfalls = new Float64Array(period.ks.length);
    for (const condition of period.conditions.filter(({ firm }) => firm)) {
      fillShortfalls(period, condition, shortfalls, 0);
      for (let point = 0; point < shortfalls.length; point++) {
        const left = 1 - shortfalls[point] || 0;
        if (left < weakest.left) weakest = { slice, k: period.ks[point], left };
      }
    }
  }
  return weakest;
}
