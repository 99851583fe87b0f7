// The meshes and time steps of a whole contract, at the coarsest refinement.
import { linearPayoff } from '../../../../contract/payoff.ts';
import {
  isRebate,
  logLevelsOf,
  type ContinuousBarrier,
  barriersOf,
  paymentLevelsOf,
  isSameOutcome,
} from '../../../../contract/states.ts';
import {
  intervalsOf,
  logLevelAt,
  type StateInterval,
  type Timeline,
  timelineWith,
} from '../../../../contract/timeline.ts';
import { cumDividend, type Interval, intervalWith, paysDividend } from '../../../../market/interval.ts';
import type { Range } from '../../../../numerics/range.ts';
import { type Planned, repeatsFixing, suits } from './repeats.ts';
import { type DiffusedSingularity, isStillMesh, type SpotMesh, spotMeshOf, type StrikeNode } from './spot-mesh.ts';
import { splitInterval } from './split.ts';
import { type DispersalModel, type Domain, domainsOf } from './domain.ts';

/** An interval, or a part of one, over which each state keeps one mesh. */
export interface PdeSubinterval {
  readonly from: number;
  readonly to: number;
  /** How long after `to` the next event comes. Values are rough just before one, and steps are short there. */
  readonly timeToNextEvent: number;
  readonly steps: number;
  /** Whether they come in only two lengths, so that they can share factorisations. */
  readonly hasTwoLengths: boolean;
  /** Whether it is so short beside the time since today that a local volatility hardly changes within it. */
  readonly isBrief: boolean;
  /** One for each state. */
  readonly meshes: readonly SpotMesh[];
}

/** How many cells and steps the coarsest grids have, as multiples of the usual numbers. */
export interface MeshDensity {
  readonly cells: number;
  readonly steps: number;
}

/** What a model says of the meshes that it needs. */
export interface MeshSizing {
  /** For each interval, the volatility for which cells and steps are sized. No price is read from it. */
  readonly volatilities: readonly number[];
  /** How much a second factor's noise moves the spot by maturity, against the spot's own noise, up to 1. */
  readonly noise: number;
  /** The width of the boundary layer beside a barrier, in standard deviations. */
  readonly layerWidth: number;
  readonly density?: MeshDensity;
  /** Whether steps of one length can share a factorisation. */
  readonly reusesFactors?: boolean;
  /** Given where the coefficients change with the logarithm of time: the most that it may grow by in a subinterval. */
  readonly maxTimeRatio?: number;
  /** Out to so many standard deviations. */
  readonly dispersal: (deviations: number) => DispersalModel;
}

/** Over the whole life. The errors in time and in spot are then about equal. */
const BASE_STEPS = 6;
/** Added at full noise, since splitting a step by direction errs at an exercise boundary. */
const EXERCISE_STEPS = 6;
/** Older ones have diffused the most, and need no nodes of their own. */
const MAX_SINGULARITIES = 8;
/** Each date's projection adds an error in the fourth power of the cells, so beyond this many they shrink. */
const MANY_DATES = 1000;
/** A brief subinterval is at most this fraction of the time from today, or a larger one if it is so small a part of the life. */
const BRIEF = { fraction: 0.15, early: 0.55, ofLife: 0.02 };
/** Of its time, for the first half of its steps. With a half, two steps leave so much of a jump that the bound trebles. */
const EARLY_FRACTION = 0.26;
/** Log levels this close differ by rounding. */
const SAME_LEVEL = 1e-12;

export const sizedTimeline = (timeline: Timeline, { volatilities }: Pick<MeshSizing, 'volatilities'>): Timeline =>
  timelineWith(timeline, {
    intervals: timeline.intervals.map((interval, index) => intervalWith(interval, { volatility: volatilities[index] })),
  });

function strikeOf({ payoff }: Timeline): StrikeNode | undefined {
  if (payoff.type === 'cash' || payoff.type === 'accumulator' || payoff.strike === 0) return undefined;
  const { cash, shares } = linearPayoff(payoff);
  return { x: Math.log(payoff.strike), jumps: cash + shares * payoff.strike !== 0 };
}

