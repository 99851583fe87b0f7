// The stepper under local volatility, on the graded grids of the two-factor one. docs/reference/smiles.md describes it.
import type { ContinuousBarrier, Rebate } from '../../../../contract/states.ts';
import { barriersInto, logLevelAt, type Timeline } from '../../../../contract/timeline.ts';
import type { Surface as Volatility } from '../../../../market/smile/surface.ts';
import type { RolledBack, Boundaries, Stepper } from '../../induction.ts';
import type { WorkMeter } from '../../scheme.ts';
import { timeAfter } from '../mesh/subintervals.ts';
import { filled, ProfileOperations } from '../values/operations.ts';
import type { Profile } from '../values/value-function.ts';
import { interpolate, type Moment } from '../values/grid-values.ts';
import { rowWork, START_STEPS } from './cost.ts';
import { type Edge, March } from './march.ts';
import type { Plan } from './plan.ts';

/** Values that have diffused for this share of a stage's time are smooth on its grid. */
const SMOOTHED = 1 / 8;

const onLine = new Float64Array(1);

export class LocalStepper extends ProfileOperations implements Stepper<Profile, Edge> {
  /** The present state's values today and at the next two time steps. */
  readonly moments: Moment[] = [];
  private readonly timeline: Timeline;
  private readonly volatility: Volatility;
  private readonly plan: Plan;
  private readonly fineness: number;
  private readonly spend: WorkMeter;
  /** The interest from each interval's start to maturity. */
  private readonly interest = [0];

  /** The timeline and the volatility may be bumped from those that were planned for. */
  constructor(timeline: Timeline, volatility: Volatility, plan: Plan, fineness: number, spend: WorkMeter) {
    super(timeline);
    this.timeline = timeline;
    this.volatility = volatility;
    this.plan = plan;
    this.fineness = fineness;
    this.spend = spend;
    for (const { from, to, rate } of timeline.intervals.toReversed()) {
      this.interest.push(this.interest[this.interest.length - 1] + rate * (to - from));
    }
    this.interest.reverse();
  }

  amount({ amount, paid }: Rebate, date: number): Profile {
    const worth = paid === 'at-hit' ? amount : amount * Math.exp(-this.interest[date]);
    return filled((_, target) => (target[0] = worth));
  }

  amountAlong({ amount, paid }: Rebate, index: number): Edge {
    if (amount === 0 || paid === 'at-hit') return () => amount;
    const { rate, to } = this.timeline.intervals[index];
    return (time) => amount * Math.exp(rate * (time - to) - this.interest[index + 1]);
  }

  rollBack(index: number, state: number, ending: Profile, edges: Boundaries<Edge>): RolledBack<Profile, Edge> {
    const { timeline, volatility, plan, fineness } = this;
    const market = timeline.intervals[index];
    const { american } = timeline.states[state].rules[index];
    const exercise = american ? this.piece : undefined;
    // Every state takes the same time steps, so a trace needs no interpolation in time.
    const traces = barriersInto(timeline, state, index).map((line) => ({ line, values: new Map<number, number>() }));
    let values = ending;
    let after = plan.stages.at(index + 1)?.[0];
    for (const stage of plan.stages[index].toReversed()) {
      const frame = stage.frames[state];
      const nodes = plan.nodesOf(frame, fineness);
      const isSmooth = !after || after.calm + after.to - after.from >= SMOOTHED * (stage.to - stage.from);
      const march = new March(
        { stage, frame, nodes, market, volatility, exercise, edges, mostShares: this.mostShares },
        values,
        isSmooth,
      );
      const steps = stage.steps * fineness;
      this.spend(rowWork(nodes.spots.length, START_STEPS));
      for (let step = 0, later = stage.to; step <= steps; step++) {
        const time = timeAfter(stage, step / steps);
        if (time < later) this.spend(rowWork(nodes.spots.length, 1, march.step(later, time)));
        later = time;
        for (const trace of traces) {
          interpolate(march, Math.exp(logLevelAt(trace.line, market, time)), onLine);
          trace.values.set(time, onLine[0]);
        }
        if (stage.from === 0 && step >= steps - 2) this.moments[steps - step] = { time, surface: march.snapshot() };
      }
      values = this.profileOf(march.snapshot(), american);
      after = stage;
    }
    const along = (line: ContinuousBarrier): Edge => {
      const trace = traces.find((each) => each.line === line);
      return (time) => trace?.values.get(time) ?? NaN;
    };
    return { values, along };
  }
}
