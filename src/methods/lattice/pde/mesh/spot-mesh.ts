// Where the boundaries of one state's spot mesh lie over a subinterval, and where its nodes concentrate.
import type { ContinuousBarrier } from '../../../../contract/states.ts';
import type { StateInterval } from '../../../../contract/timeline.ts';
import type { Domain } from './domain.ts';
import { clamp, HIGH, LOW } from '../../../../numerics/range.ts';
import { type MovingNode, type Concentration, servesFor, type SegmentedMesh, segmentBetween } from './spot-nodes.ts';

export interface SpotMesh extends SegmentedMesh {
  /** The sides that lie on a barrier, as a sum of `LOW` and `HIGH`. */
  readonly barrierSides: number;
  /** How fast the spot drifts through the grid, a year. */
  readonly drift: number;
}

/** A log spot at which the value has a kink or a jump, `age` of variance after the interval's end. */
export interface DiffusedSingularity {
  readonly x: number;
  readonly age: number;
}

/** The log strike, and whether the payoff jumps there. */
export interface StrikeNode {
  readonly x: number;
  readonly jumps: boolean;
}

export interface MeshTerms {
  readonly interval: StateInterval;
  readonly domain: Domain;
  readonly singularities: readonly DiffusedSingularity[];
  /** Those of every state. */
  readonly barriers: readonly ContinuousBarrier[];
  /** Given if the holder may exercise at any time and the spot can reach it. */
  readonly strike: StrikeNode | undefined;
  /** Scales every cell. */
  readonly coarseness: number;
  readonly layerWidth: number;
}

/** The log spots at the start and the end of the interval, between which a node moves evenly. */
type NodePath = readonly [number, number];

interface MeshBoundaries {
  readonly low: NodePath;
  readonly high: NodePath;
  readonly barrierSides: number;
}

/** Boundaries stay this far apart, so that the cells between them keep some digits. */
const MIN_WIDTH = 1e-9;
/** Limits in log spot, which keep every node's spot within a double. */
const MAX_TRAVEL = 30;
const MAX_ROOM = 10;

const pathOf = (barrier: ContinuousBarrier | undefined, duration: number): NodePath | undefined =>
  barrier && [barrier.start, barrier.start + barrier.slope * duration];

const isBelow = (low: NodePath, high: NodePath) => low[0] < high[0] && low[1] < high[1];

/** How far a grid with at most one barrier moves: with that barrier, or with the spot if the carry is strong. */
function travelOf({ interval, domain, strike }: MeshTerms, barrier: NodePath | undefined): number {
  if (strike?.jumps) return 0;
  if (barrier) return barrier[1] - barrier[0];
  const duration = interval.to - interval.from;
  const carry = domain.drift + interval.volatility ** 2 / 2;
  if (strike || Math.abs(carry) * Math.sqrt(duration) < interval.volatility) return 0;
  return clamp(carry * duration, -MAX_TRAVEL, MAX_TRAVEL);
}

/** Each boundary is a barrier that the spot can reach, or else lies far out and moves with the rest of the mesh. */
function boundariesOf(terms: MeshTerms): MeshBoundaries {
  const { interval, domain } = terms;
  const { start, end } = domain;
  const duration = interval.to - interval.from;
  const lower = pathOf(interval.lower, duration);
  const upper = pathOf(interval.upper, duration);
  const floor = lower && !isBelow(lower, [start.low, end.low]) ? lower : undefined;
  const ceiling = upper && !isBelow([start.high, end.high], upper) ? upper : undefined;
  if (floor && ceiling) return { low: floor, high: ceiling, barrierSides: LOW | HIGH };

  const travel = travelOf(terms, floor ?? ceiling);
  // The spot may be sure to have crossed the barrier; the grid needs some width all the same.
  const room = Math.min(4 * interval.volatility * Math.sqrt(duration), MAX_ROOM);
  const underCeiling = ceiling ? Math.min(ceiling[0], ceiling[1] - travel) - room : Infinity;
  const overFloor = floor ? Math.max(floor[0], floor[1] - travel) + room : -Infinity;
  const min = Math.min(start.low, end.low - travel, underCeiling);
  const max = Math.max(start.high, end.high - travel, overFloor);
  return {
    low: floor ?? [min, min + travel],
    high: ceiling ?? [max, max + travel],
    barrierSides: (floor ? LOW : 0) | (ceiling ? HIGH : 0),
  };
}

