import type { Interval, Timeline } from '../../contract/timeline.ts';

/** Why a timeline is outside what a method is defined for, or undefined. */
export type Limit = (timeline: Timeline) => string | undefined;

/** What none of these methods was made for. */
const blackScholesOnly: Limit = ({ rateModel, exercise, intervals }) => {
  if (rateModel) return 'It has one factor, so the rate cannot be random.';
  if (exercise === 'bermudan') return 'It covers European and American exercise, not Bermudan.';
  if (intervals.some(({ fixing }) => fixing)) return 'It needs a continuously monitored barrier.';
  if (intervals.some(({ dividend }) => dividend > 0)) return 'It takes a dividend yield, but no cash dividends.';
  return undefined;
};

const slopes = ({ lower, upper }: Interval): boolean => (lower?.slope ?? 0) !== 0 || (upper?.slope ?? 0) !== 0;

export const flatBarriers: Limit = ({ intervals }) =>
  intervals.some(slopes) ? 'Its nodes cannot follow a curved barrier.' : undefined;

export const onePeriod: Limit = ({ intervals }) =>
  intervals.length > 1 ? 'It needs one barrier period, and a constant volatility, rate and yield.' : undefined;

export const parallelBarriers: Limit = ({ intervals: [{ lower, upper }] }) =>
  lower && upper && lower.slope !== upper.slope
    ? 'Its layers can follow two barriers only if they are parallel.'
    : undefined;

export function outOfScope(timeline: Timeline, limits: readonly Limit[]): string | undefined {
  let reason = blackScholesOnly(timeline);
  for (const limit of limits) reason ??= limit(timeline);
  return reason;
}
