import { type Interval, type Line } from '../../../contract/timeline.ts';
import type { Reach } from './reach.ts';
import { HIGH, LOW } from './sheet.ts';
import { type Anchor, type Focus, type Segment, segmentBetween } from './spot-grid.ts';

/** The spot grid of one layer over one interval. */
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

export interface Setting {
  readonly interval: Interval;
  readonly reach: Reach;
  readonly corners: readonly Corner[];
  /** Whether the interval's lines bound this layer. */
  readonly bounded: boolean;
  /** The log strike, if the holder may exercise at any time, and whether the exercise value jumps there. */
  readonly strike: { readonly place: number; readonly jumps: boolean } | undefined;
}

/** Anchors stay this far apart, so that the cells between them keep some digits. */
const LEAST_GAP = 1e-9;

/** A straight line in log spot, by its places at the start and the end of the interval. */
type Path = readonly [number, number];

const pathOf = (line: Line | undefined, duration: number): Path | undefined =>
  line && [line.start, line.start + line.slope * duration];

const isBelow = (low: Path, high: Path) => low[0] < high[0] && low[1] < high[1];

/** The edges: a barrier that the spot can reach, or else a far line that moves with the rest of the grid. */
function edgesOf({ interval, reach, bounded, strike }: Setting): { low: Path; high: Path; barrierEdges: number } {
  const { start, end, drift } = reach;
  const duration = interval.to - interval.from;
  const deviation = interval.volatility * Math.sqrt(duration);
  const lower = bounded ? pathOf(interval.lower, duration) : undefined;
  const upper = bounded ? pathOf(interval.upper, duration) : undefined;
  const floor = lower && !isBelow(lower, [start.low, end.low]) ? lower : undefined;
  const ceiling = upper && !isBelow([start.high, end.high], upper) ? upper : undefined;
  if (floor && ceiling) return { low: floor, high: ceiling, barrierEdges: LOW | HIGH };

  const barrier = floor ?? ceiling;
  const carried = Math.abs(drift * duration) > deviation && !strike ? drift * duration : 0;
  const travel = strike?.jumps ? 0 : barrier ? barrier[1] - barrier[0] : Math.min(Math.max(carried, -20), 20);
  const room = Math.min(4 * deviation, 10);
  const least = Math.min(
    start.low,
    end.low - travel,
    ...(ceiling ? [ceiling[0] - room, ceiling[1] - travel - room] : []),
  );
  const most = Math.max(start.high, end.high - travel, ...(floor ? [floor[0] + room, floor[1] - travel + room] : []));
  return {
    low: floor ?? [least, least + travel],
    high: ceiling ?? [most, most + travel],
    barrierEdges: floor ? LOW : ceiling ? HIGH : 0,
  };
}

function fociOf({ interval, reach, corners, strike }: Setting, speed: number): Focus[] {
  const { from, to, volatility } = interval;
  const duration = to - from;
  const variance = volatility ** 2 * duration;
  const drift = reach.drift - speed;
  const sweep = Math.abs(drift * duration) / 2;
  // Drift against a barrier or an exercise boundary squeezes the bend into a layer.
  const layer = Math.min(Math.sqrt(variance), volatility ** 2 / Math.abs(drift));
  const point = (place: number): Focus => ({ low: place, high: place, width: layer });
  const foci = corners.map(({ place, age }) => {
    const centre = place - (reach.drift * duration) / 2;
    return { low: centre - sweep, high: centre + sweep, width: Math.sqrt(variance + age) };
  });
  foci.push({ low: reach.likely.low - sweep, high: reach.likely.high + sweep, width: reach.deviation });
  for (const line of [interval.lower, interval.upper]) {
    if (line) foci.push(point(line.start + (line.slope * duration) / 2));
  }
  if (strike)
    foci.push({
      ...point(strike.place),
      ...(!strike.jumps && { width: Math.min(reach.deviation, volatility ** 2 / Math.abs(drift)) }),
    });
  return foci;
}

export function frameOf(setting: Setting): Frame {
  const { interval, reach, strike } = setting;
  const duration = interval.to - interval.from;
  const { low, high, barrierEdges } = edgesOf(setting);
  const apart = (end: 0 | 1) => Math.max(high[end], low[end] + LEAST_GAP);
  const paths: Path[] = [low, [apart(0), apart(1)]];
  const clearance = (end: 0 | 1) => (strike ? Math.min(strike.place - low[end], high[end] - strike.place) : 0);
  if (
    strike?.jumps &&
    Math.min(clearance(0), clearance(1)) > -LEAST_GAP &&
    clearance(0) + clearance(1) > 4 * LEAST_GAP
  ) {
    const inside = (end: 0 | 1) =>
      Math.min(Math.max(strike.place, low[end] + LEAST_GAP / 3), apart(end) - LEAST_GAP / 3);
    paths.splice(1, 0, [inside(0), inside(1)]);
  }
  const anchors = paths.map(([first, last]): Anchor => ({
    place: (first + last) / 2,
    speed: (last - first) / duration,
  }));
  const speed = (anchors[0].speed + anchors[anchors.length - 1].speed) / 2;
  const foci = fociOf(setting, speed);
  const segments = anchors.slice(1).map((anchor, index) => segmentBetween(anchors[index], anchor, foci));
  return { segments, barrierEdges, drift: reach.drift - speed };
}
