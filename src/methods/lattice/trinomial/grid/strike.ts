// An American digital or asset-or-nothing option kinks at its strike for as long as the holder exercises on touching
// it. The strike is then a wall, with a grid on either side.
import { largestRebate, type Timeline } from '../../../../contract/timeline.ts';
import type { Exercise } from '../values/exercise.ts';
import { coverOf } from './cover.ts';
import type { Wall } from './frame.ts';
import { type Profile, valueAt } from '../values/profile.ts';
import { meets, type Slab } from '../plan/slabs.ts';
import { type SlabSetting, solveSlab } from './solve-slab.ts';
import { SPOILT_CELLS } from './patches.ts';

const ROUNDING = 1e-12;
/** Where exercise at the strike is in doubt, it is decided anew about this often. */
const STEPS_A_DECISION = 32;
/** A stretch in which the decision changes is halved down to this many steps. Fewer would not damp its projection. */
const LEAST_STEPS = 2;

/** Whether nothing that comes later can be worth more than the payoff at the strike. */
export function alwaysExercisesAtStrike(timeline: Timeline, exercise: Exercise, strike: number): boolean {
  const [{ intervals }, rebate] = [timeline, largestRebate(timeline)];
  const growsWithSpot = exercise.shape.shares > 0 && exercise.to === Infinity;
  if (growsWithSpot) return rebate === 0 && intervals.every(({ dividendYield }) => dividendYield >= 0);
  return rebate <= exercise.shape.valueAt(strike) && intervals.every(({ rate }) => rate >= 0);
}

/** Whether diffusion would now take the value at the strike under the payoff. `nudge` is a short step in log spot. */
function exercisesAtStrike(profile: Profile, exercise: Exercise, strike: number, nudge: number): boolean {
  const around = valueAt(profile, strike - nudge) + valueAt(profile, strike + nudge);
  return around <= 2 * (1 + ROUNDING) * exercise.shape.valueAt(strike);
}

/**
 * Solves a slab in which a negative rate or a large rebate may make holding on at the strike the better choice. Each
 * short stretch is solved with the strike as a wall or without it, whichever is still right at the stretch's start.
 */
export function solveInDoubt(
  ending: Profile,
  slab: Slab,
  setting: SlabSetting,
  strike: { wall: Wall; exercise: Exercise },
): Profile {
  const { wall, exercise } = strike;
  const spacing = Math.min(slab.spread, slab.coarsest) / setting.density;
  const stepYears = (spacing / slab.interval.volatility) ** 2 / 3;
  const touches = (profile: Profile) => exercisesAtStrike(profile, exercise, wall.at, 1e-3 * spacing);
  // A stretch may be only a few steps long, and then its grid must reach further than its paths do.
  const reach = slab.reach.widened(SPOILT_CELLS * spacing);
  const cross = (profile: Profile, from: number, to: number): Profile => {
    const stretch = { ...slab, from, to, reach: reach.after(slab.interval, from - slab.from) };
    const touching = touches(profile);
    const solved = solveSlab(profile, coverOf(stretch, touching ? wall : undefined), setting);
    const stillRight = touching
      ? touches(solved)
      : valueAt(solved, wall.at) >= (1 - ROUNDING) * exercise.shape.valueAt(wall.at);
    if (stillRight) return solved;
    if (to - from < 2 * LEAST_STEPS * stepYears)
      return touching ? solved : solveSlab(profile, coverOf(stretch, wall), setting);
    const middle = (from + to) / 2;
    return cross(cross(profile, middle, to), from, middle);
  };
  const years = slab.to - slab.from;
  if (!meets(slab.reach, slab.interval, years, wall)) return solveSlab(ending, coverOf(slab, wall), setting);
  const steps = years / stepYears;
  const parts = Math.ceil(Math.max(Math.min(setting.density, steps / (2 * LEAST_STEPS)), steps / STEPS_A_DECISION));
  const timeAt = (part: number) => (part === parts ? slab.to : slab.from + (years * part) / parts);
  let profile = ending;
  for (let part = parts; part > 0; part--) profile = cross(profile, timeAt(part - 1), timeAt(part));
  return profile;
}
