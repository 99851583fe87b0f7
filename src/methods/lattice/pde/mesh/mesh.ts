// Where the edges of one state's spot grid lie over a stage, and where it is finest.
import type { ContinuousBarrier } from '../../../../contract/states.ts';
import type { StateInterval } from '../../../../contract/timeline.ts';
import type { Reach } from './domain.ts';
import { HIGH, LOW } from '../../../../numerics/pde/adi.ts';
import { type Anchor, type Focus, servesFor, type Segment, segmentBetween } from './spot-grid.ts';

/** The spot grid of one state over one stage. */
export interface Frame {
  /** Two if the exercise value jumps at the strike, which is then the node between them. */
  readonly segments: readonly Segment[];
  /** The edges that lie on a barrier. */
  readonly barrierEdges: number;
  /** How fast the spot drifts through the grid, a year. */
  readonly drift: number;
}

/** A log spot at which the value has a kink or a jump, `age` of variance after the interval's end. */
export interface Corner {
  readonly place: number;
  readonly age: number;
}

/** The log strike, and whether the payoff jumps there. */
export interface Strike {
  readonly place: number;
  readonly jumps: boolean;
}

export interface Setting {
  readonly interval: StateInterval;
  readonly reach: Reach;
  readonly corners: readonly Corner[];
  /** Those of every state. */
  readonly lines: readonly ContinuousBarrier[];
  /** Given if the holder may exercise at any time and the spot can reach it. */
  readonly strike: Strike | undefined;
  /** Scales every cell. */
  readonly coarseness: number;
  readonly layerShare: number;
}

/** A straight line in log spot, by its places at the start and the end of the interval. */
type Path = readonly [number, number];

interface Edges {
  readonly low: Path;
  readonly high: Path;
  readonly barrierEdges: number;
}

/** Edges stay this far apart, so that the cells between them keep some digits. */
const LEAST_GAP = 1e-9;
/** Limits in log spot, which keep every node's spot within a double. */
const MOST_TRAVEL = 30;
const MOST_ROOM = 10;

const pathOf = (line: ContinuousBarrier | undefined, duration: number): Path | undefined =>
  line && [line.start, line.start + line.slope * duration];

const isBelow = (low: Path, high: Path) => low[0] < high[0] && low[1] < high[1];

/** How far a grid with at most one barrier moves: with that barrier, or with the spot if the carry is strong. */
function travelOf({ interval, reach, strike }: Setting, barrier: Path | undefined): number {
  if (strike?.jumps) return 0;
  if (barrier) return barrier[1] - barrier[0];
  const duration = interval.to - interval.from;
  const carry = reach.drift + interval.volatility ** 2 / 2;
  if (strike || Math.abs(carry) * Math.sqrt(duration) < interval.volatility) return 0;
  return Math.min(Math.max(carry * duration, -MOST_TRAVEL), MOST_TRAVEL);
}

/** Each edge is a barrier that the spot can reach, or else a far line that moves with the rest of the grid. */
function edgesOf(setting: Setting): Edges {
  const { interval, reach } = setting;
  const { start, end } = reach;
  const duration = interval.to - interval.from;
  const lower = pathOf(interval.lower, duration);
  const upper = pathOf(interval.upper, duration);
  const floor = lower && !isBelow(lower, [start.low, end.low]) ? lower : undefined;
  const ceiling = upper && !isBelow([start.high, end.high], upper) ? upper : undefined;
  if (floor && ceiling) return { low: floor, high: ceiling, barrierEdges: LOW | HIGH };

  const travel = travelOf(setting, floor ?? ceiling);
  // The spot may be sure to have crossed the barrier; the grid needs some width all the same.
  const room = Math.min(4 * interval.volatility * Math.sqrt(duration), MOST_ROOM);
  const least = Math.min(
    start.low,
    end.low - travel,
    ceiling ? Math.min(ceiling[0], ceiling[1] - travel) - room : Infinity,
  );
  const most = Math.max(
    start.high,
    end.high - travel,
    floor ? Math.max(floor[0], floor[1] - travel) + room : -Infinity,
  );
  return {
    low: floor ?? [least, least + travel],
    high: ceiling ?? [most, most + travel],
    barrierEdges: (floor ? LOW : 0) | (ceiling ? HIGH : 0),
  };
}

/** The edges and, between them, a strike at which the exercise value jumps. */
function pathsOf({ low, high: edge }: Edges, strike: Strike | undefined): Path[] {
  const high: Path = [Math.max(edge[0], low[0] + LEAST_GAP), Math.max(edge[1], low[1] + LEAST_GAP)];
  if (!strike?.jumps) return [low, high];
  const [first, last] = [0, 1].map((end) => Math.min(strike.place - low[end], high[end] - strike.place));
  if (Math.min(first, last) < -LEAST_GAP || first + last < 1e-3 * LEAST_GAP) return [low, high];
  const inside = (end: number) => Math.min(Math.max(strike.place, low[end] + LEAST_GAP / 3), high[end] - LEAST_GAP / 3);
  return [low, [inside(0), inside(1)], high];
}

/** Where the price bends in the middle of the interval, on a grid through which the spot drifts at `drift`. */
function fociOf({ interval, reach, corners, lines, strike, layerShare }: Setting, drift: number): Focus[] {
  const { from, to, volatility } = interval;
  const duration = to - from;
  const variance = volatility ** 2 * duration;
  const sweep = Math.abs(drift * duration) / 2;
  const foci = corners.map(({ place, age }) => {
    const centre = place - (reach.drift * duration) / 2;
    return { low: centre - sweep, high: centre + sweep, width: Math.sqrt(variance + age) };
  });
  foci.push({ low: reach.likely.low - sweep, high: reach.likely.high + sweep, width: reach.deviation });

  // Drift against a barrier or an exercise boundary squeezes the bend into a layer.
  const addLayer = (place: number, deviation: number) =>
    foci.push({ low: place, high: place, width: Math.min(deviation, volatility ** 2 / Math.abs(drift)) });
  for (const { start, slope } of lines) addLayer(start + (slope * duration) / 2, layerShare * Math.sqrt(variance));
  if (strike) addLayer(strike.place, strike.jumps ? Math.sqrt(variance) : reach.deviation);
  return foci;
}

export function frameOf(setting: Setting): Frame {
  const { interval, reach, strike, coarseness } = setting;
  const edges = edgesOf(setting);
  const anchors = pathsOf(edges, strike).map(([first, last]): Anchor => ({
    place: (first + last) / 2,
    speed: (last - first) / (interval.to - interval.from),
  }));
  const drift = reach.drift - (anchors[0].speed + anchors[anchors.length - 1].speed) / 2;
  const spacing = { foci: fociOf(setting, drift), coarseness };
  const segments = anchors.slice(1).map((anchor, index) => segmentBetween(anchors[index], anchor, spacing));
  return { segments, barrierEdges: edges.barrierEdges, drift };
}

const isStill = ({ segments, barrierEdges }: Frame) =>
  barrierEdges === 0 && segments.length === 1 && segments[0].lowSpeed === 0;

/** The next interval's grid where it will do, so that daily fixings need not move the values to a new one each day. */
export function reused(frame: Frame, later: Frame | undefined): Frame {
  const serves = later && isStill(frame) && isStill(later) && servesFor(later.segments[0], frame.segments[0]);
  return serves ? { ...frame, segments: later.segments } : frame;
}
