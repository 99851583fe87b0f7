import type { Column, Kind } from './columns.ts';
import { readDate } from './dates.ts';
import { type Dialect, Misread, plain } from './dialect.ts';
import type { NumberReader } from './numbers.ts';

/** Gives the value of one piece of text, or a Misread. */
export type ValueReader = (text: string, kind: Kind) => unknown;

/** Spreadsheets mark a value as text with a leading apostrophe, or as ="text". */
const unmarked = (text: string): string => (/^['=]/.test(text) ? text.replace(/^'|^="(.*)"$/, '$1') : text);

export function valueReader(numbers: NumberReader, { dateOrder }: Dialect): ValueReader {
  return (marked, kind) => {
    if (kind === 'text') return marked;
    const text = unmarked(marked);
    if (typeof kind === 'object') {
      return kind.values.get(plain(text)) ?? new Misread(text, `is not one of: ${kind.expected}.`);
    }
    if (kind === 'date')
      return readDate(text, dateOrder) ?? new Misread(text, 'is not a date. Write it as YYYY-MM-DD.');
    if (kind !== 'time') return numbers.read(text, kind);
    const time = readDate(text, dateOrder) ?? numbers.read(text, 'plain');
    return time instanceof Misread && time.detail.endsWith('is not a number.')
      ? new Misread(text, 'is neither a number of years nor a date.')
      : time;
  };
}

/** A reader that only shows each number to `numbers`. */
export function numberStudent(numbers: NumberReader): ValueReader {
  return (text, kind) => {
    if (typeof kind === 'string' && kind !== 'text' && kind !== 'date') {
      numbers.study(unmarked(text), kind === 'time' ? 'plain' : kind);
    }
  };
}

const firstMisread = (values: readonly unknown[]) => values.find((value) => value instanceof Misread);

function readItem(item: string, items: NonNullable<Column['items']>, read: ValueReader): unknown {
  if (typeof items === 'string' || 'expected' in items) return read(item, items);
  const texts = item.split(':', items.length + 1).map((text) => text.trim());
  if (texts.length !== items.length) return new Misread(item, `is not ${items.map(([name]) => name).join(':')}.`);
  const fields = items.flatMap(([name, kind], index) =>
    texts[index] ? [[name, read(texts[index], kind)] as const] : [],
  );
  return firstMisread(fields.map(([, value]) => value)) ?? Object.fromEntries(fields);
}

/** More than any list of a request may hold, so that the schema still refuses a longer one. */
const MOST_ITEMS = 20_000;

/** The value of a cell that is not empty. A list has `|` or `;` between its items, and `:` between an item's fields. */
export function readCell(text: string, { kind, items, name }: Column, read: ValueReader): unknown {
  if (!items || (kind && !text.includes(':'))) return read(text, kind ?? 'text');
  const texts = text.split(name === 'greeks' ? /[|;,]+/ : /[|;][|;\s]*/, MOST_ITEMS).map((item) => item.trim());
  const values = texts.filter((item) => item !== '').map((item) => readItem(item, items, read));
  return firstMisread(values) ?? values;
}
