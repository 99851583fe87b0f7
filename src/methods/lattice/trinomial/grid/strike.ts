// An American digital or asset-or-nothing option has a kink at its strike while the holder exercises on touching it.
// The strike then acts as a barrier, with a mesh on either side.
import type { Exercise } from '../values/exercise.ts';
import { coverOf } from '../plan/cover.ts';
import type { MeshBarrier } from '../plan/span.ts';
import { type Piecewise, valueAt } from '../values/value-function.ts';
import { meets, type TrinomialSubinterval } from '../plan/subintervals.ts';
import { type SubintervalInputs, solveSubinterval } from './solve-subinterval.ts';
import { POLLUTED_CELLS } from './refined-meshes.ts';

const ROUNDING = 1e-12;
/** Time steps between decisions on exercise at the strike. Each decision costs a projection onto a new mesh. */
const STEPS_A_DECISION = 32;
/** A part in which the decision changes is bisected down to this many steps. Fewer would not damp its projection. */
const MIN_STEPS = 2;

/** Whether diffusion would now take the value at the strike under the payoff. `nudge` is a short step in log spot. */
function exercisesAtStrike(values: Piecewise, exercise: Exercise, strike: number, nudge: number): boolean {
  const around = valueAt(values, strike - nudge) + valueAt(values, strike + nudge);
  return around <= 2 * (1 + ROUNDING) * exercise.shape.valueAt(strike);
}

/**
 * Solves a subinterval in which a negative rate or a large rebate may make holding at the strike optimal. Each short
 * part is solved with or without the strike as a barrier, whichever is still consistent at the part's start.
 */
export function solveDecidingAtStrike(
  ending: Piecewise,
  subinterval: TrinomialSubinterval,
  inputs: SubintervalInputs,
  barrier: MeshBarrier,
  exercise: Exercise,
): Piecewise {
  const spacing = Math.min(subinterval.lengthScale, subinterval.coarsest) / inputs.density;
  const stepYears = (spacing / subinterval.interval.volatility) ** 2 / 3;
  const touches = (values: Piecewise) => exercisesAtStrike(values, exercise, barrier.at, 1e-3 * spacing);
  // A part may be only a few steps long, and its mesh must then extend beyond the paths' domain.
  const domain = subinterval.domain.widened(POLLUTED_CELLS * spacing);
  const rollBack = (values: Piecewise, from: number, to: number): Piecewise => {
    const part = { ...subinterval, from, to, domain: domain.after(subinterval.interval, from - subinterval.from) };
    const touching = touches(values);
    const solved = solveSubinterval(values, coverOf(part, touching ? barrier : undefined), inputs);
    const stillRight = touching
      ? touches(solved)
      : valueAt(solved, barrier.at) >= (1 - ROUNDING) * exercise.shape.valueAt(barrier.at);
    if (stillRight) return solved;
    if (to - from < 2 * MIN_STEPS * stepYears)
      return touching ? solved : solveSubinterval(values, coverOf(part, barrier), inputs);
    const middle = (from + to) / 2;
    return rollBack(rollBack(values, middle, to), from, middle);
  };
  const years = subinterval.to - subinterval.from;
  if (!meets(subinterval.domain, subinterval.interval, years, barrier))
    return solveSubinterval(ending, coverOf(subinterval, barrier), inputs);
  const steps = years / stepYears;
  const parts = Math.ceil(Math.max(Math.min(inputs.density, steps / (2 * MIN_STEPS)), steps / STEPS_A_DECISION));
  const timeAt = (part: number) => (part === parts ? subinterval.to : subinterval.from + (years * part) / parts);
  let values = ending;
  for (let part = parts; part > 0; part--) values = rollBack(values, timeAt(part - 1), timeAt(part));
  return values;
}
