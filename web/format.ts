import type { PriceAnswer } from '../src/contract/schemas/answer.ts';

// One locale for everyone, since figures are compared with the API's JSON.
const LOCALE = 'en-US';

export const formatCount = (count: number): string => count.toLocaleString(LOCALE);

export const formatError = (error: number): string => (error === 0 ? '0' : error.toExponential(1));

/** Rounded up, so that what is shown is still a bound. */
export function formatBound(bound: number): string {
  const nearest = formatError(bound);
  return Number(nearest) >= bound ? nearest : formatError(Number(nearest) + 10 ** (Math.floor(Math.log10(bound)) - 1));
}

/** Without trailing zeros: for levels, times and the ticks of an axis. */
export function formatShort(value: number): string {
  if (value === 0) return '0';
  if (Math.abs(value) < 1e-4) return Number(value.toPrecision(3)).toExponential();
  return value.toLocaleString(LOCALE, { maximumSignificantDigits: 7 });
}

/** Five significant digits, or the whole part of a number that has up to eight. */
export function formatFigure(value: number): string {
  if (value === 0) return '0';
  if (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e8) return value.toExponential(4);
  if (Math.abs(value) >= 1e4) return formatCount(Math.round(value));
  return value.toLocaleString(LOCALE, { minimumSignificantDigits: 5, maximumSignificantDigits: 5 });
}

/** Down to the first digit that the error touches, but at most eight digits, and always the cents. */
export function formatPrice({ price, errorEstimate, standardError }: PriceAnswer): string {
  if (price === 0) return '0';
  const error = Math.max(errorEstimate ?? standardError ?? 0, 1e-7 * Math.abs(price));
  const decimals = Math.max(2, Math.ceil(-Math.log10(error)));
  if (decimals > 12) return price.toExponential(3);
  return price.toLocaleString(LOCALE, { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

/** `dividendRho` and `knocked-out` become `Dividend rho` and `Knocked out`. */
export function inWords(name: string): string {
  const words = name.replace(/[A-Z]/g, ' $&').replaceAll('-', ' ').toLowerCase();
  return words.charAt(0).toUpperCase() + words.slice(1);
}
