// Predicts the level at which refinement will stop, for the cost estimate.
import { linearPayoff, payoffAt } from '../../../contract/payoff.ts';
import { presentState, type Timeline } from '../../../contract/timeline.ts';
import { totalVariance } from '../../../market/interval.ts';

// All in levels, of which two double the density. Fitted on the bench's `coverage` sweep for the most estimates within
// a factor of 3, with an underestimate weighing 1.5 times an overestimate. Its `costs` section checks them.
const USUAL = { smooth: 2.8, uneven: 3.4 };
/** No barrier is monitored today, so diffusion has smoothed the value function at the spot. */
const UNMONITORED = -0.35;
/** For each factor of e in a vanilla's standard deviation, to which its price and error are proportional. */
const BY_DEVIATION = 0.35;
/** A vanilla's exercise boundary with no knock-in before it, so that its whole error reaches the price. */
const BARE_BOUNDARY = 0.5;
/** The price is almost a certain payment, which the coarsest grids get right. */
const NEARLY_CERTAIN = -1.3;
/** In standard deviations. Hardly any path survives in a narrower corridor. */
const NARROW = 0.5;

/** `tightness` is how many times tighter the tolerance is than a millionth of the contract's size. */
export function expectedLevel(
  timeline: Timeline,
  { smooth, hasExerciseBoundary }: { smooth: boolean; hasExerciseBoundary: boolean },
  tightness: number,
): number {
  const { payoff, states, spot } = timeline;
  const { rules } = presentState(timeline);
  const deviation = Math.sqrt(totalVariance(timeline));
  let level = smooth ? USUAL.smooth + Math.log2(tightness) / 2 : USUAL.uneven + Math.log2(tightness) / 1.5;
  if (!(rules[0].lower ?? rules[0].upper)) level += UNMONITORED;
  if (rules.some(({ lower, upper }) => lower && upper && upper.start - lower.start < NARROW * deviation)) {
    level += NEARLY_CERTAIN;
  }
  if (payoff.type === 'vanilla') {
    level += BY_DEVIATION * Math.log(Math.min(Math.max(deviation, 0.01), 1));
    return hasExerciseBoundary && states.length === 1 ? level + BARE_BOUNDARY : level;
  }
  // The holder of any other payoff nearly always takes it at once.
  return rules[0].american && payoffAt(linearPayoff(payoff), spot) > 0 ? level + NEARLY_CERTAIN : level;
}
