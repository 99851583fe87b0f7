import type { RateModel } from '../../../market/schema.ts';
import type { Timeline } from '../../../contract/timeline.ts';
import { totalVariance } from '../../../market/interval.ts';

export type RateTimeline = Timeline & { readonly model: RateModel };

/** ∫ e^(−speed·t) dt from 0 to `time`. */
export const decayTime = (speed: number, time: number): number =>
  speed * time < 1e-12 ? time : -Math.expm1(-speed * time) / speed;

export const meanRate = ({ meanReversion, longRunRate }: RateModel, today: number, time: number): number =>
  longRunRate + (today - longRunRate) * Math.exp(-meanReversion * time);

/** Roughly the standard deviation of ∫ r dt from today to `time`, and the scale of its exponential upper tail. */
export function accrualSpread(model: RateModel, today: number, time: number): { deviation: number; tail: number } {
  const memory = decayTime(model.meanReversion, time);
  const level = Math.max(today, meanRate(model, today, time));
  return {
    deviation: model.volatility * memory * Math.sqrt(level * (time - (2 / 3) * memory)),
    tail: 2 * model.volatility ** 2 * memory * Math.min(memory, time / 6),
  };
}

/** How much the rate's noise moves the spot by maturity, against the spot's own noise, up to 1. */
export function rateNoiseOf(timeline: RateTimeline): number {
  const { model, intervals, maturity } = timeline;
  const { deviation } = accrualSpread(model, intervals[0].rate, maturity);
  return Math.min(deviation / Math.sqrt(totalVariance(timeline)), 1) || 0;
}