/** The boundaries and, between them, a strike at which the exercise value jumps. */
function pathsOf({ low, high: top }: MeshBoundaries, strike: StrikeNode | undefined): NodePath[] {
  const high: NodePath = [Math.max(top[0], low[0] + MIN_WIDTH), Math.max(top[1], low[1] + MIN_WIDTH)];
  if (!strike?.jumps) return [low, high];
  const [first, last] = [0, 1].map((end) => Math.min(strike.x - low[end], high[end] - strike.x));
  if (Math.min(first, last) < -MIN_WIDTH || first + last < 1e-3 * MIN_WIDTH) return [low, high];
  const inside = (end: number) => clamp(strike.x, low[end] + MIN_WIDTH / 3, high[end] - MIN_WIDTH / 3);
  return [low, [inside(0), inside(1)], high];
}

/** Where the price bends in the middle of the interval, on a grid through which the spot drifts at `drift`. */
function concentrationsOf(terms: MeshTerms, drift: number): Concentration[] {
  const { interval, domain, singularities, barriers, strike, layerWidth } = terms;
  const { from, to, volatility } = interval;
  const duration = to - from;
  const variance = volatility ** 2 * duration;
  const sweep = Math.abs(drift * duration) / 2;
  const concentrations = singularities.map(({ x, age }) => {
    const centre = x - (domain.drift * duration) / 2;
    return { low: centre - sweep, high: centre + sweep, width: Math.sqrt(variance + age) };
  });
  concentrations.push({ low: domain.likely.low - sweep, high: domain.likely.high + sweep, width: domain.detail });

  // Drift against a barrier or an exercise boundary makes a boundary layer of width σ²/|drift|.
  const addLayer = (x: number, deviation: number) =>
    concentrations.push({ low: x, high: x, width: Math.min(deviation, volatility ** 2 / Math.abs(drift)) });
  for (const { start, slope } of barriers) addLayer(start + (slope * duration) / 2, layerWidth * Math.sqrt(variance));
  if (strike) addLayer(strike.x, strike.jumps ? Math.sqrt(variance) : domain.deviation);
  return concentrations;
}

export const isStillMesh = ({ segments, barrierSides }: SpotMesh) =>
  barrierSides === 0 && segments.length === 1 && segments[0].lowSpeed === 0;

/** Whether neither mesh moves, and the later one lies on the same barriers. */
function keepsEnds({ segments, barrierSides }: SpotMesh, low: MovingNode, high: MovingNode): boolean {
  const [{ knots, lowSpeed, highSpeed }] = segments;
  const moves = lowSpeed !== 0 || highSpeed !== 0 || low.speed !== 0 || high.speed !== 0;
  const isOff =
    (barrierSides & LOW && knots[0] !== low.x) || (barrierSides & HIGH && knots[knots.length - 1] !== high.x);
  return segments.length === 1 && !moves && !isOff;
}

/** It is the `later` interval's where that will do, so that daily fixings need not move the values to a new one each day. */
export function spotMeshOf(terms: MeshTerms, later: SpotMesh | undefined): SpotMesh {
  const { interval, domain, strike, coarseness } = terms;
  const boundaries = boundariesOf(terms);
  const fixedNodes = pathsOf(boundaries, strike).map(([first, last]): MovingNode => ({
    x: (first + last) / 2,
    speed: (last - first) / (interval.to - interval.from),
  }));
  const drift = domain.drift - (fixedNodes[0].speed + fixedNodes[fixedNodes.length - 1].speed) / 2;
  const spacing = { concentrations: concentrationsOf(terms, drift), coarseness };
  const [low, high] = fixedNodes;
  const { barrierSides } = boundaries;
  if (later?.barrierSides === barrierSides && fixedNodes.length === 2 && keepsEnds(later, low, high)) {
    const { segments, nodesByPower } = later;
    if (servesFor(segments[0], low, high, spacing)) return { segments, nodesByPower, barrierSides, drift };
  }
  const segments = fixedNodes.slice(1).map((node, index) => segmentBetween(fixedNodes[index], node, spacing));
  return { segments, nodesByPower: [], barrierSides, drift };
}
