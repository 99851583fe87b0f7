// The stepper in the spot and a second factor. docs/reference/two-factor.md describes its grids.
import { isMonitored, type ContinuousBarrier, type Rebate } from '../../../contract/states.ts';
import { barriersInto, logLevelAt, type Timeline } from '../../../contract/timeline.ts';
import { paysDividend } from '../../../market/interval.ts';
import type { RolledBack, Boundaries, Stepper } from '../induction.ts';
import type { WorkMeter } from '../scheme.ts';
import { HIGH, LOW } from '../../../numerics/pde/adi.ts';
import { stageWork } from './cost.ts';
import type { Coefficients } from './dynamics.ts';
import { type Edge, March } from './march.ts';
import type { FactorGrid } from './mesh/factor-grid.ts';
import { type Stage, timeAfter } from './mesh/subintervals.ts';
import { filled, ProfileOperations } from './values/operations.ts';
import type { Profile } from './values/value-function.ts';
import { interpolate, type Moment } from './values/grid-values.ts';

/** One discretisation of a timeline. */
export interface Resolution {
  /** For each interval, earliest first. */
  readonly stages: readonly (readonly Stage[])[];
  /** The number of parts into which the stages' cells and steps are divided. */
  readonly fineness: number;
  readonly grid: FactorGrid;
}

/** Only a plain vanilla's exercise region is sure to be one piece that reaches an edge. */
function exerciseEdgesOf({ payoff, intervals, states: [holding] }: Timeline): number {
  const plain =
    !isMonitored(holding) &&
    intervals.every((each) => !paysDividend(each) && Math.min(each.rate, each.dividendYield) >= 0);
  if (payoff.type !== 'vanilla' || !plain) return LOW | HIGH;
  return payoff.option === 'put' ? LOW : HIGH;
}

export class TwoFactorStepper extends ProfileOperations implements Stepper<Profile, Edge> {
  /** The present state's values today and at the next two time steps. */
  readonly moments: Moment[] = [];
  private readonly timeline: Timeline;
  private readonly coefficients: Coefficients;
  private readonly resolution: Resolution;
  private readonly spend: WorkMeter;
  private readonly exerciseEdges: number;

  constructor(coefficients: Coefficients, resolution: Resolution, spend: WorkMeter) {
    const { timeline } = coefficients;
    super(timeline);
    this.coefficients = coefficients;
    this.timeline = timeline;
    this.resolution = resolution;
    this.spend = spend;
    this.exerciseEdges = exerciseEdgesOf(timeline);
  }

  amount(payment: Rebate, date: number): Profile {
    const { intervals, maturity } = this.timeline;
    const worth = new Float64Array(this.resolution.grid.levels.length);
    this.amountAlong(payment)(intervals.at(date)?.from ?? maturity, worth);
    return filled((_, target) => {
      target.set(worth);
    });
  }

  amountAlong({ amount, paid }: Rebate): Edge {
    return (time, target) => {
      if (amount === 0 || paid === 'at-hit') {
        target.fill(amount);
        return;
      }
      this.coefficients.fillDiscounts(time, this.resolution.grid.levels, target);
      for (let line = 0; line < target.length; line++) target[line] *= amount;
    };
  }

  rollBack(index: number, state: number, ending: Profile, edges: Boundaries<Edge>): RolledBack<Profile, Edge> {
    const { timeline, coefficients, resolution, piece, exerciseEdges } = this;
    const { stages, fineness, grid } = resolution;
    const market = timeline.intervals[index];
    const { american } = timeline.states[state].rules[index];
    // Every state takes the same time steps, so a trace needs no interpolation in time.
    const traces = new Map(barriersInto(timeline, state, index).map((line) => [line, new Map<number, Float64Array>()]));
    let values = ending;
    for (const stage of stages[index].toReversed()) {
      const exercise = american ? { piece, edges: exerciseEdges } : undefined;
      const march = new March(
        {
          stage,
          frame: stage.frames[state],
          market,
          coefficients,
          fineness,
          grid,
          exercise,
          edges,
          mostShares: this.mostShares,
        },
        values,
      );
      const steps = stage.steps * fineness;
      const work = stageWork(stage, state, fineness, grid.levels.length) / steps;
      for (let step = 0, later = stage.to; step <= steps; step++) {
        const time = timeAfter(stage, step / steps);
        if (time < later) march.step(later, time);
        later = time;
        for (const [line, trace] of traces) {
          const onLine = new Float64Array(grid.levels.length);
          interpolate(march, Math.exp(logLevelAt(line, market, time)), onLine);
          trace.set(time, onLine);
        }
        if (stage.from === 0 && step >= steps - 2) this.moments[steps - step] = { time, surface: march.snapshot() };
        if (step > 0) this.spend(work);
      }
      values = this.profileOf(march.snapshot(), american);
    }
    const along =
      (line: ContinuousBarrier): Edge =>
      (time, target) => {
        target.set(traces.get(line)?.get(time) ?? [NaN]);
      };
    return { values, along };
  }
}
