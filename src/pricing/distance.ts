// How near the spot is to a barrier that can still change a contract.
import type { BarrierTerms } from '../contract/barrier-terms.ts';
import { SAME_DATE } from '../contract/dates.ts';
import { standingOf } from '../contract/hit.ts';
import { levelsIn } from '../contract/levels.ts';
import { knockInOf, type Terms } from '../contract/terms.ts';
import { integral } from '../market/curves/piecewise.ts';

export interface BarrierDistance {
  readonly knock: BarrierTerms['knock'];
  readonly level: number;
  readonly spot: number;
  /** Of the log spot, until the level is last watched. Negative if the spot is beyond one that is not watched now. */
  readonly deviations: number;
}

function distancesTo(barrier: BarrierTerms, { market: { spot, volatility } }: Terms): BarrierDistance[] {
  const { knock, periods, fixings } = barrier;
  return periods.flatMap((period, index) => {
    const [from, until] = [periods[index - 1]?.until ?? 0, period.until].map((time) => time * (1 + SAME_DATE));
    const last = fixings ? (fixings.findLast((time) => time > from && time <= until) ?? 0) : until;
    const deviation = last > 0 ? Math.sqrt(integral(volatility, 0, last, ({ value }) => value ** 2)) : 0;
    if (deviation === 0) return [];
    return levelsIn(barrier, period).map(({ side, level }) => ({
      knock,
      level,
      spot,
      deviations: ((side === 'lower' ? 1 : -1) * Math.log(spot / level)) / deviation,
    }));
  });
}

export function nearestBarrier(agreed: Terms): BarrierDistance | undefined {
  const { knockOut, terms } = standingOf(agreed);
  if (knockOut) return undefined;
  const watched = terms.barriers.filter((each) => each.watched !== 'after-knock-in' || !knockInOf(terms));
  return watched
    .flatMap((barrier) => distancesTo(barrier, terms))
    .sort((a, b) => a.deviations - b.deviations)
    .at(0);
}
