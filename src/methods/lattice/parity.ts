import { goingOn } from '../../contract/payments.ts';
import { NO_REBATE, type Rules, withOutcomes } from '../../contract/states.ts';
import { hasEarlyChoice, presentState, type Timeline, timelineWith } from '../../contract/timeline.ts';

/** A hit changes no payment on the way, so the difference that it makes has none. It ends where the contract does. */
function unpaid(rules: Rules, own: number): Rules {
  if (!rules.payments) return rules;
  const next = rules.payments.next.filter(({ state }) => state === own).map(({ low, high }) => goingOn(0, low, high));
  const ends = next.length !== 1 || next[0].low > -Infinity || next[0].high < Infinity;
  return { ...rules, payments: ends ? { pays: [], next, jumps: true } : undefined };
}

/**
 * In-out parity: a European knock-in is the contract that it becomes, less a knock-out of what that exceeds its rebate
 * by. Neither then loses accuracy to values read along a barrier. Any other contract stays whole.
 */
export function byParity(timeline: Timeline): { whole: Timeline; less?: Timeline } {
  const [{ states }, waiting] = [timeline, presentState(timeline)];
  if (!waiting.nested || hasEarlyChoice(timeline)) return { whole: timeline };
  const held = states[states.length - 2];
  const rules = withOutcomes(waiting, () => NO_REBATE).rules.map((each) => unpaid(each, states.length - 1));
  const shares = waiting.shares && -waiting.shares;
  const unhit = { holdsOption: true, cash: held.cash - waiting.cash, shares, nested: true, rules };
  return {
    whole: timelineWith(timeline, { states: states.slice(0, -1) }),
    less: timelineWith(timeline, { states: [unhit] }),
  };
}