/** The log spots, after the dividend, at which a barrier starts or stops applying as the interval ends. */
const levelsAtEnd = (interval: StateInterval, next: StateInterval | undefined): number[] => [
  ...barriersOf(interval).map((barrier) => logLevelAt(barrier, interval, interval.to)),
  ...logLevelsOf(interval.closing),
  ...paymentLevelsOf(interval.payments),
  ...logLevelsOf(next?.opening),
];

/** The singularities at the end of an interval: its own, then the youngest of those that the next one passes back. */
function singularitiesBefore(
  later: readonly DiffusedSingularity[],
  logSpots: readonly number[],
  interval: Interval,
): DiffusedSingularity[] {
  const singularities: DiffusedSingularity[] = [];
  for (const { x, age } of [...logSpots.map((x) => ({ x, age: 0 })), ...later]) {
    const before = paysDividend(interval) ? Math.log(cumDividend(interval, Math.exp(x))) : x;
    const covered = singularities.some((singularity) => (singularity.x - before) ** 2 <= age / 4);
    if (!covered && singularities.length < MAX_SINGULARITIES) singularities.push({ x: before, age });
  }
  return singularities;
}

function continues(
  interval: Interval,
  barrier: ContinuousBarrier | undefined,
  next: ContinuousBarrier | undefined,
): boolean {
  if (!barrier || !next) return barrier === next;
  const gap = logLevelAt(barrier, interval, interval.to) - next.start;
  return isSameOutcome(barrier.outcome, next.outcome) && Math.abs(gap) < SAME_LEVEL;
}

/** Whether only the market's numbers change from one interval to the next. */
const runsInto = (interval: StateInterval, next: StateInterval): boolean =>
  !(interval.closing ?? interval.payments ?? next.opening) &&
  !paysDividend(interval) &&
  !interval.exercisable &&
  interval.american === next.american &&
  continues(interval, interval.lower, next.lower) &&
  continues(interval, interval.upper, next.upper);

/** The time after a fraction of the steps, which are even in the root of the time left to the next event. */
export function timeAfter({ from, to, timeToNextEvent, hasTwoLengths }: PdeSubinterval, fraction: number): number {
  if (fraction === 1) return from;
  if (hasTwoLengths) {
    const early = timeToNextEvent > 0 ? 1 / 2 : EARLY_FRACTION;
    return to - (to - from) * (fraction < 1 / 2 ? 2 * early * fraction : 1 - 2 * (1 - early) * (1 - fraction));
  }
  const first = Math.sqrt(timeToNextEvent);
  const last = Math.sqrt(timeToNextEvent + to - from);
  return to - ((to - from) * fraction * (2 * first + fraction * (last - first))) / (first + last);
}

function stepsOf(
  { from, to, volatility }: Interval,
  timeToNextEvent: number,
  meshes: readonly SpotMesh[],
  base: number,
): number {
  const duration = to - from;
  const travel = (Math.max(...meshes.map(({ drift }) => Math.abs(drift))) * Math.sqrt(duration)) / volatility;
  // What goes wrong in a short interval far from today is smoothed out on the way back.
  const fraction =
    (Math.sqrt(timeToNextEvent + duration) - Math.sqrt(timeToNextEvent)) / Math.sqrt(timeToNextEvent + to);
  // Theta is read from the last two steps.
  return Math.max(Math.ceil(base * fraction + Math.min(2 * travel, 60) - 0.5), from === 0 ? 2 : 1);
}

/**
 * A brief subinterval's even steps would leave an error that no coarse grid shows, where the value along a continuous barrier starts from a
 * jump beside it.
 */
function isBriefIn(states: readonly StateInterval[], maturity: number): boolean {
  const [{ from, to }] = states;
  return (
    to - from <= from * (to - from < BRIEF.ofLife * maturity ? BRIEF.early : BRIEF.fraction) &&
    !states.some(({ lower, upper }) => [lower, upper].some((barrier) => barrier && !isRebate(barrier.outcome)))
  );
}

const needSameMesh = (one: StateInterval, other: StateInterval): boolean =>
  one.lower === other.lower && one.upper === other.upper && one.american === other.american;

const isWithin = ({ start, end }: Domain, x: number) =>
  x >= Math.min(start.low, end.low) && x <= Math.max(start.high, end.high);

