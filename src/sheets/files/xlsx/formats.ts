// What a workbook's number format says of a number: that it is a percentage or a date, or has a unit or a currency.
import type { Token } from 'numfmt';
import { fromSerial } from '../../cells/dates.ts';
import { numfmt } from './libraries.ts';

/** The number with every digit that it stores, and whatever else its format writes, which only a column of numbers reads. */
export type NumberFormat = (value: number) => { text: string; beside?: string };

const LAST_SERIAL = 2_958_465;
const MAX_REMEMBERED = { aStyle: 10_000, inAll: 50_000 };

const UNITS = /^(?:%|bps?|k|m[mn]?|mio|mln|bn|[dwy]|days?|weeks?|months?|years?)$/i;
/** These say no more than the number does. */
const IDLE = /^(?:x|shares?|shs|units?|lots?|contracts?|pts|p\.a\.)$/i;
/** The dollar of a locale, by its Windows identifier. */
const DOLLARS = new Map(Object.entries({ 409: 'US$', C09: 'A$', 1009: 'C$', 1409: 'NZ$', 'EN-US': 'US$' }));

/** A built-in format shows the currency of whichever machine opens it, so its $ says nothing. */
export const builtInFormat = (id: number): string => (numfmt().getFormatFromId(id) || 'General').replaceAll('$', '');

/** What a token writes, or a space. A currency is given as in [$€-407], or by a bare sign. */
function writtenBy({ type, value }: Token): string {
  if (type === 'STRING' || type === 'ESCAPED') return value;
  if (type !== 'LOCALE') return /^\p{Sc}$/u.test(value) && type !== 'SKIP' && type !== 'FILL' ? ` ${value} ` : ' ';
  const [currency, ...locale] = value.split('-');
  const dollar = currency === '$' ? DOLLARS.get(locale.join('-').replace(/^0*/, '').toUpperCase()) : undefined;
  return ` ${dollar ?? currency} `;
}

function plainFormat(code: string, tokens: readonly Token[]): NumberFormat {
  if (/^0+$/.test(code)) {
    return (value) => ({ text: String(value).padStart(Number.isInteger(value) && value >= 0 ? code.length : 0, '0') });
  }
  const written = tokens.map(writtenBy).join('');
  const words = written.match(/[A-Z]{0,2}\p{Sc}|%|\p{L}[\p{L}.]*/gu)?.filter((word) => !IDLE.test(word)) ?? [];
  const unit = words.find((word) => UNITS.test(word));
  const beside = words.filter((word) => word !== unit).join(' ') || undefined;
  // Commas after the digits divide what is shown, as in 0.0,,"m", and the unit then only makes up for that.
  const suffix = tokens.some(({ type }) => type === 'SCALE') ? '' : (unit ?? '');
  return (value) => ({ text: `${value}${suffix}`, beside });
}

/** `codes` are the format's letters for days, months, years, hours and seconds. */
function dateFormat(codes: string, epoch: number, otherwise: NumberFormat): NumberFormat {
  const showsTime = /[hs]/i.test(codes);
  const showsMonthOnly = /y/i.test(codes) && !/d/i.test(codes);
  return (value) => {
    if (value < 0 || value > LAST_SERIAL) return otherwise(value);
    const iso = fromSerial(value, epoch);
    // A time of day alone is no date, and must not pass for a list of two fields.
    if (value < 1 && showsTime) return { text: iso.slice(10) };
    // A spreadsheet turns the expiry Dec-27 into the first of that month, and shows no day. Any other day was typed.
    return { text: showsMonthOnly && iso.slice(8, 10) === '01' ? iso.slice(0, 7) : iso };
  };
}

/** A format is judged by its first section, which is that of positive numbers. */
function formatOf(code: string, epoch: number): NumberFormat {
  const all = numfmt().tokenize(code);
  const end = all.findIndex(({ type }) => type === 'BREAK');
  const tokens = end < 0 ? all : all.slice(0, end);
  if (tokens.some(({ type }) => type === 'PERCENT'))
    return (value) => ({ text: `${Number((100 * value).toPrecision(15))}%` });
  const plain = plainFormat(code, tokens);
  const codes = tokens.map(({ type, value }) => (type === 'DATETIME' ? value : '')).join('');
  return /[dmyhs]/i.test(codes) ? dateFormat(codes, epoch, plain) : plain;
}

/** The format of each style, given their codes. A book repeats its dates and rates, and their rows then share one text. */
export function numberFormats(codes: readonly string[], epoch: number): (style: number) => NumberFormat {
  let remembered = 0;
  const remembering = (format: NumberFormat): NumberFormat => {
    const known = new Map<number, ReturnType<NumberFormat>>();
    return (value) => {
      const found = known.get(value);
      if (found) return found;
      const shown = format(value);
      if (known.size < MAX_REMEMBERED.aStyle && remembered++ < MAX_REMEMBERED.inAll) known.set(value, shown);
      return shown;
    };
  };
  const formats: (NumberFormat | undefined)[] = [];
  const general = formatOf('General', epoch);
  return (style) => (codes[style] ? (formats[style] ??= remembering(formatOf(codes[style], epoch))) : general);
}
