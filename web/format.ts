import type { PriceAnswer } from '../src/api/answer.ts';
import { capitalised, spaced } from '../src/input/wording.ts';

// One locale for everyone, since figures are compared with the API's JSON.
const LOCALE = 'en-US';

export const formatCount = (count: number): string => count.toLocaleString(LOCALE);

export const formatError = (error: number): string => (error === 0 ? '0' : error.toExponential(1));

/** Rounded up, so that what is shown is still a bound. */
export function formatBound(bound: number): string {
  const nearest = formatError(bound);
  const text =
    Number(nearest) >= bound ? nearest : formatError(Number(nearest) + 10 ** (Math.floor(Math.log10(bound)) - 1));
  return bound >= 0.01 ? formatCount(Number(text)) : text;
}

/** Without trailing zeros: for levels, times and the ticks of an axis. */
export function formatShort(value: number): string {
  if (value === 0) return '0';
  if (Math.abs(value) < 1e-4) return Number(value.toPrecision(3)).toExponential();
  return value.toLocaleString(LOCALE, { maximumSignificantDigits: 7 });
}

/** Down to the first digit that the error touches, within a count of digits or, if that is more, of decimals. What is lost in its error is 0. */
export function formatWithin(value: number, error: number, digits: number, decimals = 0): string {
  if (value === 0) return '0';
  const lead = Math.floor(Math.log10(Math.abs(value)));
  // Negative where the error reaches the tens or beyond.
  const places = Math.min(Math.max(decimals, digits - 1 - lead), Math.ceil(-Math.log10(error)));
  if (Math.abs(value) < 0.5 * 10 ** -places) return '0';
  if ((lead < -4 && places > 9) || lead >= 12) return value.toExponential(Math.max(0, Math.min(lead + places, 4)));
  if (places < 0) return formatCount(Math.round(value * 10 ** places) * 10 ** -places);
  return value.toLocaleString(LOCALE, { minimumFractionDigits: places, maximumFractionDigits: places });
}

/** Five significant digits, or as much of the whole part as the error leaves. */
export const formatFigure = (value: number, error = 0): string => formatWithin(value, error, 5);

type Estimate = Pick<PriceAnswer, 'price' | 'errorEstimate' | 'standardError'>;

export const errorOf = ({ errorEstimate, standardError }: Estimate): number => errorEstimate ?? standardError ?? 0;

/** Eight digits at most, or to the cent. */
export const formatPrice = (answer: Estimate): string => formatWithin(answer.price, errorOf(answer), 8, 2);

/** A sum of money, to the cent where its error allows, and further if it is small. */
export const formatMoney = (value: number, error = 0): string => formatWithin(value, error, 5, 2);

export const formatShare = (share: number, error = 0, digits = 4): string =>
  `${formatWithin(100 * share, 100 * error, digits)}%`;

/** 18 Jun 27. A time of day stays as it is written. */
export function formatDate(date: string, withWeekday = false): string {
  const [weekday, day, month, year] = new Date(date.slice(0, 10)).toUTCString().split(/,? /);
  if (!/^\d{4}-/.test(date) || !month || !year) return date;
  return [withWeekday && weekday, Number(day), month, year.slice(2), date.slice(11)].filter(Boolean).join(' ');
}

export const formatExpiry = (expiry: number | string | undefined = ''): string =>
  typeof expiry === 'number' ? `${formatShort(Number(expiry.toPrecision(3)))}y` : formatDate(expiry);

/** By moving the exponent, since 100 × 0.07 is not 7. */
export function inPercent(share: number): number {
  const [mantissa, exponent] = share.toExponential().split('e');
  return Number(`${mantissa}e${Number(exponent) + 2}`);
}

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${formatCount(count)} ${count === 1 ? one : many}`;

/** `dividendRho` and `knocked-out` become `Dividend rho` and `Knocked out`. */
export const inWords = (name: string): string => capitalised(spaced(name));
