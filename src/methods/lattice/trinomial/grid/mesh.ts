import { driftOf, type Interval } from '../../../../market/interval.ts';
import type { Frame } from './frame.ts';

/** The nodes for one frame. Positions are those at `from`. */
interface Layout {
  readonly frame: Frame;
  readonly from: number;
  readonly years: number;
  readonly low: number;
  readonly spacing: number;
  /** The spacing's change a year, between walls that are not parallel. */
  readonly stretch: number;
  readonly cells: number;
  /** Whether `years` stops short of the slab's end, because no path stays between the walls that long. */
  readonly shortened: boolean;
}

export interface Mesh extends Layout {
  /** Even. */
  readonly steps: number;
}

export interface Resolution {
  /** The distance in log spot to put `density` cells in. */
  readonly spread: number;
  readonly density: number;
  /** A log spot to put on a node if no wall needs one. */
  readonly anchor: number;
  /** How many standard deviations out an event is too rare to matter. */
  readonly deviations: number;
  /** Whether paths may enter in the course of the slab, so that its end matters however narrow it is. */
  readonly entered: boolean;
}

const LEAST_SPREADS = 4;
/** In a corridor under this share of the spread, the fewest cells already give the value to rounding. */
const HAIRLINE = 0.01;
const SPARE_CELLS = 4;
/** The one-sided interpolation weights of the two edges must not overlap. */
const LEAST_CELLS = 12;
/** Steps are this much shorter than ideal, so that a bumped volatility still fits the same ones. */
const HEADROOM = 1.05;

/** The σ²Δt/Δx² at which three branches also match the third and fourth moments: 1/3 without drift. */
function idealRatio({ frame, spacing, stretch, years }: Layout, market: Interval): number {
  const drift = driftOf(market);
  const fastest = Math.max(Math.abs(drift - frame.lowSlope), Math.abs(drift - frame.highSlope));
  const peclet = (fastest * (spacing + (stretch * years) / 2)) / market.volatility ** 2;
  return 2 / (3 + Math.sqrt(9 + 4 * peclet ** 2));
}

/** The sum of σ²Δt/Δx² over all steps. */
function totalRatio({ spacing, stretch, years }: Layout, { volatility }: Interval): number {
  return (volatility ** 2 * years) / (spacing * (spacing + stretch * years));
}

/**
 * A whole number of steps has a mean ratio m under the ideal λ. Alternating m(1 ± u) with u² = λ/m − 1 makes
 * Σ m(λ − m) vanish over each pair, which restores the moments that the ideal step matches.
 */
export function unevenness(mesh: Mesh, market: Interval): number {
  const excess = (idealRatio(mesh, market) * mesh.steps) / totalRatio(mesh, market) - 1;
  return Math.sqrt(Math.max(0, Math.min(excess, 1)));
}

function betweenWalls(frame: Frame, from: number, end: number, market: Interval, resolution: Resolution) {
  const width = frame.high - frame.low;
  const taper = frame.highSlope - frame.lowSlope;
  // The chance of staying between two walls falls as exp(−π²s/2), where s = ∫σ²dt/width².
  const enough = (resolution.deviations ** 2 + 6) / Math.PI ** 2;
  const pace = market.volatility ** 2 - enough * width * taper;
  const lasting = pace > 0 ? (enough * width ** 2) / pace : Infinity;
  const shortened = !resolution.entered && lasting < end - from;
  const years = shortened ? lasting : end - from;
  const widest = Math.max(width, width + taper * years);
  const { density, spread } = resolution;
  const nearlyLinear = shortened && widest < HAIRLINE * spread;
  const cells = nearlyLinear ? LEAST_CELLS : density * Math.max(LEAST_SPREADS, Math.ceil(widest / spread));
  return { frame, from, years, low: frame.low, spacing: width / cells, stretch: taper / cells, cells, shortened };
}

function openEnded(frame: Frame, from: number, to: number, { spread, density, anchor }: Resolution) {
  const spacing = spread / density;
  const origin = (frame.lowWall ?? frame.highWall)?.at ?? anchor - frame.lowSlope * (to - from);
  let first = frame.lowWall ? 0 : Math.floor((frame.low - origin) / spacing) - SPARE_CELLS;
  let last = frame.highWall ? 0 : Math.ceil((frame.high - origin) / spacing) + SPARE_CELLS;
  if (frame.highWall) first = Math.min(first, -LEAST_CELLS);
  else last = Math.max(last, first + LEAST_CELLS);
  return {
    frame,
    from,
    years: to - from,
    low: origin + first * spacing,
    spacing,
    stretch: 0,
    cells: last - first,
    shortened: false,
  };
}

export function meshOf(frame: Frame, from: number, to: number, market: Interval, resolution: Resolution): Mesh {
  const nodes =
    frame.lowWall && frame.highWall
      ? betweenWalls(frame, from, to, market, resolution)
      : openEnded(frame, from, to, resolution);
  const pairs = Math.ceil((HEADROOM * totalRatio(nodes, market)) / (2 * idealRatio(nodes, market)));
  const { years, low, spacing, stretch, cells, shortened } = nodes;
  return { frame, from, years, low, spacing, stretch, cells, shortened, steps: 2 * Math.max(1, pairs) };
}
