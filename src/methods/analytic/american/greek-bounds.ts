// The bound on each Greek at one spot, from the levels under the market and under each bump.
import type { Greeks } from '../../../api/answer.ts';
import type { Greek } from '../../../api/request.ts';
import { greekTarget, greekTolerance, mapGreeks, type GreekScales, greekScalesOf } from '../../greeks/bounds.ts';
import { greeksFrom, PARAMETER_OF } from '../../greeks/bumps.ts';
import { boundaryError, curvatureJump, errorOf, finestOf, roundingOf } from './errors.ts';
import type { Put } from './put.ts';
import type { LevelValuation, Series } from './solver.ts';
import type { AmericanTask } from './task.ts';

export interface LevelGreeks {
  readonly greeks: Greeks;
  readonly greekErrors: Greeks;
  /** What a higher level may yet cure: convergence, or doubt about the spot's side of the boundary. */
  readonly unresolved?: 'levels' | 'side';
}

/** The fraction of its target that a bound leaves for kinks and rounding. */
const SPARE_FRACTION = 0.2;
/** An empirical floor on a held option's bound, as a fraction of the target: all levels can miss the same bend. */
const MIN_BOUND_FRACTION = 0.05;
/** A margin on the jump in gamma, which is computed at the spot and not at the boundary beside it. */
const JUMP_MARGIN = 1.1;

/** The finest valuations on either side of a Greek's parameter, and how far that is moved. */
function pairFor(greek: Greek, { bumps }: AmericanTask, bumped: readonly Series[]) {
  const parameter = PARAMETER_OF[greek];
  if (!parameter) return undefined;
  const first = bumps.findIndex((bump) => bump[parameter] !== 0);
  return { size: bumps[first][parameter], up: finestOf(bumped[first]), down: finestOf(bumped[first + 1]) };
}

type BumpPair = ReturnType<typeof pairFor>;

/**
 * The gap between the two one-sided differences spans a kink between the bumps. It counts twice for rho at a rate and
 * yield of 0, where the gap grows with the bump, like one over its logarithm.
 */
function kinkOf(greek: Greek, base: LevelValuation, pair: BumpPair): number {
  if (!pair || PARAMETER_OF[greek] === 'volatility') return 0;
  return (2 * Math.abs(pair.up.price + pair.down.price - 2 * base.price)) / pair.size;
}

/** What the Greek would change by if the spot were across the boundary, where it or a bump of it may be. */
function acrossBoundary(greek: Greek, { option }: AmericanTask, put: Put, spot: number, base: Series, pair: BumpPair) {
  const [{ clearance }, boundaryShift] = [finestOf(base), boundaryError(put, base)];
  const moved = pair ? Math.max(Math.abs(pair.up.clearance - clearance), Math.abs(pair.down.clearance - clearance)) : 0;
  if (!(Math.abs(clearance) < boundaryShift + moved && moved < Infinity)) return 0;
  // The time value is half the jump times the clearance squared, and the Greek's variable changes that at this speed.
  const speed = pair ? moved / pair.size : greek === 'theta' ? put.deviation / option.maturity : 1 / spot;
  const second =
    greek === 'gamma' || greek === 'vanna' ? 1 / spot : greek === 'volga' ? speed : 2 * boundaryShift + moved / 2;
  return JUMP_MARGIN * curvatureJump(option, put, spot) * speed * second;
}

/** How much a difference magnifies the price's bound on rounding. Most of that is the same on both sides of a bump. */
const noiseGain = (greek: Greek, size: number, units: GreekScales): number =>
  (greek === 'volga' ? 4 / size : greek === 'vanna' ? 2 * units.delta : 1) / (8 * size);

export function boundedGreeks(task: AmericanTask, put: Put, spot: number, series: readonly Series[]): LevelGreeks {
  const [base, ...bumped] = series;
  const byLevel = base.map(({ price, delta, gamma, theta }, level) => {
    const changes = bumped.map((each) => ({ price: each[level].price - price, delta: each[level].delta - delta }));
    return greeksFrom({ delta, gamma, theta, changes }, task.bumps, task.greeks);
  });
  const [greeks, fine] = [finestOf(byLevel), finestOf(base)];
  const units = greekScalesOf(task.option, spot);
  const tolerance = greekTolerance(task.timeline, task.tolerance, fine.price);
  const rounding = roundingOf(task.option, put, spot, fine.price);
  const held = fine.clearance > 0;
  let unresolved: LevelGreeks['unresolved'];
  const greekErrors = mapGreeks(greeks, (value, greek) => {
    const pair = pairFor(greek, task, bumped);
    const target = greekTarget(greek, value, units[greek], tolerance);
    const levels = errorOf(byLevel, (each) => each[greek] ?? 0);
    const across = acrossBoundary(greek, task, put, spot, base, pair);
    if (!(levels + across <= (1 - SPARE_FRACTION) * target) && unresolved !== 'levels')
      unresolved = across > 0 ? 'side' : 'levels';
    const noise = rounding * (held && pair ? noiseGain(greek, pair.size, units) : units[greek]);
    const minError = held ? MIN_BOUND_FRACTION * target : 0;
    return Math.max(levels, minError) + across + kinkOf(greek, fine, pair) + noise;
  });
  return { greeks, greekErrors, unresolved };
}
