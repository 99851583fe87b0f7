// The bound on each Greek at one spot, from the levels under the market and under each bump.
import type { Greeks } from '../../../api/answer.ts';
import { greekTarget, greekTolerance, greekScalesOf } from '../../greeks/bounds.ts';
import { changeAmong, type Difference, greeksFrom } from '../../greeks/differences.ts';
import { changeBetween } from '../../valuation.ts';
import { boundaryError, curvatureJump, errorOf, finestOf, roundingOf } from './errors.ts';
import type { Put } from './put.ts';
import type { Series } from './solver.ts';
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

/** What the Greek would change by if the spot were across the boundary, where it or a bump of it may be. */
function acrossBoundary(
  { greek, size, terms }: Difference,
  { option, bumps }: AmericanTask,
  put: Put,
  spot: number,
  [base, ...bumped]: readonly Series[],
) {
  const [{ clearance }, boundaryShift] = [finestOf(base), boundaryError(put, base)];
  let moved = 0;
  bumps.forEach((bump, at) => {
    if (terms.some((term) => term.bump.equals(bump)))
      moved = Math.max(moved, Math.abs(finestOf(bumped[at]).clearance - clearance));
  });
  if (!(Math.abs(clearance) < boundaryShift + moved && moved < Infinity)) return 0;
  // The time value is half the jump times the clearance squared, and the Greek's variable changes that at this speed.
  const speed = size ? moved / size.steps[0] : greek === 'theta' ? put.deviation / option.maturity : 1 / spot;
  const second =
    greek === 'gamma' || greek === 'vanna' ? 1 / spot : greek === 'volga' ? speed : 2 * boundaryShift + moved / 2;
  return JUMP_MARGIN * curvatureJump(option, put, spot) * speed * second;
}

/** The part of the price's bound on rounding that differs between the two sides of a bump. */
const UNSHARED_ROUNDING = 1 / 8;

export function boundedGreeks(task: AmericanTask, put: Put, spot: number, series: readonly Series[]): LevelGreeks {
  const [base, ...bumped] = series;
  const changesAt = (level: number) => bumped.map((each) => changeBetween(base[level], each[level]));
  const changesByLevel = base.map((_, level) => changeAmong(task.bumps, changesAt(level)));
  const byLevel = base.map((own, level) => greeksFrom(task.differences, own, changesByLevel[level]));
  const [greeks, fine] = [finestOf(byLevel), finestOf(base)];
  const scales = greekScalesOf(task.option, spot);
  const tolerance = greekTolerance(task.timeline, task.tolerance, fine.price);
  const rounding = roundingOf(task.option, put, spot, fine.price);
  const held = fine.clearance > 0;
  let unresolved: LevelGreeks['unresolved'];
  const greekErrors: Greeks = {};
  for (const difference of task.differences) {
    const [{ greek }, value = 0] = [difference, greeks[difference.greek]];
    const target = greekTarget(greek, value, scales[greek], tolerance);
    const levels = errorOf(byLevel, (each) => each[greek] ?? 0);
    const across = acrossBoundary(difference, task, put, spot, series);
    if (!(levels + across <= (1 - SPARE_FRACTION) * target) && unresolved !== 'levels')
      unresolved = across > 0 ? 'side' : 'levels';
    const noise =
      rounding * (held && difference.size ? UNSHARED_ROUNDING * difference.noise(1, 2 * scales.delta) : scales[greek]);
    const minError = held ? MIN_BOUND_FRACTION * target : 0;
    const bias = difference.bias(value, held ? scales[greek] * fine.price : 0, finestOf(changesByLevel));
    greekErrors[greek] = Math.max(levels, minError) + across + bias + noise;
  }
  return { greeks, greekErrors, unresolved };
}
