// The stepper in the spot and a second factor. docs/cir.md describes its grids.
import { linearPiece, payoffAt } from '../../../contract/payoff.ts';
import { isWatched, type Line, type Rebate } from '../../../contract/states.ts';
import { linesInto, placeAt, type Timeline } from '../../../contract/timeline.ts';
import { cumDividend, exDividend, type Interval, paysDividend } from '../../../market/interval.ts';
import type { Range } from '../../../numerics/range.ts';
import type { Crossed, Edges, Stepper } from '../induction.ts';
import type { Spend } from '../scheme.ts';
import { HIGH, LOW } from './adi-grid.ts';
import { stageWork } from './cost.ts';
import type { Coefficients } from './dynamics.ts';
import { type Edge, March } from './march.ts';
import type { FactorGrid } from './plan/factor-grid.ts';
import { type Stage, timeAfter } from './plan/stages.ts';
import type { Profile } from './values/profile.ts';
import { interpolate, type Moment, type Surface } from './values/surface.ts';

/** One discretisation of a timeline. */
export interface Resolution {
  /** For each interval, earliest first. */
  readonly stages: readonly (readonly Stage[])[];
  /** The number of parts into which the stages' cells and steps are divided. */
  readonly fineness: number;
  readonly grid: FactorGrid;
}

const NO_EXERCISE = -Infinity;
const NO_SAMPLES = new Float64Array();

/** Only a plain vanilla's exercise region is sure to be one piece that reaches an edge. */
function exerciseEdgesOf({ payoff, intervals, states: [holding] }: Timeline): number {
  const plain =
    !isWatched(holding) &&
    intervals.every((each) => !paysDividend(each) && Math.min(each.rate, each.dividendYield) >= 0);
  if (payoff.type !== 'vanilla' || !plain) return LOW | HIGH;
  return payoff.option === 'put' ? LOW : HIGH;
}

/** A profile that is the same on every line, or at every spot. */
const filled = (fill: (spot: number, target: Float64Array) => void, breaks: number[] = []): Profile => ({
  holdAt(spot, target) {
    fill(spot, target);
    return NO_EXERCISE;
  },
  breaks,
  samples: NO_SAMPLES,
});

export class TwoFactorStepper implements Stepper<Profile, Edge> {
  /** The present state's values today and at the next two time steps. */
  readonly moments: Moment[] = [];
  private readonly timeline: Timeline;
  private readonly coefficients: Coefficients;
  private readonly resolution: Resolution;
  private readonly spend: Spend;
  private readonly piece;
  private readonly strikes: number[];
  private readonly exerciseEdges: number;

  constructor(coefficients: Coefficients, resolution: Resolution, spend: Spend) {
    const { timeline } = coefficients;
    this.coefficients = coefficients;
    this.timeline = timeline;
    this.resolution = resolution;
    this.spend = spend;
    this.piece = linearPiece(timeline.payoff);
    this.strikes = timeline.payoff.type === 'cash' ? [] : [timeline.payoff.strike];
    this.exerciseEdges = exerciseEdgesOf(timeline);
  }

  payoff(plus: number): Profile {
    return filled((spot, target) => target.fill(payoffAt(this.piece, spot) + plus), this.strikes);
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

  splice(outer: Profile, inner: Profile, { low, high }: Range): Profile {
    const [least, most] = [low === -Infinity ? -1 : Math.exp(low), Math.exp(high)];
    const inside = (spot: number) => spot > least && spot < most;
    return {
      holdAt: (spot, target) => (inside(spot) ? inner : outer).holdAt(spot, target),
      breaks: [least, most, ...inner.breaks.filter(inside), ...outer.breaks.filter((spot) => !inside(spot))],
      samples: inner.samples,
    };
  }

  /** A needless break would smooth the values, so those from a grid leave out the kink of a vanilla. */
  orExercise({ holdAt, breaks, samples }: Profile, strikes = this.strikes): Profile {
    return {
      // Where the payoff is nothing, a value below it is a harmless overshoot of the grid.
      holdAt: (spot, target) => Math.max(holdAt(spot, target), payoffAt(this.piece, spot) || NO_EXERCISE),
      breaks: [...breaks, ...strikes],
      samples,
    };
  }

  beforeDividend({ holdAt, breaks, samples }: Profile, interval: Interval): Profile {
    return {
      holdAt: (spot, target) => holdAt(exDividend(interval, spot), target),
      breaks: [0, ...breaks].map((spot) => cumDividend(interval, spot)),
      samples: samples.map((spot) => cumDividend(interval, spot)),
    };
  }

  cross(index: number, state: number, ending: Profile, edges: Edges<Edge>): Crossed<Profile, Edge> {
    const { timeline, coefficients, resolution, piece, exerciseEdges } = this;
    const { stages, fineness, grid } = resolution;
    const market = timeline.intervals[index];
    const { american } = timeline.states[state].rules[index];
    // Every state takes the same time steps, so a trace needs no interpolation in time.
    const traces = new Map(linesInto(timeline, state, index).map((line) => [line, new Map<number, Float64Array>()]));
    let values = ending;
    for (const stage of stages[index].toReversed()) {
      const exercise = american ? { piece, edges: exerciseEdges } : undefined;
      const march = new March(
        { stage, frame: stage.frames[state], market, coefficients, fineness, grid, exercise, edges },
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
          interpolate(march, Math.exp(placeAt(line, market, time)), onLine);
          trace.set(time, onLine);
        }
        if (stage.from === 0 && step >= steps - 2) this.moments[steps - step] = { time, surface: march.snapshot() };
        if (step > 0) this.spend(work);
      }
      values = this.profileOf(march.snapshot(), american);
    }
    const along =
      (line: Line): Edge =>
      (time, target) => {
        target.set(traces.get(line)?.get(time) ?? [NaN]);
      };
    return { values, along };
  }

  private profileOf(surface: Surface, american: boolean): Profile {
    const onGrid = filled((spot, target) => {
      interpolate(surface, spot, target);
    });
    const profile = { ...onGrid, samples: surface.spots };
    return american ? this.orExercise(profile, this.timeline.payoff.type === 'vanilla' ? [] : this.strikes) : profile;
  }
}
