import { linearPiece, payoffAt } from '../../../contract/payoff.ts';
import type { Warning } from '../../../contract/schemas/answer.ts';
import { shifted, type Timeline } from '../../../contract/timeline.ts';
import type { Change, Solution, Task } from '../../method.ts';
import { toleranceOf } from '../../valuation.ts';
import { type Outline, WORK_LIMIT } from './effort.ts';
import { type Errors, Ladder } from './ladder.ts';
import type { Reading } from './reading.ts';

/** Grids that are refined only for the sake of gamma stop at this many node steps. */
const SLOPE_WORK_LIMIT = 2e7;
/** A finer grid's slopes are taken unless their error is this many times larger. */
const NOISIER = 1.2;
const LEAST_BUMP_DENSITY = 6;
/** Three grids can all step over the same small, brief feature, so no bound is under this share of the tolerance. */
const LEAST_BOUND_SHARE = 0.1;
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
function settleSlopes(
  ladder: Ladder,
  errors: readonly Errors[],
  allowed: readonly number[],
  wanted: boolean,
): Slopes[] {
  const slopesOf = ({ gamma }: Errors, index: number) => ({
    reading: ladder.finest.readings[index],
    gammaError: gamma,
  });
  const unsettled = ({ gammaError }: Slopes, index: number) => gammaError > allowed[index];
  const best = errors.map(slopesOf);
  while (wanted && best.some(unsettled) && ladder.canClimb(SLOPE_WORK_LIMIT)) {
    ladder.climb().forEach((finer, index) => {
      if (finer.gamma <= NOISIER * best[index].gammaError) best[index] = slopesOf(finer, index);
    });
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
  const unmet = ({ discretisation, fixed }: Errors) => discretisation > Math.max(tolerance - fixed, fixed / 10);
  let errors = ladder.climb();
  while (errors.some(unmet) && ladder.canClimb(WORK_LIMIT)) errors = ladder.climb();

  // The price stays that of this grid whatever Greeks are asked for. Bumps need fewer digits, so take the one before.
  const [before, priced] = ladder.grids.slice(-2);
  const unbumped = before.density >= LEAST_BUMP_DENSITY ? before : priced;
  const bumps = task.bumps.map((bump) => ladder.read(shifted(task.timeline, bump), unbumped.density));
  const leastBound = LEAST_BOUND_SHARE * Math.min(tolerance, toleranceOf(task.timeline, undefined));
  const bounds = errors.map(({ discretisation, fixed }) => Math.max(discretisation + fixed, leastBound));
  const allowed = errors.map(({ gammaPerPrice }, index) => gammaPerPrice * Math.max(tolerance, bounds[index]));
  const details = { tolerance, density: priced.density };

  return settleSlopes(ladder, errors, allowed, task.slopes).map((slopes, index) => {
    const { delta, gamma, theta, continued: exercisedNow } = slopes.reading;
    const base = unbumped.readings[index];
    return {
      price: Math.max(priced.readings[index].price, leastPrice(task.timeline, spots[index])),
      delta,
      gamma,
      theta,
      errorEstimate: bounds[index],
      changes: bumps.map((readings) => changeOf(base, exercisedNow ? base : readings[index])),
      details,
      warnings: task.slopes ? gammaWarnings(slopes, allowed[index]) : [],
    };
  });
}
