import { type ContinuousBarrier, barriersOf } from '../../../../contract/states.ts';
import { crossingTimes, lowerAt, logLevelAt, type StateInterval, upperAt } from '../../../../contract/timeline.ts';
import { driftOf, type Interval } from '../../../../market/interval.ts';
import type { MeshBarrier, MovingLevel } from './span.ts';
import type { PathDomain } from './domain.ts';

/** A part of one interval that is solved on one mesh. It depends on the unbumped market alone. */
export interface TrinomialSubinterval {
  readonly interval: StateInterval;
  readonly from: number;
  readonly to: number;
  /** At `from`. */
  readonly domain: PathDomain;
  /** The length scale in log spot near a discontinuity or kink, of the order of σ√t. A mesh has `density` cells in it. */
  readonly lengthScale: number;
  /** The longest length scale that drift and discounting allow anywhere. */
  readonly coarsest: number;
  /** The velocity of a mesh that ends on no barrier. */
  readonly freeVelocity: number;
  /** The strike of an American payoff that is discontinuous there, unless it lies beyond a barrier. */
  readonly strike: MeshBarrier | undefined;
  /** Whether the holder may exercise between nodes, so that there is an exercise boundary to resolve. */
  readonly hasExerciseBoundary: boolean;
  /** Whether another state takes its boundary values from this one. */
  readonly recorded: boolean;
  /** Whether that state has all of this one's barriers, so that no path enters from beyond them. */
  readonly nested: boolean;
}

export interface CuttingRules extends Pick<TrinomialSubinterval, 'hasExerciseBoundary' | 'nested'> {
  /** How many times the spacing halves towards the interval's end, where an exercise boundary moves fastest. */
  readonly grading: number;
  /** The length scale over the interval's own standard deviation. */
  readonly coarsening: number;
  /** The log strike, if grids must be able to end on it. */
  readonly strike: number | undefined;
  /** Other states' barriers that lead to this one. No mesh ends on them, but the values along them are recorded. */
  readonly recorded: readonly ContinuousBarrier[];
}

/** Drift makes a boundary layer σ²/|drift| thick at a barrier. The length scale is at most this many, to resolve it. */
const LAYERS = 1.5;
/** Standard deviations of drift relative to a barrier, over which a subinterval is bisected to keep its mesh narrow. */
const MAX_DRIFT = 3;
/** Up to this many standard deviations of drift a mesh stands still, which saves recomputing the payoff each step. */
const STILL_DRIFT = 1.5;
/** The spot, exp(x), itself has a length scale of 1 in log spot, which a mesh must resolve at any volatility. */
const MAX_LENGTH_SCALE = 1.5;
/** Halving the spacing takes eight times the work a year, so each graded part covers an eighth of the time. */
const GRADING_FRACTION = 1 / 8;

export function barriersAt(interval: StateInterval, time: number): { lower?: MeshBarrier; upper?: MeshBarrier } {
  const { lower, upper } = interval;
  return {
    lower: lower && { at: lowerAt(interval, time), slope: lower.slope, kind: 'lower' },
    upper: upper && { at: upperAt(interval, time), slope: upper.slope, kind: 'upper' },
  };
}

/** Subintervals are cut where a barrier crosses the strike, so any time inside one gives the same result. */
function strikeBarrier(interval: StateInterval, time: number, strike: number | undefined): MeshBarrier | undefined {
  const inside = strike !== undefined && lowerAt(interval, time) < strike && strike < upperAt(interval, time);
  return inside ? { at: strike, slope: 0, kind: 'strike' } : undefined;
}

/** Whether paths can reach a barrier within `years`. */
export function meets(domain: PathDomain, interval: Interval, years: number, { at, slope }: MovingLevel): boolean {
  const { low, high } = domain.swept(interval, years, slope);
  return low <= at && at <= high;
}

/** Between converging barriers, the wide end sets the cell count and the narrow end then forces tiny time steps. */
function tapersTooFast(barriers: readonly MeshBarrier[], years: number, variance: number): boolean {
  return barriers.some((barrier, index) => {
    if (index === 0) return false;
    const start = Math.abs(barrier.at - barriers[index - 1].at);
    const taper = barrier.slope - barriers[index - 1].slope;
    const end = Math.abs(barrier.at - barriers[index - 1].at + taper * years);
    const widest = Math.max(start, end);
    return widest > 2 * Math.min(start, end) && widest * Math.abs(taper) > variance;
  });
}

