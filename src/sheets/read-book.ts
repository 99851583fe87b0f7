// The way in: from a file's bytes to batch rows. A file becomes sheets (files/), a sheet tables (layout/), a cell a
// value (cells/), and a row's values a request (trade/).
import type { Warning } from '../api/answer.ts';
import { type BookOptions, checkRows } from '../pricing/work-items.ts';
import type { Portfolio } from '../pricing/portfolio/request.ts';
import type { Book, BookRow } from './book.ts';
import { CellReader } from './cells/reader.ts';
import { columnLetters } from './files/sheet.ts';
import type { TradeTable, TableRow } from './layout/tables.ts';
import { openTables } from './open-tables.ts';
import type { FileOptions } from './options.ts';
import { RowMarkets } from './row-markets.ts';
import { quoted } from './text.ts';
import { column, columnAt } from './columns.ts';
import { columnFor, readRow } from './trade/read-row.ts';
import { unlessEmpty } from './trade/row-terms.ts';
import { tradeOf } from './trade/to-trade.ts';

interface FileRow extends TableRow {
  /** The width of the table's rows, if they all have one. */
  readonly paddedWidth: number | undefined;
  /** For each column that passes through, its name in the answer. */
  readonly keptNames: readonly (string | undefined)[];
}

/** A fault in the row's shape. Cells past the header, even empty ones, may mean that a stray delimiter moved the rest. */
function shapeFault({ row: { cells }, table: { headings, sheet }, paddedWidth }: FileRow): string | undefined {
  const { delimiter } = sheet;
  const stray = cells.findIndex((cell, index) => cell !== '' && !headings[index]);
  if (delimiter && cells.some((cell) => /[\r\n]/.test(cell) && cell.split(delimiter).length >= headings.length / 2)) {
    return 'A quotation mark that is not closed has drawn the rows after it into one cell.';
  }
  if (delimiter && cells.length > headings.length && (stray >= 0 || cells.length !== paddedWidth)) {
    const fix = `A value that holds ${quoted(delimiter)} needs quotation marks.`;
    return `There are ${cells.length} cells, and the header has ${headings.length}. ${fix}`;
  }
  return stray < 0 ? undefined : `Column ${columnLetters(stray)} has no heading, but holds ${quoted(cells[stray])}.`;
}

function rowsOf(table: TradeTable): FileRow[] {
  const { rows, headings } = table;
  const width = rows.at(0)?.cells.length;
  const paddedWidth = rows.every(({ cells }) => cells.length === width) ? width : undefined;
  const keptNames = headings.map((heading, index) => {
    if (!heading?.kept) return undefined;
    const isRepeat = headings.findIndex((each) => each?.kept && each.text === heading.text) < index;
    return isRepeat ? `${heading.text} (${columnLetters(index)})` : heading.text;
  });
  return rows.map((row) => ({ row, table, paddedWidth, keptNames }));
}

function study({ row: { cells, stored }, table: { headings } }: FileRow, reader: CellReader): void {
  headings.forEach((heading, index) => {
    const text = cells[index];
    if (!heading || !text || stored?.[index]) return;
    const target = columnFor(text, heading);
    if (target && !heading.kept) reader.study(text, target);
    else reader.studyDate(text);
  });
}

function toTrade(placed: FileRow, reader: CellReader, markets: RowMarkets | undefined): BookRow {
  const { row, table, keptNames } = placed;
  const terms = readRow(row, table, reader);
  const fault = shapeFault(placed);
  const market = markets?.check(placed, terms);
  const trade = fault || terms.errors.length > 0 ? { id: terms.values('position').id } : tradeOf(terms, market);
  const kept = keptNames.flatMap((name, index) =>
    name && row.cells[index] ? [[name, row.cells[index]] as const] : [],
  );
  const headingAt = (pointer: string) => {
    const filled = [...terms.headings.keys()].map(column).filter(({ part }) => part !== 'product');
    const all = table.headings.flatMap((heading) => (heading?.kept ? [] : (heading?.column ?? [])));
    const found = columnAt(pointer, filled) ?? columnAt(pointer, all);
    return found && (terms.headings.get(found.name) ?? table.headings.find((each) => each?.column === found))?.text;
  };
  return {
    trade,
    errors: fault ? [{ pointer: '', detail: fault }] : terms.errors,
    headingAt,
    file: {
      fileRow: row.number,
      sheet: table.sheet.name,
      kept: unlessEmpty(Object.fromEntries(kept)),
      warnings: unlessEmpty(terms.warnings),
    },
  };
}

const ZONELESS: Warning = {
  code: 'time-zone-assumed',
  message: 'Times of day without a zone are taken as UTC, which is right if all are on one clock.',
};

/** The rows of a CSV file or a workbook. Each becomes a batch row in its turn, or a position on a `named` market. */
export function readBook(
  bytes: Uint8Array,
  file: FileOptions,
  options: BookOptions,
  named?: Portfolio['markets'],
): Book<FileRow> {
  const { tables, warnings } = openTables(bytes, file, options);
  const rows = tables.flatMap(rowsOf);
  checkRows(rows.length, options, '');
  const reader = new CellReader(tables[0].sheet, file);
  for (const { valuationDate } of tables) if (valuationDate) reader.studyDate(valuationDate);
  for (const row of rows) {
    options.progress?.(0);
    study(row, reader);
  }
  const kept = new Set([...new Set(rows.map(({ keptNames }) => keptNames))].flat());
  const markets = named && new RowMarkets(named, rows);
  return {
    rows,
    toTrade: (row) => toTrade(row, reader, markets),
    marketOf: (row) => markets?.find(row)?.name,
    kept: [...kept].filter((name) => name !== undefined),
    warnings: () => [...warnings, ...(markets?.warnings() ?? []), ...(reader.metZonelessTime ? [ZONELESS] : [])],
  };
}
