import { type ContinuousBarrier, barriersOf } from '../../../../contract/states.ts';
import { crossingTimes, lowerAt, logLevelAt, type StateInterval, upperAt } from '../../../../contract/timeline.ts';
import { driftOf, type Interval } from '../../../../market/interval.ts';
import type { Wall } from '../grid/frame.ts';
import type { Reach } from './reach.ts';

/** A stretch of one interval that is solved on one grid. It depends on the unbumped market alone. */
export interface Slab {
  readonly interval: StateInterval;
  readonly from: number;
  readonly to: number;
  /** At `from`. */
  readonly reach: Reach;
  /** The distance in log spot over which the value bends near a jump or kink; a grid has `density` cells in it. */
  readonly spread: number;
  /** The longest that drift and discounting allow that distance to be, anywhere. */
  readonly coarsest: number;
  /** Of a grid that ends on no wall. */
  readonly freeVelocity: number;
  /** Of an American payoff that jumps there, unless it lies beyond a barrier. */
  readonly strike: Wall | undefined;
  readonly hasFronts: boolean;
  /** Whether its values are read along another state's lines. */
  readonly traced: boolean;
  /** Whether that state has all of this one's barriers, so that no path enters which they would have stopped. */
  readonly nested: boolean;
}

export interface SlabRules {
  /** Whether the holder may exercise between nodes, so that there is an exercise boundary to resolve. */
  readonly hasFronts: boolean;
  /** How many times the spacing halves towards the interval's end, where an exercise boundary moves fastest. */
  readonly grading: number;
  /** The log strike, if grids must be able to end on it. */
  readonly strike: number | undefined;
  /** Lines that end no grid, though it must resolve the values along them. */
  readonly traced: readonly ContinuousBarrier[];
  readonly nested: boolean;
}

/** Beside a wall, drift makes a layer σ²/|drift| thick. The spread may be this many of those. */
const LAYERS = 1.5;
/** A slab is halved while paths drift past a wall by more than this many standard deviations. */
const MOST_DRIFT = 3;
/** Up to this many standard deviations of drift a grid stands still, which spares moving the payoff under it. */
const STILL_DRIFT = 1.5;
/** The spot itself bends over about one unit of log spot. */
const WIDEST_SPREAD = 1.5;
/** Each halving of the spacing covers an eighth of the time, and so costs the same. */
const GRADING_SHARE = 1 / 8;

export function wallsAt(interval: StateInterval, time: number): { lower?: Wall; upper?: Wall } {
  const { lower, upper } = interval;
  return {
    lower: lower && { at: lowerAt(interval, time), slope: lower.slope, kind: 'lower' },
    upper: upper && { at: upperAt(interval, time), slope: upper.slope, kind: 'upper' },
  };
}

/** Slabs are cut where a barrier crosses the strike, so any time inside one will do. */
function strikeWall(interval: StateInterval, time: number, strike: number | undefined): Wall | undefined {
  const inside = strike !== undefined && lowerAt(interval, time) < strike && strike < upperAt(interval, time);
  return inside ? { at: strike, slope: 0, kind: 'strike' } : undefined;
}

/** Whether paths come near a wall within `years`. */
export function meets(reach: Reach, interval: Interval, years: number, { at, slope }: Omit<Wall, 'kind'>): boolean {
  const { low, high } = reach.swept(interval, years, slope);
  return low <= at && at <= high;
}

/** A grid between two walls has the cells that the wide end needs, and pays for them at the narrow end. */
function tapersTooFast(walls: readonly Wall[], years: number, variance: number): boolean {
  return walls.some((wall, index) => {
    if (index === 0) return false;
    const start = Math.abs(wall.at - walls[index - 1].at);
    const taper = wall.slope - walls[index - 1].slope;
    const end = Math.abs(wall.at - walls[index - 1].at + taper * years);
    const widest = Math.max(start, end);
    return widest > 2 * Math.min(start, end) && widest * Math.abs(taper) > variance;
  });
}

function crossings(interval: StateInterval, { strike, traced }: SlabRules): number[] {
  if (strike === undefined) return [];
  return crossingTimes([...barriersOf(interval), ...traced], interval, strike)
    .filter((time) => time > interval.from && time < interval.to)
    .sort((a, b) => a - b);
}

function graded(slab: Slab, grading: number): Slab[] {
  const middle = slab.to - (slab.to - slab.from) * GRADING_SHARE;
  if (grading === 0 || middle === slab.to) return [slab];
  const reach = slab.reach.after(slab.interval, middle - slab.from);
  const finer = { ...slab, from: middle, reach, spread: slab.spread / 2 };
  return [{ ...slab, to: middle }, ...graded(finer, grading - 1)];
}

/**
 * Cuts an interval into slabs, earliest first. Most need one. Under a strong drift, time is halved until each slab
 * either sees no wall, and can move with the drift, or is short enough for its grid to stay narrow.
 */
export function cutSlabs(interval: StateInterval, start: Reach, rules: SlabRules): Slab[] {
  const { hasFronts, grading, traced } = rules;
  const { volatility, rate } = interval;
  const variance = volatility ** 2;
  const drift = driftOf(interval);
  const slabs: Slab[] = [];
  const cut = (from: number, to: number): void => {
    const reach = from === interval.from ? start : start.after(interval, from - interval.from);
    const years = to - from;
    const spread = volatility * Math.sqrt(years);
    const middle = (from + to) / 2;
    const strike = strikeWall(interval, middle, rules.strike);
    const { lower, upper } = wallsAt(interval, from);
    const walls = [lower, strike, upper].filter((wall): wall is Wall => !!wall && meets(reach, interval, years, wall));
    const lines = traced.filter((line) =>
      meets(reach, interval, years, { ...line, at: logLevelAt(line, interval, from) }),
    );
    const wallDrift = [...walls, ...lines].reduce((most, { slope }) => Math.max(most, Math.abs(drift - slope)), 0);
    const still = Math.abs(drift) * years <= STILL_DRIFT * spread;
    const tooLong =
      wallDrift * years > MOST_DRIFT * Math.sqrt(reach.variance + variance * years) ||
      tapersTooFast(walls, years, variance) ||
      (hasFronts && from === 0 && !still);
    if (tooLong && from < middle && middle < to) {
      cut(from, middle);
      cut(middle, to);
      return;
    }
    const discounting = volatility / Math.sqrt(Math.abs(rate));
    // Beside an exercise boundary, a layer far thinner than the paths are spread hardly weighs.
    const thinnest = Math.max(spread / 4, Math.sqrt(reach.variance) / 100);
    const frontLayer = hasFronts ? Math.max((LAYERS * variance) / Math.abs(drift), thinnest) : Infinity;
    const coarsest = Math.min(WIDEST_SPREAD, (LAYERS * variance) / wallDrift, discounting, frontLayer);
    slabs.push({
      interval,
      from,
      to,
      reach,
      spread,
      coarsest,
      freeVelocity: still ? 0 : drift,
      strike,
      hasFronts,
      traced: traced.length > 0,
      nested: rules.nested,
    });
  };
  let from = interval.from;
  for (const to of [...crossings(interval, rules), interval.to]) {
    cut(from, to);
    from = to;
  }
  return grading > 0 ? [...slabs.slice(0, -1), ...graded(slabs[slabs.length - 1], grading)] : slabs;
}
