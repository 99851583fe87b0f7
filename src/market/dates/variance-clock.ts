// Day weights as a change of clock: variance accrues evenly in τ(t) = ∫ weight dt, and interest in t.
import { locate } from '../../numerics/lagrange.ts';

/** Plain data, as all the terms of a surface are. */
export interface VarianceClock {
  /** Today, each time at which the weight changes, and Infinity. */
  readonly dates: Float64Array;
  /** The weight from each date on. */
  readonly weights: readonly number[];
  /** τ at each date. */
  readonly elapsed: readonly number[];
}

/** From spans in rising order, the first of which starts today. The last runs on. */
export function clockOf(spans: readonly { readonly from: number; readonly weight: number }[]): VarianceClock {
  const elapsed = [0];
  for (let at = 1; at < spans.length; at++) {
    elapsed.push(elapsed[at - 1] + spans[at - 1].weight * (spans[at].from - spans[at - 1].from));
  }
  const dates = Float64Array.from([...spans.map(({ from }) => from), Infinity]);
  return { dates, weights: spans.map(({ weight }) => weight), elapsed };
}

/** τ at a time. Without a clock that is the time itself. */
export function varianceTime(clock: VarianceClock | undefined, time: number): number {
  if (!clock) return time;
  const at = locate(clock.dates, time);
  return clock.elapsed[at] + clock.weights[at] * (time - clock.dates[at]);
}

/** dτ/dt. On a date it is that just before, and today that just after. */
export function weightAt(clock: VarianceClock | undefined, time: number): number {
  if (!clock) return 1;
  const at = locate(clock.dates, time);
  return clock.weights[at > 0 && clock.dates[at] === time ? at - 1 : at];
}

/** Some rising times, with those at which the weight changes among them. */
export const datesWith = (clock: VarianceClock | undefined, times: readonly number[]): readonly number[] =>
  clock ? [...new Set([...times, ...clock.dates.slice(1, -1)])].sort((a, b) => a - b) : times;

/** Tells a clock from any other. */
export const clockKey = (clock: VarianceClock | undefined): string =>
  clock ? `clock${clock.dates.join()}:${clock.weights.join()}` : '';
