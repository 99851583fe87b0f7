import type { Warning } from '../api/answer.ts';
import type { Timeline } from '../contract/timeline.ts';
import { totalVariance } from '../market/interval.ts';
import type { SpotLeverage } from '../market/models/leverage/spot-leverage.ts';

/** The misfit is measured on the leverage's own grids, and those that price differ a little. */
const MARGIN = 1.25;

/** The leverage's misfit in the contract's price units. A jump in a payoff is a spread of calls, about a deviation wide. */
export function misfitIn(timeline: Timeline, leverage: SpotLeverage): number {
  const width = timeline.payoff.type === 'vanilla' ? 1 : Math.min(Math.sqrt(totalVariance(timeline)), 1);
  return (MARGIN * leverage.misfitTo(timeline.maturity) * timeline.scale) / width;
}

export function misfitWarnings(timeline: Timeline, leverage: SpotLeverage, allowed: number): Warning[] {
  if (misfitIn(timeline, leverage) <= allowed) return [];
  const error = leverage.misfitTo(timeline.maturity) * timeline.spot;
  const message =
    'No leverage was found that reprices the surface with this variance and mixing. ' +
    `Calls and puts up to this maturity are off by as much as ${error.toPrecision(2)}.`;
  return [{ code: 'surface-not-repriced', message }];
}
