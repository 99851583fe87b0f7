// From a CSV file or a workbook of dates with closes, lows and highs, to the days of market.history.
import { MAX_ERRORS } from '../input/refusal.ts';
import type { WrittenHistory } from '../market/history.ts';
import { CellReader } from './cells/reader.ts';
import { readCsv, type SplitLines } from './files/csv.ts';
import { decodeText, isZip } from './files/decode.ts';
import { rowName, type Sheet, type SheetRow } from './files/sheet.ts';
import { readWorkbook } from './files/workbook.ts';
import { MAX_OPENING_LINES } from './layout/header.ts';
import type { FileOptions } from './options.ts';
import { Misread, plain, quoted, uncalculated, unreadable } from './text.ts';

/** The best heading first. An adjusted close is none of them, since a barrier sees the price as it traded. */
const HEADINGS = {
  date: ['date', 'dates', 'day', 'tradedate', 'fixingdate', 'timestamp', 'time'],
  close: ['close', 'closelast', 'closeprice', 'closingprice', 'pxlast', 'last', 'lastprice', 'fixing', 'spot', 'price'],
  low: ['low', 'lowprice', 'pxlow', 'daylow'],
  high: ['high', 'highprice', 'pxhigh', 'dayhigh'],
  market: ['market', 'underlying', 'pair', 'ccypair', 'currencypair', 'ticker', 'symbol'],
};
type Field = keyof typeof HEADINGS;

const CONTENTS = {
  date: { kind: 'date' },
  close: { kind: 'money' },
  low: { kind: 'money' },
  high: { kind: 'money' },
} as const;
const READ = Object.keys(CONTENTS) as (keyof typeof CONTENTS)[];
/** What exports write on a day without a price. */
const NO_PRICE = /^(?:|\p{Pd}+|\.|null|nan|#?n\/?a(?: n\/a)?)$/iu;

const columnOf = (cells: readonly string[], field: Field): number =>
  HEADINGS[field].map((name) => cells.findIndex((cell) => plain(cell) === name)).find((at) => at >= 0) ?? -1;
const isHeader = (cells: readonly string[]): boolean => columnOf(cells, 'date') >= 0 && columnOf(cells, 'close') >= 0;
const noHeader = () => unreadable('A history needs a header with date and close, and may have low, high and market.');

function openSheet(bytes: Uint8Array, { charset }: FileOptions): Sheet {
  if (isZip(bytes)) {
    const sheets = readWorkbook(bytes, {}).filter(
      ({ hidden, rows }) => !hidden && rows.some(({ cells }) => isHeader(cells)),
    );
    if (sheets.length > 1) throw unreadable('Several sheets hold a history. Put them on one, with a column market.');
    if (sheets.length === 0) throw noHeader();
    return sheets[0];
  }
  const findHeader = (lines: SplitLines) => {
    const line = lines.findIndex((ways) => ways.some(isHeader));
    if (line < 0) throw noHeader();
    return { line, way: lines[line].findIndex(isHeader) };
  };
  return readCsv(decodeText(bytes, charset), findHeader, MAX_OPENING_LINES, {}).sheet;
}

/** The days by the name in the file's column of markets, or under '' where it has none. */
export function readHistoryFile(bytes: Uint8Array, options: FileOptions = {}): Map<string, WrittenHistory> {
  const sheet = openSheet(bytes, options);
  const first = sheet.rows.findIndex(({ cells }) => isHeader(cells));
  if (first < 0) throw noHeader();
  const [{ cells: header }, ...rows] = sheet.rows.slice(first);
  const twice = header.find(
    (cell, at) => Object.values(HEADINGS).flat().includes(plain(cell)) && header.indexOf(cell) < at,
  );
  if (twice !== undefined)
    throw unreadable(`Two columns are headed ${quoted(twice)}. For several markets, add a column market.`);
  const columns = new Map((Object.keys(HEADINGS) as Field[]).map((field) => [field, columnOf(header, field)]));
  const textOf = ({ cells }: SheetRow, field: Field): string => cells[columns.get(field) ?? -1] ?? '';
  const priced = rows.filter((row) => !NO_PRICE.test(textOf(row, 'close')));
  const filled = (row: SheetRow) => READ.filter((field) => field === 'date' || !NO_PRICE.test(textOf(row, field)));
  const isStored = (row: SheetRow, field: Field) => row.stored?.[columns.get(field) ?? -1];

  const reader = new CellReader(sheet, options);
  for (const row of priced) {
    for (const field of filled(row)) if (!isStored(row, field)) reader.study(textOf(row, field), CONTENTS[field]);
  }
  const faults: string[] = [];
  const byName = new Map<string, WrittenHistory>();
  for (const row of priced) {
    const place = rowName(row.number, sheet.name);
    if (row.cells.slice(header.length).some(Boolean))
      faults.push(`${place}: There are more cells than the header has.`);
    const unnamed = uncalculated(textOf(row, 'market'));
    if (unnamed) faults.push(`${place}: ${unnamed.detail}`);
    const values = filled(row).map((field) => {
      const value = reader.read(textOf(row, field), CONTENTS[field], {}, isStored(row, field));
      if (value instanceof Misread)
        faults.push(`${place}, column ${header[columns.get(field) ?? -1]}: ${value.detail}`);
      return [field, typeof value === 'string' ? value.slice(0, 10) : value] as const;
    });
    const days = byName.get(textOf(row, 'market')) ?? [];
    days.push(Object.fromEntries(values) as WrittenHistory[number]);
    byName.set(textOf(row, 'market'), days);
  }
  if (faults.length > 0) throw unreadable(...faults.slice(0, MAX_ERRORS));
  if (byName.size === 0) throw unreadable('There are no closes under the header.');
  return byName;
}
