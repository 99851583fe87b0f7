import { NO_REBATE, withOutcomes } from '../../contract/states.ts';
import type { Timeline } from '../../contract/timeline.ts';

/**
 * In-out parity: a European knock-in is the option that it becomes, less a knock-out of what that exceeds its rebate
 * by. Each has one state, so neither loses accuracy to values read along a barrier. Any other contract stays whole.
 */
export function byParity(timeline: Timeline): { whole: Timeline; less?: Timeline } {
  const { states, exercise } = timeline;
  if (exercise !== 'european' || states.length !== 2 || !states[1].nested) return { whole: timeline };
  const unhit = { ...withOutcomes(states[1], () => NO_REBATE), holdsOption: true, cash: -states[1].cash };
  return { whole: { ...timeline, states: [states[0]] }, less: { ...timeline, states: [unhit] } };
}
