// Every first derivative of a price under local volatility, by one sweep forwards in time through the transposed
// induction. With p the discounted density of the paths in a state, ∂V/∂σ²(t, S) is ½·p·S²·V_SS summed over the states.
import { payoffAt } from '../../../../contract/payoff.ts';
import type { Surface } from '../../../../market/smile/surface.ts';
import { HIGH, LOW } from '../../../../numerics/range.ts';
import type { IntervalGradient, SweepTerms } from '../../gradient.ts';
import { backwardInduction } from '../../induction.ts';
import type { WorkMeter } from '../../scheme.ts';
import { gridWork } from '../cost.ts';
import { LocalVolatilityGrid } from '../one-factor/grid.ts';
import { NUDGE, Rollback } from '../rollback.ts';
import type { PdeSolver } from '../solver.ts';
import type { PdeDiscretisation } from '../stepper.ts';
import { type GridValues, spread } from '../values/grid-values.ts';
import { smoothOn } from '../values/value-function.ts';
import { depositIfHeld, projectTransposed } from './projection.ts';
import { type StepListener, TransposedSteps } from './steps.ts';
import { type RecordedPart, Tape } from './tape.ts';

/** Of the spot. */
const DIVIDEND_BUMP = 1e-7;
/** Microseconds for one node in one step. */
const NODE_COST = 0.08;

const onNode = new Float64Array(1);

/** A far boundary takes next to no mass, and one on a barrier passes it on to what a hit gives. */
function listenerFor(tape: Tape, { terms, entering }: RecordedPart): StepListener {
  const { barrierSides, boundaries, exercise } = terms;
  const leave = (side: number, time: number, spot: number, mass: number) => {
    const onHit = barrierSides & side ? (side === LOW ? boundaries.lower : boundaries.upper) : undefined;
    if (!onHit) return;
    onHit(time, onNode);
    const sides = side === LOW ? [1 + NUDGE] : [1 + NUDGE, 1 - NUDGE];
    const isExercised = exercise && sides.some((factor) => payoffAt(exercise, factor * spot) > onNode[0]);
    if (!isExercised) tape.depositAlong(onHit, time, mass);
  };
  return {
    before(time, masses) {
      for (const [spot, mass] of entering.get(time) ?? []) spread(masses, spot, mass);
      entering.delete(time);
    },
    after(time, spots, low, high) {
      leave(LOW, time, spots[0], low);
      leave(HIGH, time, spots[spots.length - 1], high);
    },
  };
}

/** A dividend moves the values' jumps and kinks too, so its derivatives are differences of their projection. */
function addDividend(tape: Tape, surface: Surface, part: RecordedPart, masses: Float64Array, spot: number): void {
  const { index, terms, isSmooth, underDividend } = part;
  if (!underDividend) return;
  const { market } = terms;
  const [own, byAmount, byProportion] = [
    [0, 0],
    [spot, 0],
    [0, 1],
  ].map(([amount, proportion]) => {
    const dividend = market.dividend + DIVIDEND_BUMP * amount;
    const dividendProportion = market.dividendProportion + DIVIDEND_BUMP * proportion;
    const terminal = underDividend({ ...market, dividend, dividendProportion });
    const { values } = new Rollback(
      new LocalVolatilityGrid({ surface, slide: 0, kept: undefined }, terms),
      terms,
      terminal,
      isSmooth,
    );
    return values.reduce((sum, value, i) => sum + value * masses[i], 0);
  });
  tape.gradient.byDividend[index] += (byAmount - own) / (DIVIDEND_BUMP * spot);
  tape.gradient.byProportion[index] += (byProportion - own) / DIVIDEND_BUMP;
}

function toTerminal(tape: Tape, part: RecordedPart, masses: GridValues, listener: StepListener): void {
  const [{ terminal, isSmooth, terms }, { spots, values, strikeNode }] = [part, masses];
  const deposit = tape.depositOf(terminal);
  projectTransposed(isSmooth ? smoothOn(terminal, spots) : terminal, masses, terms.exercise, deposit);
  if (strikeNode > 0 && terms.exercise) {
    const paying = spots[strikeNode] * (terms.exercise.from > 0 ? 1 + NUDGE : 1 - NUDGE);
    depositIfHeld(terminal, deposit, paying, values[strikeNode]);
  }
  listener.after(terms.subinterval.to, spots, values[0], values[spots.length - 1]);
}

export function adjointSweep(
  solver: PdeSolver,
  discretisation: PdeDiscretisation,
  wanted: SweepTerms,
  spend: WorkMeter,
): IntervalGradient {
  const [{ timeline }, { surface }] = [solver, wanted.surfaceGradient];
  const tape = new Tape(solver, discretisation, spend);
  const today = backwardInduction(timeline, tape);
  depositIfHeld(today, tape.depositOf(today), timeline.spot, 1);
  for (const part of tape.parts.toReversed()) {
    if (part.entering.size === 0 && part.masses.every((mass) => mass === 0)) continue;
    const [steps, listener] = [new TransposedSteps(surface, part), listenerFor(tape, part)];
    const masses = steps.transpose(part.masses, listener, wanted.surfaceGradient);
    tape.gradient.byRate[part.index] += steps.byRate;
    tape.gradient.byCarry[part.index] += steps.byCarry;
    if (wanted.wantsDividend(part.index)) addDividend(tape, surface, part, masses.values, timeline.spot);
    toTerminal(tape, part, masses, listener);
    spend(gridWork(NODE_COST, part.masses.length, part.terms.steps));
  }
  return tape.gradient;
}
