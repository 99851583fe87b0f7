// Rolls a knock-out back through several periods. On each date between two, its value is a piecewise polynomial.
import { overlap, type Range } from '../../../numerics/range.ts';
import type { Progress } from '../../method.ts';
import { type Replication, growsWithSpot, type LogPayoff } from '../replication.ts';
import { addSurvivingPiece } from '../formulas/closed-form.ts';
import { fitElements } from './fit.ts';
import { addHitValue } from '../formulas/hit-value.ts';
import { type WidthLimit, limitsAtStart, finestWidth, singularityAt } from './mesh.ts';
import { LegendreElement } from './element.ts';
import { Quadrature } from './quadrature.ts';
import { type DateDomain, domainsOf } from './domain.ts';
import { endLower, endUpper, type AnalyticPeriod } from '../period.ts';
import { Sum } from '../sum.ts';

/** A knock-out's value at the start of a period, for a log spot inside the barriers. */
export type ValueAt = (logSpot: number) => Sum;

/** The elements of each date. */
export type ElementMesh = readonly { readonly domain: DateDomain; readonly parts: readonly Range[] }[];

export interface KnockOutValue {
  readonly valueAt: ValueAt;
  readonly mesh: ElementMesh;
  /** What interpolation, quadrature and the paths left out can add to today's price. */
  readonly error: number;
  /** The largest expected slope in log spot on any date. */
  readonly steepness: number;
}

export interface RollbackTarget {
  readonly starts: Range;
  /** The target error in today's price. */
  readonly tolerance: number;
  readonly progress: Progress;
}

/** Where the value grows like exp(y), a wider element would lose its low end in the rounding of its high end. */
export const GROWING_VALUE: WidthLimit = { low: 0, high: Infinity, width: 3 };

/** The value at the start of the last period. */
export function closedForm(period: AnalyticPeriod, { surviving, atHit }: Replication): ValueAt {
  return (logSpot) => {
    const sum = new Sum();
    for (const piece of surviving) addSurvivingPiece(sum, period, logSpot, piece);
    if (atHit > 0) addHitValue(sum, period, logSpot, atHit);
    return sum;
  };
}

/** The value at the start of a period, given the elements at its end that lie inside the next one's barriers. */
function stepBack(period: AnalyticPeriod, replication: Replication, domain: Range, alive: LegendreElement[]): ValueAt {
  const { atHit } = replication;
  const knockedOut = (low: number, high: number) =>
    atHit > 0 && low < high ? [new LegendreElement(low, high, () => atHit)] : [];
  const below = knockedOut(domain.low, alive.at(0)?.low ?? domain.high);
  const above = knockedOut(alive.at(-1)?.high ?? domain.high, domain.high);
  const quadrature = new Quadrature(period, [...below, ...alive, ...above], growsWithSpot(replication));
  return (logSpot) => {
    const sum = new Sum();
    quadrature.addIntegral(sum, logSpot);
    if (atHit > 0) addHitValue(sum, period, logSpot, atHit);
    return sum;
  };
}

/** An upper bound on the knock-out's value, from its largest payments. */
function ceilingOf({ surviving, atHit }: Replication, domains: readonly DateDomain[], last: AnalyticPeriod): number {
  const { past, starts } = domains[domains.length - 1];
  const interest = past.interest + last.interest;
  const forward = starts.high + past.drift + last.drift + 0.5 * (past.variance + last.variance);
  const bestOf = ({ cash, shares, high }: LogPayoff) =>
    shares > 0
      ? shares * Math.exp(Math.min(forward, high, endUpper(last)) - interest)
      : Math.abs(cash) * Math.exp(-interest);
  const minInterest = domains.reduce((min, domain) => Math.min(min, domain.past.interest), Math.min(0, interest));
  return surviving.reduce((total, piece) => total + bestOf(piece), atHit * Math.exp(-minInterest));
}

/** Rolls back from the last period to the first, choosing each date's elements adaptively. */
export function rollBack(
  periods: readonly AnalyticPeriod[],
  replication: Replication,
  { starts, tolerance, progress }: RollbackTarget,
): KnockOutValue {
  const grows = growsWithSpot(replication);
  const domains = domainsOf(periods, starts, grows);
  const last = periods[domains.length];
  const variance = domains[domains.length - 1].past.variance + last.variance;
  const mesh: ElementMesh[number][] = [];
  let valueAt = closedForm(last, replication);
  let limits = replication.surviving.flatMap(({ low, high }) => [singularityAt(low), singularityAt(high)]);
  let error = Number.EPSILON * periods.length * ceilingOf(replication, domains, last);
  let steepness = 0;
  for (let index = domains.length - 1; index >= 0; index--) {
    const domain = domains[index];
    const next = periods[index + 1];
    const later = valueAt;
    limits.push(singularityAt(endLower(next)), singularityAt(endUpper(next)));
    const fit = fitElements({
      domain,
      range: overlap(domain, { low: next.lower, high: next.upper }),
      valueAt: (logSpot) => later(logSpot).value,
      limits: [...limitsAtStart(next, limits), ...(grows ? [GROWING_VALUE] : [])],
      // Gamma feels an error in inverse proportion to the variance up to its date.
      tolerance: tolerance * Math.max(1e-5, domain.past.variance / variance / domains.length),
      finestWidth: finestWidth(next),
    });
    mesh.push({ domain, parts: fit.elements.map(({ low, high }) => ({ low, high })) });
    valueAt = stepBack(periods[index], replication, domain, fit.elements);
    limits = [...fit.limits, singularityAt(next.lower), singularityAt(next.upper)];
    error += fit.error;
    steepness = Math.max(steepness, fit.steepness);
    progress(1 - index / domains.length);
  }
  return { valueAt, mesh: mesh.reverse(), error, steepness };
}

/** The same for a slightly different market on the same elements, so that their errors cancel in a Greek. */
export function rollBackOn(
  mesh: ElementMesh,
  periods: readonly AnalyticPeriod[],
  replication: Replication,
  progress: Progress,
): ValueAt {
  let valueAt = closedForm(periods[mesh.length], replication);
  for (let index = mesh.length - 1; index >= 0; index--) {
    const { domain, parts } = mesh[index];
    const later = valueAt;
    const elements = parts.map(({ low, high }) => new LegendreElement(low, high, (logSpot) => later(logSpot).value));
    valueAt = stepBack(periods[index], replication, domain, elements);
    progress(1 - index / mesh.length);
  }
  return valueAt;
}
