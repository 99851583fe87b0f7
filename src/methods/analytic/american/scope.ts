// Which contracts the integral equation takes.
import { asBarrierOption, type BarrierOption } from '../../../contract/shapes.ts';
import type { Timeline } from '../../../contract/timeline.ts';
import { rateBump } from './task.ts';
import { settlingOf } from './guess.ts';
import { logSpotOf, type Put, putOf, steepnessOf, type Vanilla } from './put.ts';

/** The largest log moneyness of the spot or the barrier. Beyond it an image could overflow. */
const MAX_LOG_MONEYNESS = 40;
/** Under this deviation, rounding in log spot is a visible part of the distances that matter. */
const MIN_DEVIATION = 1e-6;
/** Empirical limits: beyond them the boundary moves only in a sliver of the life, and the levels stop converging. */
const MAX_STEEPNESS = 12;
const MAX_SETTLING = 150;

const isVanilla = (option: BarrierOption): option is Vanilla => option.payoff.type === 'vanilla';

function vanillaOf(timeline: Timeline): Vanilla | string {
  const option = asBarrierOption(timeline);
  if (typeof option === 'string') return option;
  if (!isVanilla(option)) return 'With early exercise it takes only a vanilla payoff.';
  const [{ lower, upper }] = option.intervals;
  if (option.knock === 'in' || (lower && upper) || (lower ?? upper)?.slope) {
    return 'With early exercise its only barrier is one level that knocks out.';
  }
  return option;
}

/** The Greeks play no part in this, since the price must not depend on them. */
export function inScope(timeline: Timeline): { option: Vanilla; put: Put } | string {
  const option = vanillaOf(timeline);
  if (typeof option === 'string') return option;
  const put = putOf(option, [option.spot]);
  if (typeof put === 'string') return put;
  const { rate, dividendYield, deviation, barrier, start } = put;
  const bump = rateBump(put);
  if (rate <= bump && dividendYield < Math.min(0, rate + bump)) {
    return 'The least move of these negative rates gives it two exercise boundaries.';
  }
  if (!(Math.max(Math.abs(logSpotOf(option, option.spot)), Math.abs(barrier)) < MAX_LOG_MONEYNESS)) {
    return 'With early exercise it needs a strike nearer to the spot and the barrier.';
  }
  if (deviation < MIN_DEVIATION || steepnessOf(put) > MAX_STEEPNESS) {
    return 'With early exercise it needs more volatility for this drift and maturity.';
  }
  if (Number.isFinite(start) && !(settlingOf(put) <= MAX_SETTLING)) {
    return 'Its exercise boundary is too close to the barrier.';
  }
  return { option, put };
}
