import type { Progress } from '../../methods/method.ts';
import type { Column, Kind } from './columns.ts';
import { readDate } from './dates.ts';
import { type Dialect, Misread, plain } from './dialect.ts';
import { NumberReader } from './numbers.ts';
import type { Table } from './table.ts';

/** Gives the value of a cell that is not empty, or a Misread. */
export type CellReader = (text: string, column: Column) => unknown;

/** Gives the value of one piece of text, or a Misread. */
type ValueReader = (text: string, kind: Kind) => unknown;

/** Spreadsheets mark a value as text with a leading apostrophe, or as ="text". */
const unmarked = (text: string): string => (/^['=]/.test(text) ? text.replace(/^'|^="(.*)"$/, '$1') : text);

function valueReader(numbers: NumberReader, { dateOrder }: Dialect): ValueReader {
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
function numberStudent(numbers: NumberReader): ValueReader {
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

const holdsList = (text: string, { kind, items }: Column): boolean =>
  items !== undefined && (kind === undefined || text.includes(':'));

/** A list has `|` or `;` between its items, and `:` between an item's fields. */
function readCell(text: string, column: Column, read: ValueReader): unknown {
  const { kind, items, name } = column;
  if (!items || !holdsList(text, column)) return read(text, kind ?? 'text');
  const texts = text.split(name === 'greeks' ? /[|;,]+/ : /[|;][|;\s]*/, MOST_ITEMS).map((item) => item.trim());
  const values = texts.filter((item) => item !== '').map((item) => readItem(item, items, read));
  return firstMisread(values) ?? values;
}

/**
 * Studies the numbers of a table, and gives the reader of its cells. A spreadsheet writes lone numbers in its own
 * way and leaves lists as they were typed, so a list shows nothing about the lone numbers.
 */
export function cellReader({ rows, columns, delimiter }: Table, dialect: Dialect, progress?: Progress): CellReader {
  const [lone, listed] = [0, 1].map(() => new NumberReader(dialect.decimal, delimiter));
  const [studyLone, studyListed] = [lone, listed].map(numberStudent);
  for (const { cells } of rows) {
    progress?.(0);
    columns.forEach((column, index) => {
      if (!column || !cells[index]) return;
      readCell(cells[index], column, studyListed);
      if (!holdsList(cells[index], column)) readCell(cells[index], column, studyLone);
    });
  }
  const [readLone, readListed] = [lone, listed].map((numbers) => valueReader(numbers, dialect));
  return (text, column) => readCell(text, column, holdsList(text, column) ? readListed : readLone);
}
