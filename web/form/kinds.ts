// Between what people type and JSON, by the readers that the service has for a book's cells.
import { DateReader } from '../../src/sheets/cells/dates.ts';
import { type NumberKind, NumberReader, tidy } from '../../src/sheets/cells/numbers.ts';
import { readTenor } from '../../src/sheets/cells/tenors.ts';
import { Misread } from '../../src/sheets/text.ts';
import { formatCount, inPercent } from '../format.ts';

export interface Kind {
  /** Gives a Misread for text that it cannot read. `whole` is what a percentage is a share of. */
  readonly read: (text: string, whole?: number) => unknown;
  readonly show: (value: unknown) => string;
  /** Of a bare number. Money is in the currency of the spot. */
  readonly unit?: '%' | 'years' | 'money';
  /** Whether it is set beside the spot. */
  readonly isLevel?: boolean;
}

const numbers = new NumberReader('point', '');
const dates = new DateReader(undefined);

export const isDate = (value: unknown): value is string => typeof value === 'string' && /^\d{4}-\d\d-\d\d/.test(value);

function readNumber(text: string, kind: NumberKind, expected: string, power = 0): number | Misread {
  const value = numbers.read(text, kind, power);
  return typeof value === 'number' && Number.isFinite(value) ? value : new Misread(text, `is not ${expected}.`);
}

function readMoney(text: string, kind: NumberKind, expected: string, whole: number | undefined): number | Misread {
  if (!text.endsWith('%') || !whole) return readNumber(text, kind, expected);
  const fraction = readNumber(text, 'fraction', expected);
  return fraction instanceof Misread ? fraction : tidy(fraction * whole);
}

function readDate(text: string): string | Misread | undefined {
  // As a request has it, midnight included.
  if (/^\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-]\d\d:\d\d)$/.test(text)) return text;
  const date = dates.read(text);
  if (!(date instanceof Misread) || !date.detail.includes('ambiguous')) return date;
  return new Misread(text, 'could be more than one date. Name the month, as in 3 Apr 2027.');
}

const asText = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));
const numberAs = (format: (value: number) => string) => (value: unknown) =>
  typeof value === 'number' ? format(value) : asText(value);

export const NUMBER: Kind = { read: (text) => readNumber(text, 'fraction', 'a number'), show: asText };

export const COUNT: Kind = {
  read: (text) => readNumber(text, 'size', 'a number, such as 1,000 or 2.5m'),
  show: numberAs((value) => (Number.isInteger(value) ? formatCount(value) : `${value}`)),
};

export const PERCENT: Kind = {
  read: (text) => readNumber(text, 'fraction', 'a percentage, such as 25, 4.5% or 30bp', -2),
  show: numberAs((value) => `${inPercent(value)}`),
  unit: '%',
};

export const SPOT: Kind = { read: (text) => readNumber(text, 'money', 'a number'), show: asText, unit: 'money' };

export const LEVEL: Kind = {
  ...SPOT,
  isLevel: true,
  read: (text, spot) => readMoney(text, 'money', 'a level, such as 1,050.5 or 90% of the spot', spot),
};

export const AMOUNT: Kind = { ...COUNT, unit: 'money' };

export const PREMIUM: Kind = { ...AMOUNT, read: (text, whole) => readMoney(text, 'payout', 'a price', whole) };

export const CURRENCY: Kind = {
  read: (text) => (/^[a-z]{3}$/i.test(text) ? text.toUpperCase() : new Misread(text, 'is not a code, such as USD.')),
  show: asText,
};

export const DATE: Kind = {
  read: (text) => readDate(text) ?? new Misread(text, 'is not a date, such as 2027-06-18 or 18 Jun 27.'),
  show: asText,
};

export const TIME: Kind = {
  read: (text) =>
    readTenor(text) ?? readDate(text) ?? readNumber(text, 'plain', 'a time, such as 6M, 18 Jun 27 or 0.5 for years'),
  show: asText,
  unit: 'years',
};

/** Spaces part items too, but for those within a date. */
export const listOf = (item: Kind): Kind => ({
  read(text) {
    const parts = text.split(/[,;|]/).flatMap((part) => part.trim() || []);
    const items = parts.flatMap((part) => {
      const whole = /^[\d.\s]+$/.test(part) ? undefined : item.read(part);
      return whole === undefined || whole instanceof Misread ? part.split(/\s+/).map((word) => item.read(word)) : whole;
    });
    return items.find((each) => each instanceof Misread) ?? items;
  },
  show: (value) => (Array.isArray(value) ? value.map(item.show).join(', ') : asText(value)),
});
