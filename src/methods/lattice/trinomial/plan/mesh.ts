import { driftOf, type Interval } from '../../../../market/interval.ts';
import type { MeshSpan } from './span.ts';
import type { TrinomialSubinterval } from './subintervals.ts';

/** The spot nodes for one span. Positions are those at `from`. */
export interface TrinomialMesh {
  readonly span: MeshSpan;
  readonly from: number;
  readonly years: number;
  readonly low: number;
  readonly spacing: number;
  /** The spacing's change a year, between barriers that are not parallel. */
  readonly stretch: number;
  readonly cells: number;
  /** Whether `years` stops short of the subinterval's end, because no path survives in the corridor that long. */
  readonly shortened: boolean;
  /** Even. */
  readonly steps: number;
}

type MeshNodes = Omit<TrinomialMesh, 'steps'>;

export interface NodeSizing {
  /** Cells to a length scale. */
  readonly density: number;
  /** A log spot to put on a node if there is no barrier to align with. */
  readonly anchor: number;
  /** How many standard deviations out an event is too rare to matter. */
  readonly deviations: number;
}

/** A corridor has at least this many times `density` cells, which is `MIN_CELLS` at the lowest density. */
const MIN_LENGTH_SCALES_WIDE = 4;
/** In a corridor under this fraction of the length scale, `MIN_CELLS` already give the value to rounding. */
const NARROW_CORRIDOR = 0.01;
/** Added beyond an open boundary, so that interpolation within the domain has a centred stencil. */
const SPARE_CELLS = 4;
/** The one-sided interpolation weights at the two boundaries must not overlap. */
const MIN_CELLS = 12;
/** Steps are this much shorter than ideal, so that a bumped volatility can use the same number of them. */
const HEADROOM = 1.05;

/** The σ²Δt/Δx² at which three branches also match the third and fourth moments: 1/3 without drift. */
function idealRatio({ span, spacing, stretch, years }: MeshNodes, market: Interval): number {
  const drift = driftOf(market);
  const fastest = Math.max(Math.abs(drift - span.lowSlope), Math.abs(drift - span.highSlope));
  const peclet = (fastest * (spacing + (stretch * years) / 2)) / market.volatility ** 2;
  return 2 / (3 + Math.sqrt(9 + 4 * peclet ** 2));
}

/** The sum of σ²Δt/Δx² over all steps. */
function totalRatio({ spacing, stretch, years }: MeshNodes, { volatility }: Interval): number {
  return (volatility ** 2 * years) / (spacing * (spacing + stretch * years));
}

/**
 * A whole number of steps has a mean ratio m under the ideal λ. Alternating m(1 ± u) with u² = λ/m − 1 makes
 * Σ m(λ − m) vanish over each pair, which restores the moments that the ideal step matches.
 */
export function unevenness(mesh: TrinomialMesh, market: Interval): number {
  const excess = (idealRatio(mesh, market) * mesh.steps) / totalRatio(mesh, market) - 1;
  return Math.sqrt(Math.max(0, Math.min(excess, 1)));
}

function betweenBarriers(span: MeshSpan, part: TrinomialSubinterval, lengthScale: number, resolution: NodeSizing) {
  const { from, to: end, interval: market, recorded, nested } = part;
  const width = span.high - span.low;
  const taper = span.highSlope - span.lowSlope;
  // The chance of staying between two barriers falls as exp(−π²s/2), where s = ∫σ²dt/width².
  const enough = (resolution.deviations ** 2 + 6) / Math.PI ** 2;
  const decay = market.volatility ** 2 - enough * width * taper;
  const lasting = decay > 0 ? (enough * width ** 2) / decay : Infinity;
  // If paths may enter during the subinterval, it cannot be shortened however narrow the corridor.
  const entered = recorded && (!nested || span.lowBarrier?.kind === 'strike' || span.highBarrier?.kind === 'strike');
  const shortened = !entered && lasting < end - from;
  const years = shortened ? lasting : end - from;
  const widest = Math.max(width, width + taper * years);
  const { density } = resolution;
  const nearlyLinear = shortened && widest < NARROW_CORRIDOR * lengthScale;
  const cells = nearlyLinear ? MIN_CELLS : density * Math.max(MIN_LENGTH_SCALES_WIDE, Math.ceil(widest / lengthScale));
  return { span, from, years, low: span.low, spacing: width / cells, stretch: taper / cells, cells, shortened };
}

function openEnded(span: MeshSpan, from: number, to: number, lengthScale: number, { density, anchor }: NodeSizing) {
  const spacing = lengthScale / density;
  const origin = (span.lowBarrier ?? span.highBarrier)?.at ?? anchor - span.lowSlope * (to - from);
  let first = span.lowBarrier ? 0 : Math.floor((span.low - origin) / spacing) - SPARE_CELLS;
  let last = span.highBarrier ? 0 : Math.ceil((span.high - origin) / spacing) + SPARE_CELLS;
  if (span.highBarrier) first = Math.min(first, -MIN_CELLS);
  else last = Math.max(last, first + MIN_CELLS);
  const low = origin + first * spacing;
  return { span, from, years: to - from, low, spacing, stretch: 0, cells: last - first, shortened: false };
}

export function meshOf(span: MeshSpan, part: TrinomialSubinterval, lengthScale: number, resolution: NodeSizing) {
  const { from, to, interval: market } = part;
  const nodes =
    span.lowBarrier && span.highBarrier
      ? betweenBarriers(span, part, lengthScale, resolution)
      : openEnded(span, from, to, lengthScale, resolution);
  const pairs = Math.ceil((HEADROOM * totalRatio(nodes, market)) / (2 * idealRatio(nodes, market)));
  const { years, low, spacing, stretch, cells, shortened } = nodes;
  return { span, from, years, low, spacing, stretch, cells, shortened, steps: 2 * Math.max(1, pairs) };
}
