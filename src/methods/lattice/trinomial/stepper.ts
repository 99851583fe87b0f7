// Solves the Black-Scholes equation in x = ln S, with r, q and σ constant within each interval:
//
//   ∂V/∂t + ½σ² ∂²V/∂x² + (r − q − ½σ²) ∂V/∂x − rV = 0,
//
// with V given on the barriers, and V ≥ payoff under American exercise.
//
// Scheme: explicit trinomial steps, V(t, x) = e^(−rΔt)·(p₋V(t + Δt, x − Δx) + p₀V(t + Δt, x) + p₊V(t + Δt, x + Δx)), on
// a uniform mesh that ends on the barriers and moves with them. With σ²Δt/Δx² near 1/3 the steps match four moments.
// Order: Δx⁴, given that kinks and discontinuities are projected onto the mesh; about Δx³ with an exercise boundary.
// Sources: Ritchken (1995), "On pricing barrier options", for a trinomial tree with barriers on nodes; Appolloni,
// Gaudenzi and Zanette (2014), "The binomial interpolated lattice method for step double barrier options", for
// interpolation to the spot and between intervals. docs/reference/lattice.md describes the meshes.
import { barriersInto, logLevelAt } from '../../../contract/timeline.ts';
import { worthIn } from '../../../contract/worth.ts';
import type { Interval } from '../../../market/interval.ts';
import type { Stepper } from '../induction.ts';
import type { HitValue } from './grid/time-stepping.ts';
import { type SubintervalInputs, solveSubinterval } from './grid/solve-subinterval.ts';
import { solveDecidingAtStrike } from './grid/strike.ts';
import type { TrinomialPlan } from './plan/plan.ts';
import { beforeDividend } from './values/dividend.ts';
import { payoffFunction, withExercise } from './values/exercise.ts';
import { everywhere, type Piecewise, splice, valueAt } from './values/value-function.ts';
import { Linear } from './values/shapes.ts';
import { add, atMost } from './values/sums.ts';
import { BoundaryRecording } from './values/boundary-values.ts';

/** The piece under this log spot keeps the value at a spot of 0, which only a dividend can reach. */
const ZERO_SPOT = -700;

const NOTHING: HitValue = { kind: 'fixed', valueAt: () => 0 };

/** `intervals` may be bumped from those that were planned for. */
export function trinomialStepper(
  plan: TrinomialPlan,
  intervals: readonly Interval[],
  { density, spend }: Pick<SubintervalInputs, 'density' | 'spend'>,
): Stepper<Piecewise, HitValue> {
  const { exercise, anchor, deviations, floor } = plan;
  const { onDate, within } = worthIn(intervals);
  return {
    payoff: (plus) => payoffFunction(exercise, plus),
    amount(payment, date) {
      const { cash, shares } = onDate(payment, date);
      return everywhere(new Linear(cash, shares));
    },
    amountAlong(payment, index, barrier) {
      const valueAt = (time: number) => {
        const { cash, shares } = within(payment, index, time);
        return shares === 0 ? cash : cash + shares * Math.exp(logLevelAt(barrier, intervals[index], time));
      };
      return { kind: payment.shares ? 'recorded' : payment.paid === 'at-hit' ? 'fixed' : 'discounted', valueAt };
    },
    add,
    atMost: (values, cap, date) => atMost(values, onDate(cap, date).cash),
    splice: (outer, inner, { low, high }) => splice(outer, inner, low, high),
    orExercise: (values) => withExercise(values, exercise),
    beforeDividend: (values, interval) => beforeDividend(values, interval, floor),
    rollBack(index, state, ending, boundaryValues) {
      const market = intervals[index];
      const { covers, mayHoldAtStrike } = plan.states[state];
      const { american } = covers[index][0].subinterval.interval;
      const recordings = barriersInto(plan.timeline, state, index).map((barrier) => new BoundaryRecording(barrier));
      const inputs: SubintervalInputs = {
        market,
        exercise: american ? exercise : undefined,
        hitValue: ({ kind }) => (kind === 'strike' ? undefined : boundaryValues[kind]) ?? NOTHING,
        density,
        spend,
        anchor,
        deviations,
        recordings,
      };
      let values = ending;
      for (let part = covers[index].length - 1; part >= 0; part--) {
        const cover = covers[index][part];
        const { subinterval, strike: barrier } = cover;
        values =
          barrier && mayHoldAtStrike
            ? solveDecidingAtStrike(values, subinterval, inputs, barrier, exercise)
            : solveSubinterval(values, cover, inputs);
      }
      if (!american && plan.timeline.states[state].rules[index].american) values = withExercise(values, exercise);
      if (floor > -Infinity) {
        const discount = Math.exp(-market.rate * (market.to - market.from));
        const zero = everywhere(new Linear(valueAt(ending, -Infinity) * discount));
        values = splice(values, american ? withExercise(zero, exercise) : zero, -Infinity, ZERO_SPOT, false);
      }
      return { values, along: (barrier) => recordings.find((recording) => recording.barrier === barrier) ?? NOTHING };
    },
  };
}
