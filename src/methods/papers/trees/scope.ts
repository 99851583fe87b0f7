import { asBarrierOption, type BarrierOption } from '../../../contract/shapes.ts';
import type { StateInterval, Timeline } from '../../../contract/timeline.ts';

/** Why a timeline is outside what a method is defined for, or undefined. */
export type ScopeLimit = (timeline: BarrierOption) => string | undefined;

const slopes = ({ lower, upper }: StateInterval): boolean => (lower?.slope ?? 0) !== 0 || (upper?.slope ?? 0) !== 0;

export const flatBarriers: ScopeLimit = ({ intervals }) =>
  intervals.some(slopes) ? 'Its nodes cannot follow a curved barrier.' : undefined;

export const onePeriod: ScopeLimit = ({ intervals }) =>
  intervals.length > 1 ? 'It needs one barrier period, and a constant volatility, rate and yield.' : undefined;

export const parallelBarriers: ScopeLimit = ({ intervals: [{ lower, upper }] }) =>
  lower && upper && lower.slope !== upper.slope
    ? 'Its layers can follow two barriers only if they are parallel.'
    : undefined;

/** The contract as these methods know it, or why it is outside their limits. */
export function withinScope(timeline: Timeline, limits: readonly ScopeLimit[]): BarrierOption | string {
  if (timeline.model.surface) return 'It takes one volatility for all spots, and no surface.';
  if (timeline.model.type !== 'black-scholes')
    return 'It has one factor, so neither the rate nor the variance can be random.';
  const option = asBarrierOption(timeline);
  return typeof option === 'string' ? option : (limits.map((limit) => limit(option)).find(Boolean) ?? option);
}
