import { linearPiece, payoffAt } from '../../../contract/payoff.ts';
import type { Warning } from '../../../contract/schemas/answer.ts';
import { shifted, type Timeline } from '../../../contract/timeline.ts';
import type { Change, Solution, Task } from '../../method.ts';
import { type Outline, WORK_LIMIT } from './effort.ts';
import { Ladder } from './ladder.ts';
import type { Reading } from './reading.ts';

/** Grids that are refined only for the sake of gamma stop at this many node steps. */
const SLOPE_WORK_LIMIT = 2e7;
const LEAST_BUMP_DENSITY = 6;
/** Gamma draws a warning if it may be off by this share of itself, and by more than the tolerance implies. */
const DOUBTFUL_GAMMA = 0.02;

interface Slopes {
  readonly reading: Reading;
  readonly gammaError: number;
}

/** No contract is worth less than nothing, nor an American one less than exercising it. */
function leastPrice({ exercise, knock, payoff }: Timeline, spot: number): number {
  return exercise === 'american' && knock === 'out' ? payoffAt(linearPiece(payoff), spot) : 0;
}

function changeOf(base: Reading, bumped: Reading): Change {
  const [from, to] = [base.continued ?? base, bumped.continued ?? bumped];
  return { price: to.price - from.price, delta: to.delta - from.delta };
}

/** Climbs on while gamma is unsettled. On a very fine grid rounding takes over, so each spot keeps its best. */
function settleSlopes(ladder: Ladder, allowed: readonly number[], wanted: boolean): Slopes[] {
  const latest = () =>
    ladder.finest.valuations.map((reading, index) => ({ reading, gammaError: ladder.gammaError(index) }));
  let best = latest();
  while (
    wanted &&
    best.some(({ gammaError }, index) => gammaError > allowed[index]) &&
    ladder.canClimb(SLOPE_WORK_LIMIT)
  ) {
    ladder.climb();
    const earlier = best;
    best = latest().map((slopes, index) => (slopes.gammaError < earlier[index].gammaError ? slopes : earlier[index]));
  }
  return best;
}

function gammaWarnings({ reading, gammaError }: Slopes, allowed: number): Warning[] {
  if (gammaError <= Math.max(allowed, DOUBTFUL_GAMMA * Math.abs(reading.gamma))) return [];
  const message = `Gamma did not settle, and may be off by ${gammaError.toPrecision(2)}; theta follows from it.`;
  return [{ code: 'gamma-unsettled', message }];
}

/** Refines until every spot's error bound meets the tolerance, or the work limit stops it. */
export function refine(task: Task<'lattice'>, outline: Outline, spots: readonly number[]): Solution[] {
  const { tolerance } = outline;
  const ladder = new Ladder(task, outline, spots);
  const unmet = (index: number) => {
    const fixed = ladder.fixedError(index);
    return ladder.discretisationError(index) > Math.max(tolerance - fixed, fixed / 10);
  };
  do ladder.climb();
  while (ladder.grids.length < 3 || (spots.some((_, index) => unmet(index)) && ladder.canClimb(WORK_LIMIT)));

  // The price stays that of this grid whatever Greeks are asked for. Bumps need fewer digits, so take the one before.
  const [before, priced] = ladder.grids.slice(-2);
  const unbumped = before.density >= LEAST_BUMP_DENSITY ? before : priced;
  const errors = spots.map((_, index) => ladder.discretisationError(index) + ladder.fixedError(index));
  const bumps = task.bumps.map((bump) => ladder.value(shifted(task.timeline, bump), unbumped.density));
  const allowed = errors.map((error, index) => ladder.gammaAllowed(index, Math.max(tolerance, error)));

  return settleSlopes(ladder, allowed, task.slopes).map((slopes, index) => {
    const { delta, gamma, theta, continued: exercisedNow } = slopes.reading;
    const base = unbumped.valuations[index];
    return {
      price: Math.max(priced.valuations[index].price, leastPrice(task.timeline, spots[index])),
      delta,
      gamma,
      theta,
      errorEstimate: errors[index],
      changes: bumps.map((readings) => changeOf(base, exercisedNow ? base : readings[index])),
      details: { tolerance, density: priced.density },
      warnings: task.slopes ? gammaWarnings(slopes, allowed[index]) : [],
    };
  });
}
