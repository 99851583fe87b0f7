// The bound on each Greek at one spot, from the levels under the market and under each bump.
import type { Greeks } from '../../../api/answer.ts';
import type { Greek } from '../../../api/request.ts';
import { greekTarget, greekTolerance, mapGreeks, type GreekScales, greekScalesOf } from '../../greeks/bounds.ts';
import { greeksFrom, PARAMETER_OF } from '../../greeks/bumps.ts';
import { boundaryError, curvatureJump, errorOf, finestOf, roundingOf, type Series } from './errors.ts';
import type { Put } from './put.ts';
import type { Reading } from './solver.ts';
import type { AmericanTask } from './task.ts';

export interface BoundedGreeks {
  readonly greeks: Greeks;
  readonly greekErrors: Greeks;
  /** What keeps a bound from its aim that a higher level may cure: the levels' differences, or the boundary's place. */
  readonly doubt?: 'levels' | 'side';
}

/** The share of its aim that a bound leaves for kinks and rounding. */
const SPARE = 0.2;
/** Levels can all miss the same small feature, so no bound on a held option's Greek is under this share of its aim. */
const LEAST_BOUND_SHARE = 0.05;
/** The jump is taken at the spot, and the boundary is only near it. */
const JUMP_MARGIN = 1.1;

/** The finest readings on either side of a Greek's parameter, and how far that is moved. */
function pairFor(greek: Greek, { bumps }: AmericanTask, bumped: readonly Series[]) {
  const parameter = PARAMETER_OF[greek];
  if (!parameter) return undefined;
  const first = bumps.findIndex((bump) => bump[parameter] !== 0);
  return {
    size: bumps[first][parameter],
    up: finestOf(bumped[first]),
    down: finestOf(bumped[first + 1]),
  };
}

type Pair = ReturnType<typeof pairFor>;

/**
 * The gap between the two one-sided differences spans a kink between the bumps. It counts twice for rho at a rate and
 * yield of 0, where the gap grows with the bump, like one over its logarithm.
 */
function kinkOf(greek: Greek, base: Reading, pair: Pair): number {
  if (!pair || PARAMETER_OF[greek] === 'volatility') return 0;
  return (2 * Math.abs(pair.up.price + pair.down.price - 2 * base.price)) / pair.size;
}

/** What the Greek would change by if the spot were across the boundary, where it or a bump of it may be. */
function acrossBoundary(greek: Greek, { option }: AmericanTask, put: Put, spot: number, base: Series, pair: Pair) {
  const [{ clearance }, misplaced] = [finestOf(base), boundaryError(put, base)];
  const moved = pair ? Math.max(Math.abs(pair.up.clearance - clearance), Math.abs(pair.down.clearance - clearance)) : 0;
  if (!(Math.abs(clearance) < misplaced + moved && moved < Infinity)) return 0;
  // The time value is half the jump times the clearance squared, and the Greek's variable changes that at this speed.
  const speed = pair ? moved / pair.size : greek === 'theta' ? put.spread / option.maturity : 1 / spot;
  const second =
    greek === 'gamma' || greek === 'vanna' ? 1 / spot : greek === 'volga' ? speed : 2 * misplaced + moved / 2;
  return JUMP_MARGIN * curvatureJump(option, put, spot) * speed * second;
}

/** How much a difference magnifies the price's bound on rounding. Most of that is the same on both sides of a bump. */
const noiseGain = (greek: Greek, size: number, units: GreekScales): number =>
  (greek === 'volga' ? 4 / size : greek === 'vanna' ? 2 * units.delta : 1) / (8 * size);

export function boundedGreeks(task: AmericanTask, put: Put, spot: number, series: readonly Series[]): BoundedGreeks {
  const [base, ...bumped] = series;
  const byLevel = base.map(({ price, delta, gamma, theta }, level) => {
    const changes = bumped.map((each) => ({ price: each[level].price - price, delta: each[level].delta - delta }));
    return greeksFrom({ delta, gamma, theta, changes }, task.bumps, task.greeks);
  });
  const [greeks, fine] = [finestOf(byLevel), finestOf(base)];
  const [units, tolerance] = [
    greekScalesOf(task.option, spot),
    greekTolerance(task.timeline, task.tolerance, fine.price),
  ];
  const rounding = roundingOf(task.option, put, spot, fine.price);
  const held = fine.clearance > 0;
  let doubt: BoundedGreeks['doubt'];
  const greekErrors = mapGreeks(greeks, (value, greek) => {
    const pair = pairFor(greek, task, bumped);
    const aim = greekTarget(greek, value, units[greek], tolerance);
    const levels = errorOf(byLevel, (each) => each[greek] ?? 0);
    const across = acrossBoundary(greek, task, put, spot, base, pair);
    if (!(levels + across <= (1 - SPARE) * aim) && doubt !== 'levels') doubt = across > 0 ? 'side' : 'levels';
    const noise = rounding * (held && pair ? noiseGain(greek, pair.size, units) : units[greek]);
    const least = held ? LEAST_BOUND_SHARE * aim : 0;
    return Math.max(levels, least) + across + kinkOf(greek, fine, pair) + noise;
  });
  return { greeks, greekErrors, doubt };
}
