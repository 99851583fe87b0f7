import type { Interval, Timeline } from '../../../contract/timeline.ts';
import { payoffProfile } from './values/exercise.ts';
import { Layer, type Pass } from './layer.ts';
import type { HitValue } from './grid/march.ts';
import type { LayerPlan } from './plan/plan.ts';
import { everywhere, type Profile } from './values/profile.ts';
import { difference, read, type Reading } from './reading.ts';
import { Linear } from './values/shapes.ts';
import { Trace } from './values/trace.ts';

function knockOut(timeline: Timeline, layer: Layer, rebate: Timeline['rebate']): Profile {
  const due = rebate.paid === 'at-expiry';
  let amount = rebate.amount;
  let next: Interval | undefined;
  for (let index = timeline.intervals.length - 1; index >= 0; index--) {
    const interval = timeline.intervals[index];
    const atEnd = amount;
    const valueAt = (time: number) => (due ? atEnd * Math.exp(-interval.rate * (interval.to - time)) : atEnd);
    const onBarrier: HitValue = { kind: due ? 'discounted' : 'fixed', valueAt };
    const hit = everywhere(new Linear(atEnd));
    if (next) layer.enter(next, hit);
    layer.exerciseOnDate(interval);
    layer.crossEvents(interval, hit);
    layer.crossTime(index, interval, () => onBarrier);
    amount = valueAt(interval.from);
    next = interval;
  }
  return layer.profile;
}

/** Two layers in step: the option without the barrier gives the one that waits for a hit its boundary values. */
function knockIn(timeline: Timeline, waiting: Layer, plain: Layer): Profile {
  let next: Interval | undefined;
  for (let index = timeline.intervals.length - 1; index >= 0; index--) {
    const interval = timeline.intervals[index];
    if (next) waiting.enter(next, plain.profile);
    plain.exerciseOnDate(interval);
    waiting.crossEvents(interval, plain.profile);
    plain.crossEvents(interval);
    const traces = { lower: new Trace(), upper: new Trace() };
    plain.crossTime(index, interval, undefined, traces);
    waiting.crossTime(index, interval, ({ kind }) => ({
      kind: 'traced',
      valueAt: (time) => traces[kind as 'lower' | 'upper'].valueAt(time),
    }));
    next = interval;
  }
  return waiting.profile;
}

function withoutBarrier(timeline: Timeline, layer: Layer): Profile {
  for (let index = timeline.intervals.length - 1; index >= 0; index--) {
    layer.crossEvents(timeline.intervals[index]);
    layer.crossTime(index, timeline.intervals[index]);
  }
  return layer.profile;
}

/** Values a timeline, which may be bumped from the one planned for, at each spot. */
export function induce(timeline: Timeline, pass: Pass, spots: readonly number[]): Reading[] {
  const { exercise, alive, plain } = pass.plan;
  const layerOf = (layout: LayerPlan, less = 0) =>
    new Layer(pass, layout, timeline.exercise, payoffProfile(exercise, less));
  const readAll = (profile: Profile) => spots.map((spot) => read(profile, timeline, spot, exercise));
  if (!plain) return readAll(knockOut(timeline, layerOf(alive), timeline.rebate));
  const rebate = timeline.rebate.amount;
  if (timeline.exercise !== 'european') {
    const waiting = new Layer(pass, alive, 'european', everywhere(new Linear(rebate)));
    return readAll(knockIn(timeline, waiting, layerOf(plain)));
  }
  // A European knock-in is the plain option, less a knock-out of what the payoff exceeds the rebate by.
  const unhit = readAll(knockOut(timeline, layerOf(alive, rebate), { amount: 0, paid: 'at-hit' }));
  return readAll(withoutBarrier(timeline, layerOf(plain))).map((whole, index) => difference(whole, unhit[index]));
}