function crossings(interval: StateInterval, { strike, recorded }: CuttingRules): number[] {
  if (strike === undefined) return [];
  return crossingTimes([...barriersOf(interval), ...recorded], interval, strike)
    .filter((time) => time > interval.from && time < interval.to)
    .sort((a, b) => a - b);
}

function graded(subinterval: TrinomialSubinterval, grading: number): TrinomialSubinterval[] {
  const middle = subinterval.to - (subinterval.to - subinterval.from) * GRADING_FRACTION;
  if (grading === 0 || middle === subinterval.to) return [subinterval];
  const domain = subinterval.domain.after(subinterval.interval, middle - subinterval.from);
  const finer = { ...subinterval, from: middle, domain, lengthScale: subinterval.lengthScale / 2 };
  return [{ ...subinterval, to: middle }, ...graded(finer, grading - 1)];
}

/**
 * Cuts an interval into subintervals, earliest first. Most need one. Under a strong drift the interval is bisected
 * until each part reaches no barrier, so that its mesh can move with the drift, or is short enough for a narrow mesh.
 */
export function cutSubintervals(
  interval: StateInterval,
  start: PathDomain,
  rules: CuttingRules,
): TrinomialSubinterval[] {
  const { hasExerciseBoundary, grading, recorded } = rules;
  const { volatility, rate } = interval;
  const variance = volatility ** 2;
  const drift = driftOf(interval);
  const subintervals: TrinomialSubinterval[] = [];
  const cut = (from: number, to: number): void => {
    const domain = from === interval.from ? start : start.after(interval, from - interval.from);
    const years = to - from;
    const lengthScale = volatility * Math.sqrt(years);
    const middle = (from + to) / 2;
    const strike = strikeBarrier(interval, middle, rules.strike);
    const { lower, upper } = barriersAt(interval, from);
    const barriers = [lower, strike, upper].filter(
      (barrier): barrier is MeshBarrier => !!barrier && meets(domain, interval, years, barrier),
    );
    const recordedBarriers = recorded.filter((barrier) =>
      meets(domain, interval, years, { ...barrier, at: logLevelAt(barrier, interval, from) }),
    );
    const drifts = [...barriers, ...recordedBarriers].map(({ slope }) => Math.abs(drift - slope));
    const relativeDrift = Math.max(0, ...drifts);
    const still = Math.abs(drift) * years <= STILL_DRIFT * lengthScale;
    const tooLong =
      relativeDrift * years > MAX_DRIFT * Math.sqrt(domain.variance + variance * years) ||
      tapersTooFast(barriers, years, variance) ||
      (hasExerciseBoundary && from === 0 && !still);
    if (tooLong && from < middle && middle < to) {
      cut(from, middle);
      cut(middle, to);
      return;
    }
    const discounting = volatility / Math.sqrt(Math.abs(rate));
    // A boundary layer at an exercise boundary hardly affects the price if it is far thinner than the paths' spread.
    const thinnest = Math.max(lengthScale / 4, Math.sqrt(domain.variance) / 100);
    const exerciseLayer = hasExerciseBoundary ? Math.max((LAYERS * variance) / Math.abs(drift), thinnest) : Infinity;
    const coarsest = Math.min(MAX_LENGTH_SCALE, (LAYERS * variance) / relativeDrift, discounting, exerciseLayer);
    subintervals.push({
      interval,
      from,
      to,
      domain,
      lengthScale: rules.coarsening * lengthScale,
      coarsest,
      freeVelocity: still ? 0 : drift,
      strike,
      hasExerciseBoundary,
      recorded: recorded.length > 0,
      nested: rules.nested,
    });
  };
  let from = interval.from;
  for (const to of [...crossings(interval, rules), interval.to]) {
    cut(from, to);
    from = to;
  }
  if (grading > 0) subintervals.push(...graded(subintervals.splice(-1)[0], grading));
  return subintervals;
}
