// The chance that a note is called on a date, or ends with a loss, from the prices of contracts like it.
import { cutTimeline } from '../contract/cut.ts';
import type { ObservationTerms } from '../contract/observation-terms.ts';
import type { Payoff } from '../contract/schema.ts';
import type { Terms } from '../contract/terms.ts';
import type { Timeline } from '../contract/timeline.ts';
import { discountOver, discountsOf } from '../market/interval.ts';
import { toleranceOf } from '../methods/valuation.ts';

export type NoteTerms = Terms & { readonly payoff: Extract<Payoff, { type: 'note' }> };

export interface Estimate {
  readonly value: number;
  readonly error: number;
}

/** Prices a timeline to a tolerance. */
export type Pricer = (timeline: Timeline, tolerance: number) => Estimate;

export interface NoteEvents {
  called(observation: ObservationTerms): Estimate;
  loss(): Estimate;
}

/** No desk reads more digits of a probability. */
const TOLERANCE = 1e-4;

const withObservations = (terms: Terms, change: (each: ObservationTerms) => ObservationTerms): Terms => ({
  ...terms,
  schedule: { ...terms.schedule, observations: terms.schedule.observations.map(change) },
});

/** The timeline up to the end of the interval that is nearest to a time. */
function until(timeline: Timeline, time: number): Timeline {
  const count = timeline.intervals.findLastIndex(({ from, to }) => (from + to) / 2 < time) + 1;
  const intervals = timeline.intervals.slice(0, count);
  const states = timeline.states.map((state) => ({ ...state, rules: state.rules.slice(0, count) }));
  return { ...timeline, maturity: intervals[count - 1].to, intervals, states };
}

/** What 1 is worth that is paid as a timeline ends. */
const discountTo = ({ model, maturity, intervals }: Timeline): number =>
  model.zeroBond?.(maturity, intervals[0].rate).price ?? discountsOf(intervals)(0, 0);

/** What 1 is worth that an observation pays. */
function discountOn(timeline: Timeline, { time }: ObservationTerms): number {
  const part = until(timeline, time);
  return discountTo(part) * discountOver(part.intervals.at(-1)?.wait);
}

const over = ({ value, error }: Estimate, divisor: number): Estimate => ({
  value: value / divisor,
  error: error / divisor,
});

/** Where the spot alone decides, each chance is the price of 1 paid on the event, over that of 1 paid for certain. */
export function eventsBySpot(terms: NoteTerms, price: Pricer): NoteEvents {
  const observations = terms.schedule.observations.filter(({ time, callLevel }) => time > 0 && callLevel < Infinity);
  const calls = { ...terms, schedule: { ...terms.schedule, observations, memory: false, unpaidCoupons: 0 } };
  /** The note without its coupons and its principal, which pays 1 if it is called on one date. */
  const paying = (on: ObservationTerms | undefined, barriers: Terms['barriers']): Timeline => {
    const paid = withObservations(calls, (each) => ({ ...each, coupon: undefined, callAmount: Number(each === on) }));
    const timeline = cutTimeline({ ...paid, barriers, payoff: { ...terms.payoff, principal: 0 } });
    return { ...timeline, scale: 1, states: timeline.states.map((state) => ({ ...state, cash: 0, shares: 0 })) };
  };
  return {
    called(observation) {
      const timeline = until(paying(observation, []), observation.time);
      return over(price(timeline, TOLERANCE), discountOn(timeline, observation));
    },
    loss() {
      const payoff = { type: 'digital', option: 'put', strike: terms.payoff.strike, cash: 1 } as const;
      const timeline = { ...paying(undefined, terms.barriers), payoff };
      return over(price(timeline, TOLERANCE), discountTo(timeline));
    },
  };
}

/**
 * An issuer's choice depends on all that the note pays. It is optimal, so a small change in what an event pays moves the
 * price by that times the event's discounted chance (the envelope theorem).
 */
export function eventsByIssuer(terms: NoteTerms, price: Pricer): NoteEvents {
  const timeline = cutTimeline(terms);
  const { principal, strike } = terms.payoff;
  const tolerance = toleranceOf(timeline, undefined);
  // It balances the prices' errors against the slope's bias.
  const step = Math.sqrt(tolerance * principal) / 4;
  let base: Estimate | undefined;
  const slopeOf = (moved: (by: number) => Timeline): Estimate => {
    base ??= price(timeline, tolerance);
    const [up, down] = [step, -step].map((by) => price(moved(by), tolerance));
    const bend = Math.abs(up.value + down.value - 2 * base.value);
    return over({ value: up.value - down.value, error: up.error + down.error + bend }, 2 * step);
  };
  /** At the same gearing, a lower strike takes a fixed amount off every loss. */
  const withLessLoss = (by: number): Timeline => ({
    ...timeline,
    payoff: { type: 'note', principal: principal - by, strike: strike * (1 - by / principal) },
  });
  return {
    called(observation) {
      const raised = (by: number) =>
        withObservations(terms, (each) =>
          each === observation ? { ...each, callAmount: each.callAmount + by } : each,
        );
      return over(
        slopeOf((by) => cutTimeline(raised(by))),
        discountOn(timeline, observation),
      );
    },
    loss: () => over(slopeOf(withLessLoss), discountTo(timeline)),
  };
}
