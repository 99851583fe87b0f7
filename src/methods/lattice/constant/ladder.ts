import { type Timeline, totalVariance } from '../../../contract/timeline.ts';
import type { Task } from '../../method.ts';
import { type ErrorRule, errorRule, SMOOTH, UNEVEN } from './bound.ts';
import { densityAt, firstRung, type Outline, WORK_LIMIT } from './effort.ts';
import { induce } from './induction.ts';
import { isSmooth } from './plan/plan.ts';
import type { Reading } from './reading.ts';

/** Differences in delta and gamma count for this share of the price change they imply over a standard deviation. */
const DELTA_SHARE = 0.3;
const GAMMA_SHARE = 0.01;
/** In cells: an exercise boundary is never taken to be placed better than this. */
const LEAST_DOUBT = 0.1;
const PROGRESS_EVERY = 2e6;

export interface Grid {
  readonly density: number;
  readonly readings: readonly Reading[];
  readonly nodeSteps: number;
}

/** What the three finest grids show about the last one's errors at one spot. */
export interface Errors {
  /** In price units, from the spacing. */
  readonly discretisation: number;
  /** In price units, from what no finer grid removes: the grids' ends, and rounding. */
  readonly fixed: number;
  readonly gamma: number;
  /** The error in gamma that goes with an error of 1 in price. */
  readonly gammaPerPrice: number;
}

/** Ever finer grids for one task. */
export class Ladder {
  readonly grids: Grid[] = [];
  private readonly task: Task<'lattice'>;
  private readonly outline: Outline;
  private readonly spots: readonly number[];
  /** The standard deviation of log spot at maturity, up to 1. */
  private readonly deviation: number;
  private rung: number;
  private spent = 0;
  private reported = 0;

  constructor(task: Task<'lattice'>, outline: Outline, spots: readonly number[]) {
    this.task = task;
    this.outline = outline;
    this.spots = spots;
    this.deviation = Math.min(1, Math.sqrt(totalVariance(task.timeline)));
    this.rung = firstRung(outline);
  }

  private readonly spend = (nodeSteps: number): void => {
    this.spent += nodeSteps;
    if (this.spent - this.reported < PROGRESS_EVERY) return;
    this.reported = this.spent;
    this.task.progress(this.spent / (this.spent + WORK_LIMIT / 2));
  };

  get finest(): Grid {
    return this.grids[this.grids.length - 1];
  }

  read(timeline: Timeline, density: number): Reading[] {
    return induce(timeline, { plan: this.outline.plan, density, spend: this.spend }, this.spots);
  }

  /** Solves the next grid, or the first three, and gives the errors at each spot. */
  climb(): Errors[] {
    do {
      const density = densityAt(this.rung++);
      const before = this.spent;
      const readings = this.read(this.task.timeline, density);
      this.grids.push({ density, readings, nodeSteps: this.spent - before });
    } while (this.grids.length < 3);
    const grids = this.grids.slice(-3);
    const rule = errorRule(
      grids.map(({ density }) => density),
      isSmooth(this.outline.plan) ? SMOOTH : UNEVEN,
    );
    return this.spots.map((spot, index) =>
      this.errorsAt(
        spot,
        grids.map(({ readings }) => readings[index]),
        rule,
      ),
    );
  }

  canClimb(limit: number): boolean {
    const { density, nodeSteps } = this.finest;
    return nodeSteps * (densityAt(this.rung) / density) ** 3 <= limit;
  }

  private errorsAt(spot: number, [coarse, middle, fine]: readonly Reading[], rule: ErrorRule): Errors {
    const errorIn = (of: 'price' | 'delta' | 'gamma' | 'clearance') =>
      rule(Math.abs(middle[of] - coarse[of]), Math.abs(fine[of] - middle[of]));
    const move = spot * this.deviation;
    // All three grids may put the spot on the wrong side of an exercise boundary, and then agree on the payoff.
    const misplaced = errorIn('clearance');
    const doubt = Math.max(Number.isFinite(misplaced) ? misplaced : 0, fine.continued ? LEAST_DOUBT * fine.spacing : 0);
    const overlap = doubt > Math.abs(fine.clearance) ? doubt - Math.abs(fine.clearance) : 0;
    const bend = overlap > 0 ? Math.abs((fine.continued ?? fine).gamma) : 0;
    const { plan, steps } = this.outline;
    const placing = Math.abs(fine.delta) * spot * (1 + Math.abs(Math.log(spot)));
    return {
      // The price's error may pass through zero at this very spot; delta shows it then.
      discretisation: Math.max(
        errorIn('price'),
        DELTA_SHARE * move * errorIn('delta'),
        (bend * (spot * overlap) ** 2) / 2,
      ),
      fixed:
        plan.truncation + Number.EPSILON * (plan.magnitude * (steps * this.finest.density ** 2 + 100) + 4 * placing),
      gamma: Math.max(errorIn('gamma'), bend, fine.gammaRounding),
      gammaPerPrice: 1 / (GAMMA_SHARE * move ** 2),
    };
  }
}
