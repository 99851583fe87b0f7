// Lays out the grids for a surface, once for every fineness and bump.
import type { Timeline } from '../../../../contract/timeline.ts';
import { type Interval, totalVariance } from '../../../../market/interval.ts';
import type { Surface as Volatility } from '../../../../market/smile/surface.ts';
import type { Range } from '../../../../numerics/range.ts';
import type { Spreading } from '../dynamics.ts';
import type { Frame } from '../mesh/mesh.ts';
import { nodesOf, type Segment } from '../mesh/spot-grid.ts';
import { type Density, type Stage, stagesOf } from '../mesh/subintervals.ts';
import type { MarchTerms } from './march.ts';

/** No grid is sized for less than this share of the implied variance, however quiet an interval is at the money. */
const LEAST_VARIANCE = 0.1;
/** Of the grids for a payoff that is as large as the scale, and the least for a smaller one. */
const FULL_DENSITY = 1.25;
const LEAST_DENSITY = 0.5;
/** TR-BDF2 errs less in time than the cells do in space. */
const STEP_SHARE = 0.65;

/** With the forward volatility at the money, which sizes the cells. */
function sized(interval: Interval, volatility: Volatility): Interval {
  const { from, to } = interval;
  const [before, after] = [from, to].map((time) => volatility.totalVariance(time, 0).value);
  return {
    ...interval,
    volatility: Math.sqrt(Math.max((after - before) / (to - from), (LEAST_VARIANCE * after) / to)),
  };
}

/** `strayed` is how far today's spots are from the one that the surface belongs to, where its wings may be wilder. */
function spreadingOf(volatility: Volatility, deviations: number, strayed: Range): Spreading {
  let [down, up] = [0, 0];
  return ({ to, rate, dividendYield, volatility: typical }) => {
    const deviationAt = (k: number) => Math.sqrt(Math.max(volatility.totalVariance(to, k).value, 1e-300));
    const beyond = (k: number, side: number) => {
      const start = side * k > 0 ? k : 0;
      const edge = volatility.edge(to, deviations + Math.abs(start) / deviationAt(start), side);
      return Math.max(side * (edge - start), deviations * deviationAt(k));
    };
    [down, up] = [Math.max(down, beyond(strayed.low, -1)), Math.max(up, beyond(strayed.high, 1))];
    const carry = rate - dividendYield;
    const drifts = { least: carry, likely: carry - typical ** 2 / 2, most: carry };
    return { down, up, drifts, deviation: deviationAt(0) };
  };
}

/** What sizes the grids on a surface, for log spots in `today`. */
export function sizingOf(timeline: Timeline, volatility: Volatility, today: Range) {
  const intervals = timeline.intervals.map((interval) => sized(interval, volatility));
  const { scale, floor } = volatility.dividends.at(0);
  const origin = Math.log(scale + floor);
  const strayed = { low: today.low - origin, high: today.high - origin };
  return {
    timeline: { ...timeline, intervals },
    spreading: (deviations: number) => spreadingOf(volatility, deviations, strayed),
  };
}

/** Each finer grid is four times the work, so the first four are made about as dense as the payoff will need. */
function densityOf(timeline: Timeline): Density {
  const size = timeline.payoff.type === 'vanilla' ? Math.min(Math.sqrt(totalVariance(timeline)), 1) : 1;
  const cells = Math.max(FULL_DENSITY * Math.cbrt(size), LEAST_DENSITY);
  return { cells, steps: STEP_SHARE * cells };
}

export class Plan {
  /** For each interval, earliest first. */
  readonly stages: readonly (readonly Stage[])[];
  private readonly nodes = new Map<readonly Segment[], MarchTerms['nodes'][]>();

  /** For log spots in `today`, cut off so many standard deviations away. */
  constructor(timeline: Timeline, volatility: Volatility, today: Range, deviations: number) {
    const sizing = sizingOf(timeline, volatility, today);
    this.stages = stagesOf({ ...sizing, noise: 0, layerShare: 1 }, today, deviations, densityOf(sizing.timeline));
  }

  nodesOf({ segments }: Frame, fineness: number): MarchTerms['nodes'] {
    let byFineness = this.nodes.get(segments);
    if (!byFineness) this.nodes.set(segments, (byFineness = []));
    return (byFineness[Math.log2(fineness)] ??= laidOut(segments, fineness));
  }
}

function laidOut(segments: readonly Segment[], fineness: number): MarchTerms['nodes'] {
  const { places, speeds } = nodesOf(segments, fineness);
  const spots = new Float64Array(places.length);
  for (let row = 0; row < spots.length; row++) spots[row] = Math.exp(places[row]);
  return { places, speeds, spots, joint: segments.length > 1 ? (segments[0].knots.length - 1) * fineness : 0 };
}
