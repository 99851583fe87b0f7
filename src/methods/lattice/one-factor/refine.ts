import { linearPiece, payoffAt } from '../../../contract/payoff.ts';
import { shifted, type Timeline } from '../../../contract/timeline.ts';
import type { Solution, Task, Valuation } from '../../method.ts';
import { errorLeft, type Rung, SMOOTH, WITH_FRONTS } from './bound.ts';
import { densityAt, firstRung, type Outline, WORK_LIMIT } from './effort.ts';
import { induce } from './induction.ts';

/** Differences in delta and gamma count for this share of the price change they imply over a standard deviation. */
const DELTA_SHARE = 0.1;
const GAMMA_SHARE = 0.01;
/** Grids that are refined only for the sake of delta and gamma stop at this many node steps. */
const SLOPE_WORK_LIMIT = 2e7;
const LEAST_BUMP_DENSITY = 6;
const PROGRESS_EVERY = 2e6;

interface Grid {
  readonly density: number;
  readonly valuations: readonly Valuation[];
  readonly nodeSteps: number;
}

/** Ever finer grids for one task, and what they show about the error. */
class Ladder {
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

  value(timeline: Timeline, density: number): Valuation[] {
    return induce(timeline, { plan: this.outline.plan, density, spend: this.spend }, this.spots);
  }

  climb(): void {
    const density = densityAt(this.rung++);
    const before = this.spent;
    const valuations = this.value(this.task.timeline, density);
    this.grids.push({ density, valuations, nodeSteps: this.spent - before });
  }

  canClimb(limit: number): boolean {
    const { density, nodeSteps } = this.grids[this.grids.length - 1];
    return nodeSteps * (densityAt(this.rung) / density) ** 3 <= limit;
  }

  private errorBy(index: number, measure: (a: Valuation, b: Valuation) => number): number {
    const { alive, plain } = this.outline.plan;
    const rungs = this.grids.slice(-3).map(({ density, valuations }): Rung => ({ density, ...valuations[index] }));
    return errorLeft(rungs, alive.hasFronts || plain?.hasFronts ? WITH_FRONTS : SMOOTH, measure);
  }

  /** The error may pass through zero at this very spot; delta shows it then. */
  discretisationError(index: number): number {
    const move = this.spots[index] * Math.min(this.deviation, 1);
    return this.errorBy(index, (a, b) =>
      Math.max(Math.abs(a.price - b.price), DELTA_SHARE * move * Math.abs(a.delta - b.delta)),
    );
  }

  gammaError(index: number): number {
    const move = this.spots[index] * Math.min(this.deviation, 1);
    return this.errorBy(index, (a, b) => GAMMA_SHARE * move ** 2 * Math.abs(a.gamma - b.gamma));
  }

  /** What no finer grid removes: the grids' ends, rounding in each step, and rounding of the log spot. */
  fixedError(index: number): number {
    const { plan, steps } = this.outline;
    const { density, valuations } = this.grids[this.grids.length - 1];
    const spot = this.spots[index];
    const placing = Math.abs(valuations[index].delta) * spot * (1 + Math.abs(Math.log(spot)));
    return plan.truncation + Number.EPSILON * (plan.magnitude * (steps * density ** 2 + 100) + 4 * placing);
  }
}

/** No contract is worth less than nothing, nor an American one less than exercising it. */
function leastPrice({ exercise, knock, payoff }: Timeline, spot: number): number {
  return exercise === 'american' && knock === 'out' ? payoffAt(linearPiece(payoff), spot) : 0;
}

/** Refines until every spot's error bound meets the tolerance, or the work limit stops it. */
export function refine(task: Task<'lattice'>, outline: Outline, spots: readonly number[]): Solution[] {
  const { tolerance } = outline;
  const ladder = new Ladder(task, outline, spots);
  const unmet = (index: number) => {
    const fixed = ladder.fixedError(index);
    return ladder.discretisationError(index) > Math.max(tolerance - fixed, fixed / 10);
  };
  do ladder.climb();
  while (ladder.grids.length < 3 || (spots.some((_, index) => unmet(index)) && ladder.canClimb(WORK_LIMIT)));

  // The price stays that of this grid whatever Greeks are asked for. Bumps need fewer digits, so take the one before.
  const [before, priced] = ladder.grids.slice(-2);
  const bumped = before.density >= LEAST_BUMP_DENSITY ? before : priced;
  const errors = spots.map((_, index) => ladder.discretisationError(index) + ladder.fixedError(index));
  const bumps = task.bumps.map((bump) => ladder.value(shifted(task.timeline, bump), bumped.density));
  const gammaUnmet = () => spots.some((_, index) => ladder.gammaError(index) > Math.max(tolerance, errors[index]));
  while (task.slopes && gammaUnmet() && ladder.canClimb(SLOPE_WORK_LIMIT)) ladder.climb();
  const finest = ladder.grids[ladder.grids.length - 1];

  return spots.map((spot, index) => ({
    ...finest.valuations[index],
    price: Math.max(priced.valuations[index].price, leastPrice(task.timeline, spot)),
    errorEstimate: errors[index],
    changes: bumps.map((valuations) => ({
      price: valuations[index].price - bumped.valuations[index].price,
      delta: valuations[index].delta - bumped.valuations[index].delta,
    })),
    details: { tolerance, density: priced.density },
  }));
}
