// The stepper for numbers that are constant within each interval. docs/reference/lattice.md describes its grids.
import type { Rebate } from '../../../contract/states.ts';
import { barriersInto } from '../../../contract/timeline.ts';
import type { Interval } from '../../../market/interval.ts';
import type { Stepper } from '../induction.ts';
import type { HitValue } from './grid/march.ts';
import { type SlabSetting, solveSlab } from './grid/solve-slab.ts';
import { solveInDoubt } from './grid/strike.ts';
import type { Plan } from './plan/plan.ts';
import { beforeDividend } from './values/dividend.ts';
import { payoffProfile, withExercise } from './values/exercise.ts';
import { everywhere, type Profile, splice, valueAt } from './values/profile.ts';
import { Linear } from './values/shapes.ts';
import { Trace } from './values/trace.ts';

/** The piece under this log spot keeps the value at a spot of 0, which only a dividend can reach. */
const ZERO_SPOT = -700;

const NOTHING: HitValue = { kind: 'fixed', valueAt: () => 0 };

/** `intervals` may be bumped from those that were planned for. */
export function constantStepper(
  plan: Plan,
  intervals: readonly Interval[],
  { density, spend }: Pick<SlabSetting, 'density' | 'spend'>,
): Stepper<Profile, HitValue> {
  const { exercise, anchor, deviations, floor } = plan;
  const discounts = [1];
  for (const { from, to, rate } of intervals.toReversed()) {
    discounts.push(discounts[discounts.length - 1] * Math.exp(-rate * (to - from)));
  }
  const worthAt = ({ amount, paid }: Rebate, date: number) =>
    paid === 'at-hit' ? amount : amount * discounts[intervals.length - date];
  return {
    payoff: (plus) => payoffProfile(exercise, plus),
    amount: (payment, date) => everywhere(new Linear(worthAt(payment, date))),
    amountAlong(payment, index) {
      const [{ rate, to }, atEnd] = [intervals[index], worthAt(payment, index + 1)];
      if (payment.paid === 'at-hit') return { kind: 'fixed', valueAt: () => atEnd };
      return { kind: 'discounted', valueAt: (time) => atEnd * Math.exp(-rate * (to - time)) };
    },
    splice: (outer, inner, { low, high }) => splice(outer, inner, low, high),
    orExercise: (profile) => withExercise(profile, exercise),
    beforeDividend: (profile, interval) => beforeDividend(profile, interval, floor),
    rollBack(index, state, ending, edges) {
      const market = intervals[index];
      const { covers, strikeInDoubt } = plan.states[state];
      const { american } = covers[index][0].slab.interval;
      const traces = barriersInto(plan.timeline, state, index).map((line) => new Trace(line));
      const setting: SlabSetting = {
        market,
        exercise: american ? exercise : undefined,
        hitValue: ({ kind }) => (kind === 'strike' ? undefined : edges[kind]) ?? NOTHING,
        density,
        spend,
        anchor,
        deviations,
        traces,
      };
      let values = ending;
      for (let part = covers[index].length - 1; part >= 0; part--) {
        const cover = covers[index][part];
        const { slab, strike: wall } = cover;
        values =
          wall && strikeInDoubt
            ? solveInDoubt(values, slab, setting, { wall, exercise })
            : solveSlab(values, cover, setting);
      }
      if (floor > -Infinity) {
        const zero = everywhere(
          new Linear(valueAt(ending, -Infinity) * Math.exp(-market.rate * (market.to - market.from))),
        );
        values = splice(values, american ? withExercise(zero, exercise) : zero, -Infinity, ZERO_SPOT, false);
      }
      return { values, along: (line) => traces.find((trace) => trace.line === line) ?? NOTHING };
    },
  };
}
