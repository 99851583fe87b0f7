import type { BarrierOption } from '../../contract/shapes.ts';
import { GROWING_VALUE } from './periods/rollback.ts';
import { replicationOf, growsWithSpot } from './replication.ts';
import { type DateDomain, domainsOf, TODAY } from './periods/domain.ts';
import type { AnalyticTask } from './solve.ts';
import { corridorTime, hasNoBarrier, MAX_CORRIDOR_TIME, type AnalyticPeriod, periodsOf } from './period.ts';

// Microseconds of one core, fitted to a sweep of random contracts. They decide scheduling and `auto`'s choice.
const REQUEST = 10;
const GREEK_BOUND = 2;
const CLOSED_FORM = 1;
const ELEMENT_OF_CLOSED_FORMS = 6;
const ELEMENT_PAIR = 8;
const DATE = 8;

/** About how many of the next date's elements one integral meets, at most. */
const ELEMENTS_PER_INTEGRAL = 8;

/** Elements shrink geometrically towards each jump, down to a few deviations of the period that follows. */
function elementsOn(domain: DateDomain, next: AnalyticPeriod, grows: boolean): number {
  const high = Math.min(domain.high, next.upper);
  const width = high - Math.max(domain.low, next.lower);
  if (width <= 0) return 0;
  const graded = (hasNoBarrier(next) ? 1 : 1.5) * Math.log2(1 + width / (6 * next.deviation));
  return 1 + Math.min(graded, 12) + (grows ? Math.max(0, high) / GROWING_VALUE.width : 0);
}

/** The terms of a period's series that count, relative to a period with one barrier. */
function seriesLength(period: AnalyticPeriod): number {
  const time = corridorTime(period);
  return time > MAX_CORRIDOR_TIME ? 1 : 1 + 3 * Math.sqrt(time);
}

function rollbackCost(timeline: BarrierOption): number {
  const periods = periodsOf(timeline);
  const grows = growsWithSpot(replicationOf(timeline));
  const domains = domainsOf(periods, TODAY, grows);
  let cost = 0;
  let perElement = ELEMENT_OF_CLOSED_FORMS;
  for (let index = domains.length - 1; index >= 0; index--) {
    const next = periods[index + 1];
    const elements = elementsOn(domains[index], next, grows);
    cost += DATE + elements * perElement * seriesLength(next);
    perElement = ELEMENT_OF_CLOSED_FORMS + ELEMENT_PAIR * Math.min(elements, ELEMENTS_PER_INTEGRAL);
  }
  return cost;
}

export function costOf({ timeline, greeks, bumps }: AnalyticTask): number {
  const rollback = timeline.intervals.length > 1 ? rollbackCost(timeline) : 0;
  return REQUEST + GREEK_BOUND * greeks.length + (1 + bumps.length) * (CLOSED_FORM + rollback);
}
