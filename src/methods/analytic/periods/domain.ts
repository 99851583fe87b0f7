import type { Range } from '../../../numerics/range.ts';
import { normalCdf } from '../../../numerics/normal.ts';
import { TRUNCATION } from './quadrature.ts';
import { endLower, endUpper, joined, NO_TIME, type AnalyticPeriod } from '../period.ts';

/** The timeline's own spot. */
export const TODAY: Range = { low: 0, high: 0 };

/** The log spots that paths from today's spots can reach on a date between two periods. */
export interface DateDomain extends Range {
  /** Everything from today to the date, without barriers. */
  readonly past: AnalyticPeriod;
  /** Today's log spots. */
  readonly starts: Range;
}

/** The domain at the end of each period but the last. */
export function domainsOf(periods: readonly AnalyticPeriod[], starts: Range, grows: boolean): DateDomain[] {
  let past = NO_TIME;
  return periods.slice(0, -1).map((period) => {
    past = joined(past, period);
    const radius = TRUNCATION * past.deviation;
    return {
      low: Math.max(endLower(period), starts.low + past.drift - radius),
      high: Math.min(endUpper(period), starts.high + past.drift + radius + (grows ? past.variance : 0)),
      past,
      starts,
    };
  });
}

/** A bound on today's value of a unit paid on part of a domain: barriers only ever remove paths. */
export function weightOf({ past, starts }: DateDomain, { low, high }: Range): number {
  const middle = 0.5 * (low + high) - past.drift;
  const gap = Math.max(0, starts.low - middle, middle - starts.high);
  const half = 0.5 * (high - low);
  const chance = normalCdf((half - gap) / past.deviation) - normalCdf((-half - gap) / past.deviation);
  return chance * Math.exp(-past.interest);
}
