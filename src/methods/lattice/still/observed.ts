// Without variance the log spot moves in a straight line, as a barrier does. So it hits a continuous barrier in an
// interval just if it is beyond it at the end, and one observation there does the barrier's work.
import { isRebate, type Observation, type Rules, type State, type Trigger } from '../../../contract/states.ts';
import { lowerAt, type Timeline, upperAt } from '../../../contract/timeline.ts';
import { exDividend, type Interval, isStill, paysDividend } from '../../../market/interval.ts';

/** `entered` gives the observation of a state that a hit leads to, against which the spot is held at once. */
function closingOf(interval: Interval, rules: Rules, entered: (state: number) => Observation | undefined): Observation {
  const { lower, upper, closing } = rules;
  // The observation comes after the dividend.
  const [low, high] = [lowerAt, upperAt].map((levelAt) => {
    const logSpot = levelAt({ ...interval, ...rules }, interval.to);
    return paysDividend(interval) ? Math.log(exDividend(interval, Math.exp(logSpot))) : logSpot;
  });
  const hits: Trigger[] = [];
  if (lower && low > -Infinity) hits.push({ low: -Infinity, high: low, outcome: lower.outcome });
  if (upper) hits.push({ low: high, high: Infinity, outcome: upper.outcome });
  const triggers = hits.flatMap((hit) => {
    const onward = (isRebate(hit.outcome) ? undefined : entered(hit.outcome))?.triggers ?? [];
    const overlaps = onward.map((zone) => ({
      ...zone,
      low: Math.max(zone.low, hit.low),
      high: Math.min(zone.high, hit.high),
    }));
    return [...overlaps.filter((zone) => zone.low <= zone.high), hit];
  });
  const unhit = (closing?.triggers ?? []).filter((zone) => zone.high > low && zone.low < high);
  const from = Math.max(low, closing?.low ?? low);
  return { low: from, high: Math.max(from, Math.min(high, closing?.high ?? high)), triggers: [...triggers, ...unhit] };
}

/** What becomes of a still interval's continuous barriers. */
export type BarrierTreatment = 'observed' | 'kept' | 'dropped';

export function observedStates(
  { intervals, states }: Timeline,
  treatmentOf: (index: number) => BarrierTreatment,
): State[] {
  const observed: State[] = [];
  for (const state of states) {
    const rules = state.rules.map((own, index) => {
      const treatment = isStill(intervals[index]) && (own.lower ?? own.upper) ? treatmentOf(index) : 'kept';
      if (treatment === 'kept') return own;
      const entered = (other: number) => observed[other].rules[index].closing;
      const closing = treatment === 'dropped' ? own.closing : closingOf(intervals[index], own, entered);
      return { ...own, lower: undefined, upper: undefined, closing };
    });
    observed.push({ ...state, rules });
  }
  return observed;
}
