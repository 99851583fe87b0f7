// What the lines around a chain's quotes say: the spot, the day of the quotes, or the expiry and kind of those below.
import { looksLikeDate } from '../cells/dates.ts';
import type { SheetRow } from '../files/sheet.ts';
import { plain } from '../text.ts';
import { sideNamed } from './columns.ts';
import type { OptionKind } from './symbols.ts';

/** As text, to be read as the file's cells are. */
export interface LineNotes {
  readonly spot?: string | undefined;
  readonly valuationDate?: string | undefined;
  readonly expiry?: string | undefined;
  readonly option?: OptionKind | undefined;
}

const MAX_LENGTH = 400;
const MONTH = '(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*';
const DATE = new RegExp(
  [
    String.raw`\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-]\d\d:\d\d)`,
    String.raw`(?<![\d.])\d{1,4}([-/.])\d\d?\1\d{1,4}(?![\d.])`,
    String.raw`\b\d\d?(?:st|nd|rd|th)?[-/\s]?${MONTH}[-/,\s]*(?:\d{4}|\d\d)\b(?![:,]| \d{4})`,
    String.raw`\b${MONTH}\.?[-/\s]\d\d?(?:st|nd|rd|th)?[-/,\s]+\d{4}`,
    String.raw`\b20\d{6}\b`,
  ].join('|'),
  'gi',
);
const OF_EXPIRY = /exp|matur/i;
const OF_TODAY = /\b(?:date|as (?:of|at|on)|quotes?|updated|snapshot|valuation|downloaded|exported)\b/i;
const SPOT = /^(?:last(?:price|sale)?|spot(?:price)?|(?:underlying|stock|index)(?:price|last|level|value)?)$/;
const FIGURE = /^\p{Sc}?\s?\d[\d.,' ]*$/u;

function spotIn({ cells }: SheetRow, below: SheetRow | undefined): string | undefined {
  const pieces = cells
    .filter(Boolean)
    .flatMap((cell) => cell.slice(0, MAX_LENGTH).split(/\s*[:=]\s*|(?<=[a-z])\s+(?=\d)/i));
  const named = pieces.find((piece, at) => at > 0 && SPOT.test(plain(pieces[at - 1])) && FIGURE.test(piece));
  if (named) return named;
  // A small table of the underlying.
  const under = below?.cells.find((cell, at) => SPOT.test(plain(cells[at] ?? '')) && FIGURE.test(cell));
  // Cboe's older title: the symbol with its name in brackets, the last price, and its change.
  return under ?? (/^\S+ \(.+\)$/.test(cells[0]) && FIGURE.test(cells[1] ?? '') ? cells[1] : undefined);
}

export function notesIn(row: SheetRow, below: SheetRow | undefined): LineNotes {
  const filled = row.cells.filter(Boolean);
  const text = filled.join(' ').slice(0, MAX_LENGTH);
  const dates: Record<string, string> = {};
  let from = 0;
  for (const { 0: date, index } of text.matchAll(DATE)) {
    if (!looksLikeDate(date)) continue;
    const label = text.slice(from, index);
    from = index + date.length;
    // Another label, such as "Ex-dividend date", says neither.
    if (/div|earn/i.test(label)) continue;
    const isToday = !OF_EXPIRY.test(label) && (OF_TODAY.test(label) || /^\s*(?:@|at\b)/.test(text.slice(from)));
    dates[isToday ? 'valuationDate' : 'expiry'] ??= date;
  }
  const kinds = new Set(text.split(/[^a-z]+/i).flatMap((word) => sideNamed(word) ?? []));
  return { ...dates, spot: spotIn(row, below), option: kinds.size === 1 ? [...kinds][0] : undefined };
}
