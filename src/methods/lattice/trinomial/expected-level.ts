// Where refinement will stop is not known before it does. This is the level to estimate its cost by.
import { linearPayoff, payoffAt } from '../../../contract/payoff.ts';
import { presentState, type Timeline } from '../../../contract/timeline.ts';
import { totalVariance } from '../../../market/interval.ts';

// In levels, of which two double the density. Set on the coverage sweep for the most estimates within a factor of 3,
// with one that is too low counting half as much again.
const USUAL = { smooth: 2.8, uneven: 3.4 };
/** No barrier is watched today, so the value has spread out by the time that the spot reads it. */
const UNWATCHED = -0.35;
/** For each factor of e in a vanilla's standard deviation, of which its price, and so its error, is a share. */
const BY_DEVIATION = 0.35;
/** A vanilla's exercise boundary that no knock-in stands before, so that its whole error reaches the price. */
const BARE_BOUNDARY = 0.5;
/** The price is all but a payment that is sure, which the coarsest grids get right. */
const FOREGONE = -1.3;
/** In standard deviations. Hardly a path stays in a corridor that is narrower. */
const NARROW = 0.5;

/** `tightness` is how many times tighter the tolerance is than a millionth of the contract's size. */
export function expectedLevel(
  timeline: Timeline,
  { smooth, hasFronts }: { smooth: boolean; hasFronts: boolean },
  tightness: number,
): number {
  const { payoff, states, spot } = timeline;
  const { rules } = presentState(timeline);
  const deviation = Math.sqrt(totalVariance(timeline));
  let level = smooth ? USUAL.smooth + Math.log2(tightness) / 2 : USUAL.uneven + Math.log2(tightness) / 1.5;
  if (!(rules[0].lower ?? rules[0].upper)) level += UNWATCHED;
  if (rules.some(({ lower, upper }) => lower && upper && upper.start - lower.start < NARROW * deviation)) {
    level += FOREGONE;
  }
  if (payoff.type === 'vanilla') {
    level += BY_DEVIATION * Math.log(Math.min(Math.max(deviation, 0.01), 1));
    return hasFronts && states.length === 1 ? level + BARE_BOUNDARY : level;
  }
  // The holder of any other payoff nearly always takes it at once.
  return rules[0].american && payoffAt(linearPayoff(payoff), spot) > 0 ? level + FOREGONE : level;
}
