// What a workbook's number format says of a number: that it is a percentage or a date, or has a unit or a currency.
import { fromSerial } from '../cells/dates.ts';

const LAST_SERIAL = 2_958_465;

const LITERALS = /"[^"]*"|\\.|[_*].|\[[^\]]*\]/g;
/** Text in quotation marks or after a backslash, a currency as [$€-407] gives it, or a bare sign. Padding has no group. */
const WRITTEN = /"([^"]*)"|\\(.)|[_*].|\[\$([^\]-]*)(-[^\]]*)?\]|\[[^\]]*\]|(\p{Sc})/gu;
const UNITS = /^(?:%|bps?|k|m[mn]?|mio|mln|bn|[dwy]|days?|weeks?|months?|years?)$/i;
/** These say no more than the number does. */
const IDLE = /^(?:x|shares?|shs|units?|lots?|contracts?|pts|p\.a\.)$/i;
/** The dollar of a locale, by its Windows identifier. */
const DOLLARS = new Map(Object.entries({ 409: 'US$', C09: 'A$', 1009: 'C$', 1409: 'NZ$', 'EN-US': 'US$' }));

/** The words and signs that a section of a format writes beside its number. */
function writtenIn(section: string): string[] {
  let [text, end] = ['', 0];
  for (const match of section.matchAll(WRITTEN)) {
    const [quoted, escaped, currency, locale = '', sign] = match.slice(1) as (string | undefined)[];
    const dollar = currency === '$' ? DOLLARS.get(locale.replace(/^-0*/, '').toUpperCase()) : undefined;
    text += (match.index > end ? ' ' : '') + (quoted ?? escaped ?? ` ${dollar ?? currency ?? sign ?? ''} `);
    end = match.index + match[0].length;
  }
  return text.match(/[A-Z]{0,2}\p{Sc}|%|\p{L}[\p{L}.]*/gu)?.filter((word) => !IDLE.test(word)) ?? [];
}

/** The number with every digit that it stores, and whatever else its format writes, which only a column of numbers reads. */
export function shownAs(value: number, format: string, epoch: number): { text: string; beside?: string } {
  if (format === 'General') return { text: String(value) };
  const [section] = format.split(';');
  const codes = section.replace(LITERALS, '');
  if (codes.includes('%')) return { text: `${Number((100 * value).toPrecision(15))}%` };
  if (/[dmyhs]/i.test(codes.replace(/general/i, '')) && value >= 0 && value <= LAST_SERIAL) {
    const iso = fromSerial(value, epoch);
    // A time of day alone is no date, and must not pass for a list of two fields.
    if (value < 1 && /[hs]/i.test(codes)) return { text: iso.slice(10) };
    // A spreadsheet turns the expiry Dec-27 into the first of that month, and shows no day. Any other day was typed.
    const isMonth = /y/i.test(codes) && !/d/i.test(codes) && iso.slice(8, 10) === '01';
    return { text: isMonth ? iso.slice(0, 7) : iso };
  }
  if (/^0+$/.test(format) && Number.isInteger(value) && value >= 0)
    return { text: String(value).padStart(format.length, '0') };
  const words = writtenIn(section);
  // Commas after the digits divide what is shown, as in 0.0,,"m", and the unit then only makes up for that.
  const isScaled = /[0#],+(?![0#,])/.test(codes);
  const unit = words.find((word) => UNITS.test(word));
  const beside = words.filter((word) => word !== unit).join(' ');
  return { text: `${value}${isScaled ? '' : (unit ?? '')}`, beside: beside || undefined };
}
