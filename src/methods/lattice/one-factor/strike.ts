// An American digital or asset-or-nothing option kinks at its strike for as long as the holder exercises on touching
// it. The strike is then a wall, with a grid on either side.
import type { Timeline } from '../../../contract/timeline.ts';
import type { Exercise } from './exercise.ts';
import { pieceAt, type Profile } from './profile.ts';

const ROUNDING = 1e-10;

/** Whether nothing that comes later can be worth more than the payoff at the strike. */
export function alwaysExercisesAtStrike({ intervals, rebate }: Timeline, exercise: Exercise, strike: number): boolean {
  const growsWithSpot = exercise.shape.shares > 0 && exercise.to === Infinity;
  if (growsWithSpot) return rebate.amount === 0 && intervals.every(({ dividendYield }) => dividendYield >= 0);
  return rebate.amount <= exercise.shape.valueAt(strike) && intervals.every(({ rate }) => rate >= 0);
}

/** Whether diffusion would now take the value at the strike under the payoff. `nudge` is a short step in log spot. */
export function exercisesAtStrike(profile: Profile, exercise: Exercise, strike: number, nudge: number): boolean {
  const below = pieceAt(profile, strike, true).shape;
  const above = pieceAt(profile, strike).shape;
  const paid = exercise.shape.valueAt(strike);
  const sum = below.valueAt(strike) + above.valueAt(strike);
  if (Math.abs(sum - 2 * paid) > ROUNDING * paid) return sum < 2 * paid;
  return below.valueAt(strike - nudge) + above.valueAt(strike + nudge) <= sum;
}
