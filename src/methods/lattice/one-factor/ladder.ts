import type { Timeline } from '../../../contract/timeline.ts';
import type { Task, Valuation } from '../../method.ts';
import { errorLeft, type Rung, SMOOTH, UNEVEN } from './bound.ts';
import { densityAt, firstRung, type Outline, WORK_LIMIT } from './effort.ts';
import { induce } from './induction.ts';
import type { Reading } from './reading.ts';

/** Differences in delta and gamma count for this share of the price change they imply over a standard deviation. */
const DELTA_SHARE = 0.3;
const GAMMA_SHARE = 0.01;
const PROGRESS_EVERY = 2e6;

export interface Grid {
  readonly density: number;
  readonly valuations: readonly Reading[];
  readonly nodeSteps: number;
}

/** Ever finer grids for one task, and what they show about the error. */
export class Ladder {
  readonly grids: Grid[] = [];
  private readonly task: Task<'lattice'>;
  private readonly outline: Outline;
  private readonly spots: readonly number[];
  /** The standard deviation of log spot at maturity. */
  private readonly deviation: number;
  private rung: number;
  private spent = 0;
  private reported = 0;

  constructor(task: Task<'lattice'>, outline: Outline, spots: readonly number[]) {
    const { intervals } = task.timeline;
    this.task = task;
    this.outline = outline;
    this.spots = spots;
    this.deviation = Math.sqrt(
      intervals.reduce((sum, { volatility, from, to }) => sum + volatility ** 2 * (to - from), 0),
    );
    this.rung = firstRung(outline);
  }

  private readonly spend = (nodeSteps: number): void => {
    this.spent += nodeSteps;
    if (this.spent - this.reported < PROGRESS_EVERY) return;
    this.reported = this.spent;
    this.task.progress(this.spent / (this.spent + WORK_LIMIT / 2));
  };

  value(timeline: Timeline, density: number): Reading[] {
    return induce(timeline, { plan: this.outline.plan, density, spend: this.spend }, this.spots);
  }

  get finest(): Grid {
    return this.grids[this.grids.length - 1];
  }

  climb(): void {
    const density = densityAt(this.rung++);
    const before = this.spent;
    const valuations = this.value(this.task.timeline, density);
    this.grids.push({ density, valuations, nodeSteps: this.spent - before });
  }

  canClimb(limit: number): boolean {
    const { density, nodeSteps } = this.finest;
    return nodeSteps * (densityAt(this.rung) / density) ** 3 <= limit;
  }

  private errorBy(index: number, measure: (a: Valuation, b: Valuation) => number): number {
    const { alive, plain } = this.outline.plan;
    const rungs = this.grids.slice(-3).map(({ density, valuations }): Rung => ({ density, ...valuations[index] }));
    return errorLeft(rungs, alive.smooth && plain?.smooth !== false ? SMOOTH : UNEVEN, measure);
  }

  /** The error may pass through zero at this very spot; delta shows it then. */
  discretisationError(index: number): number {
    const move = this.moveAt(index);
    return this.errorBy(index, (a, b) =>
      Math.max(Math.abs(a.price - b.price), DELTA_SHARE * move * Math.abs(a.delta - b.delta)),
    );
  }

  gammaError(index: number): number {
    return this.errorBy(index, (a, b) => Math.abs(a.gamma - b.gamma));
  }

  /** The error in gamma that goes with an error in price. */
  gammaAllowed(index: number, priceError: number): number {
    return priceError / (GAMMA_SHARE * this.moveAt(index) ** 2);
  }

  private moveAt(index: number): number {
    return this.spots[index] * Math.min(this.deviation, 1);
  }

  /** What no finer grid removes: the grids' ends, rounding in each step, and rounding of the log spot. */
  fixedError(index: number): number {
    const { plan, steps } = this.outline;
    const { density, valuations } = this.finest;
    const spot = this.spots[index];
    const placing = Math.abs(valuations[index].delta) * spot * (1 + Math.abs(Math.log(spot)));
    return plan.truncation + Number.EPSILON * (plan.magnitude * (steps * density ** 2 + 100) + 4 * placing);
  }
}
