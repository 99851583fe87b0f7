// Rough sizes in a request that may be half typed: enough to suggest levels, and to frame plots.
import { tidy } from '../../src/sheets/cells/numbers.ts';
import { TimeReader } from '../../src/market/dates/reader.ts';
import { type Draft, isObject } from '../draft.ts';

const positive = (value: unknown): number | undefined => (typeof value === 'number' && value > 0 ? value : undefined);

export const spotOf = (draft: Draft): number | undefined => positive(draft.get('/market/spot'));

export function readerOf(draft: Draft): TimeReader {
  const { valuationDate: today, calendar } = draft.object('/market');
  const valuationDate = typeof today === 'string' ? today : undefined;
  const holidays = draft.list('/market/calendar/holidays').filter((day) => typeof day === 'string');
  return new TimeReader({ valuationDate, dayCount: 'ACT/365F', calendar: calendar ? { holidays } : undefined });
}

/** NaN for what is no time. */
export function yearsOf(draft: Draft, time: unknown): number {
  return typeof time === 'number' || typeof time === 'string' ? readerOf(draft).years(time, '') : NaN;
}

/** The middle one of the volatilities that the market states, in whatever form. */
export function typicalVolatility(draft: Draft): number {
  const within = (value: unknown): unknown[] => {
    if (Array.isArray(value)) return value.flatMap(within);
    if (!isObject(value)) return [value];
    if ('sigma' in value) {
      return [Math.sqrt((Number(value.a) + Number(value.b) * Number(value.sigma)) / yearsOf(draft, value.expiry))];
    }
    if ('variance' in value) return [Math.sqrt(Math.max(Number(value.variance), Number(value.longRunVariance)))];
    return within(value.slices ?? value.points ?? value.values ?? value.value ?? value.atm);
  };
  const stated = within(draft.get('/market/volatility')).flatMap((value) => positive(value) ?? []);
  return tidy(stated.sort((a, b) => a - b).at(stated.length >> 1) ?? 0.2, 4);
}

/** About the standard deviation of the log spot at maturity, kept to what makes a readable plot. */
export function spreadOf(draft: Draft): number {
  const years = positive(yearsOf(draft, draft.get('/contract/maturity'))) ?? 0;
  return Math.min(Math.max(typicalVolatility(draft) * Math.sqrt(years), 0.01), 0.5);
}

/** A round level about that many standard deviations from the spot. */
export function levelAway(draft: Draft, deviations: number): number {
  const [spot, spread] = [spotOf(draft) ?? 100, spreadOf(draft)];
  const step = 10 ** Math.floor(Math.log10(0.4 * spot * spread));
  return tidy(step * Math.round((spot * Math.exp(deviations * spread)) / step));
}