/** For each interval, the grids and time steps for log spots in `today`, cut off so many standard deviations away. */
export function subintervalsOf(
  contract: Timeline,
  sizing: MeshSizing,
  today: Range,
  deviations: number,
): PdeSubinterval[][] {
  const timeline = sizedTimeline(contract, sizing);
  const { noise, layerWidth, density = { cells: 1, steps: 1 } } = sizing;
  const strike = strikeOf(timeline);
  const byState = timeline.states.map((state) => intervalsOf(timeline, state));
  const whole = domainsOf(sizing.dispersal(deviations), timeline.intervals, today);
  const parts = whole.flatMap((domain, index) => {
    const states = byState.map((intervals) => intervals[index]);
    const split = splitInterval(states, domain, states[0].american ? strike : undefined, sizing.maxTimeRatio);
    return split.map((part) => ({ index, states: part.states, endsAtLevel: part.endsAtLevel }));
  });
  const partIntervals = parts.map(({ states }) => states[0]);
  const domains = parts.length === whole.length ? whole : domainsOf(sizing.dispersal(deviations), partIntervals, today);
  const coarseness = Math.min((MANY_DATES / parts.length) ** 0.25, 1) / density.cells;
  const subintervals = timeline.intervals.map((): PdeSubinterval[] => []);
  let later: PdeSubinterval | undefined;
  let inherited: DiffusedSingularity[] = [];
  let planned: Planned | undefined;
  for (let at = parts.length - 1; at >= 0; at--) {
    const [{ index, states, endsAtLevel }, domain, next] = [parts[at], domains[at], parts.at(at + 1)?.states];
    const [holding] = states;
    const { from, to, volatility, american, exercisable } = holding;
    const isBrief = isBriefIn(states, timeline.maturity);
    const age = (singularities: readonly DiffusedSingularity[]) =>
      singularities.map(({ x, age }) => ({
        x: x - domain.drift * (to - from),
        age: age + volatility ** 2 * (to - from),
      }));
    if (
      later &&
      planned &&
      parts[at + 1].index > index &&
      repeatsFixing(timeline, index) &&
      isBrief &&
      suits(planned, holding, domain)
    ) {
      const { meshes, steps, hasTwoLengths }: PdeSubinterval = later;
      subintervals[index].push((later = { from, to, timeToNextEvent: 0, meshes, steps, hasTwoLengths, isBrief }));
      inherited = age(inherited);
      continue;
    }
    const quiet = !endsAtLevel && next?.every((each, state) => runsInto(states[state], each));
    const timeToNextEvent = quiet && later ? later.timeToNextEvent + later.to - later.from : 0;
    const logSpots = quiet ? [] : states.flatMap((interval, state) => levelsAtEnd(interval, next?.[state]));
    const pays = !next || exercisable || (american ? paysDividend(holding) : next[0].american);
    const newest = strike && pays ? [strike.x, ...logSpots] : logSpots;
    const singularities = singularitiesBefore(inherited, newest, holding);
    const reachable = strike && isWithin(domain, strike.x) ? strike : undefined;
    // The layer beside a barrier has been widening since the next event.
    const widened = layerWidth * Math.sqrt(1 + timeToNextEvent / (to - from));
    const barriers = states.flatMap(barriersOf);
    const meshes: SpotMesh[] = [];
    states.forEach((interval, state) => {
      const twin = states.findIndex((other) => needSameMesh(other, interval));
      const own = interval.american ? reachable : undefined;
      const terms = { interval, domain, singularities, barriers, strike: own, coarseness, layerWidth: widened };
      const laterMesh = later?.meshes[state];
      // Two factors gain little by a mesh that ends on a barrier and is kept, and lose accuracy.
      const kept = sizing.reusesFactors || laterMesh?.barrierSides === 0 ? laterMesh : undefined;
      meshes.push(twin < state ? meshes[twin] : spotMeshOf(terms, kept));
    });
    const baseSteps = density.steps * BASE_STEPS + (american ? EXERCISE_STEPS * noise : 0);
    const steps = stepsOf(holding, timeToNextEvent, meshes, baseSteps);
    const hasTwoLengths = sizing.reusesFactors === true && isBrief;
    later = { from, to, timeToNextEvent, meshes, steps, hasTwoLengths, isBrief };
    subintervals[index].unshift(later);
    inherited = age(singularities);
    const isReusable = isBrief && steps === 1 && meshes.every(isStillMesh) && timeToNextEvent === 0;
    planned = isReusable ? { interval: holding, domain } : undefined;
  }
  return subintervals;
}
