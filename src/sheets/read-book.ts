// The way in: from a file's bytes to batch rows. A file becomes sheets (files/), a sheet tables (layout/), a cell a
// value (cells/), and a row's values a request (trade/).
import type { Warning } from '../api/answer.ts';
import { checkRows } from '../pricing/work-items.ts';
import type { Portfolio } from '../pricing/portfolio/request.ts';
import type { Book, BookRow } from './book.ts';
import { CellReader } from './cells/reader.ts';
import { columnLetters, rowName } from './files/sheet.ts';
import type { ReadingOptions } from './files/size-guard.ts';
import type { TradeTable } from './layout/tables.ts';
import { openTables, warning } from './open-tables.ts';
import type { FileOptions } from './options.ts';
import { Glossary, readProfile } from './profile.ts';
import { RowMarkets, type RowOnUnderlying } from './row-markets.ts';
import { quoted } from './text.ts';
import { column, columnAt } from './columns.ts';
import { columnFor, readRow } from './trade/read-row.ts';
import { type RowTerms, unlessEmpty } from './trade/row-terms.ts';
import { type ReadTrade, tradeOf } from './trade/to-trade.ts';
import { cellsOf, underlyingOf } from './underlying.ts';

interface FileRow extends RowOnUnderlying {
  /** The cells before a profile's words were put into them. */
  readonly written: readonly string[];
  /** The width of the table's rows, if they all have one. */
  readonly paddedWidth: number | undefined;
  /** For each column that passes through, its name in the answer. */
  readonly keptNames: readonly (string | undefined)[];
}

/** A fault in the row's shape. Cells past the header, even empty ones, may mean that a stray delimiter moved the rest. */
function shapeFault({ row: { cells }, table: { headings, sheet }, paddedWidth }: FileRow): string | undefined {
  const { delimiter } = sheet;
  const stray = cells.findIndex((cell, index) => cell !== '' && !headings[index]);
  if (
    delimiter &&
    cells.some((cell) => cell !== '' && /[\r\n]/.test(cell) && cell.split(delimiter).length >= headings.length / 2)
  ) {
    return 'A quotation mark that is not closed has drawn the rows after it into one cell.';
  }
  if (delimiter && cells.length > headings.length && (stray >= 0 || cells.length !== paddedWidth)) {
    const fix = `A value that holds ${quoted(delimiter)} needs quotation marks.`;
    return `There are ${cells.length} cells, and the header has ${headings.length}. ${fix}`;
  }
  return stray < 0 ? undefined : `Column ${columnLetters(stray)} has no heading, but holds ${quoted(cells[stray])}.`;
}

function translated(cells: readonly string[], { headings }: TradeTable, glossary: Glossary): string[] {
  return cells.map((cell, index) => {
    const { text = '', column: target, searched } = headings[index] ?? {};
    if (cell === '' || target?.name === 'id' || !(target ?? searched)) return cell;
    return glossary.translate(cell, text, typeof target?.kind === 'object' || searched !== undefined);
  });
}

function rowsOf(table: TradeTable, glossary: Glossary): FileRow[] {
  const { rows, headings } = table;
  const width = rows.at(0)?.cells.length;
  const paddedWidth = rows.every(({ cells }) => cells.length === width) ? width : undefined;
  const keptNames = headings.map((heading, index) => {
    if (!heading?.kept) return undefined;
    const isRepeat = headings.findIndex((each) => each?.kept && each.text === heading.text) < index;
    return isRepeat ? `${heading.text} (${columnLetters(index)})` : heading.text;
  });
  return rows.map((original) => {
    const row = glossary.isEmpty ? original : { ...original, cells: translated(original.cells, table, glossary) };
    return { row, table, paddedWidth, keptNames, written: original.cells, underlying: underlyingOf({ row, table }) };
  });
}

/** A row that was pasted twice counts twice. */
function repeatedIds(rows: readonly FileRow[]): Warning[] {
  const firsts = new Map<string, FileRow>();
  const nameOf = ({ row, table }: FileRow) =>
    rowName(row.number, table.sheet.name).replace(/^./, (first) => first.toLowerCase());
  const repeats = rows.flatMap((row) => {
    const id = cellsOf(row, 'id').at(0)?.text;
    const first = id === undefined ? undefined : firsts.get(id);
    if (id !== undefined && !first) firsts.set(id, row);
    return first ? `${quoted(String(id))} (${nameOf(first)} and ${nameOf(row)})` : [];
  });
  return warning('duplicate-ids', 'These ids are on more than one row, and each row is priced', repeats);
}

/** A cell that repeats the one above it can show nothing new. */
function study({ row: { cells, stored }, table }: FileRow, above: FileRow | undefined, reader: CellReader): void {
  const studied = above?.table === table && above.row.stored === stored ? above.row.cells : [];
  table.headings.forEach((heading, index) => {
    const text = cells[index];
    if (!heading || !text || stored?.[index] || text === studied[index]) return;
    const target = columnFor(text, heading);
    if (target && (!heading.kept || target.name === 'notional')) reader.study(text, target);
    else reader.studyDate(text);
  });
}

function overrule(terms: RowTerms, { date, greeks }: FileOptions): void {
  if (greeks) terms.values('method').greeks = greeks;
  if (date === undefined) return;
  const own = terms.values('market').valuationDate;
  if (own !== undefined && own !== date) terms.unused('valuationDate', `the book is priced as of ${date}`);
  terms.values('market').valuationDate = date;
}

function toTrade(placed: FileRow, reader: CellReader, markets: RowMarkets | undefined, file: FileOptions): BookRow {
  const { row, table, keptNames, written, underlying } = placed;
  const market = markets?.find(placed);
  const terms = readRow(row, table, reader, underlying?.pair ?? markets?.pairOf(market));
  terms.underlying = underlying?.text;
  overrule(terms, file);
  const fault = shapeFault(placed);
  markets?.check(placed, terms, market);
  const isPlaced = !fault && (!markets || market !== undefined);
  const { trade, readAs, ending }: ReadTrade = isPlaced
    ? tradeOf(terms, market)
    : { trade: { id: terms.values('position').id } };
  if (market && !ending && terms.errors.length === 0) markets?.checkCurrency(market, terms);
  const kept: [string, string][] = [];
  keptNames.forEach((name, index) => {
    if (name && written[index]) kept.push([name, written[index]]);
  });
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
      kept: kept.length > 0 ? Object.fromEntries(kept) : undefined,
      readAs,
      currency: terms.currency,
      state: ending && (ending === 'expired' || ending === 'called' ? ending : 'closed'),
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
  options: ReadingOptions,
  named?: Portfolio['markets'],
): Book<FileRow> {
  const profile = readProfile(file.profile);
  const { tables, warnings } = openTables(bytes, file, options, profile);
  const glossary = new Glossary(profile);
  const rows = tables.flatMap((table) => rowsOf(table, glossary));
  checkRows(rows.length, options, '');
  const { decimal = profile.decimal, dateOrder = profile.dateOrder } = file;
  const reader = new CellReader(tables[0].sheet, { decimal, dateOrder });
  for (const { valuationDate } of tables) if (valuationDate) reader.studyDate(valuationDate);
  for (const [index, row] of rows.entries()) {
    options.progress?.(0);
    study(row, rows[index - 1], reader);
  }
  const kept = new Set([...new Set(rows.map(({ keptNames }) => keptNames))].flat());
  const markets = named && new RowMarkets(named, rows);
  return {
    rows,
    toTrade: (row) => toTrade(row, reader, markets, file),
    marketOf: (row) => markets?.find(row)?.name,
    kept: [...kept].filter((name) => name !== undefined),
    warnings: () => [
      ...warnings,
      ...repeatedIds(rows),
      ...(markets?.warnings() ?? []),
      ...(reader.metZonelessTime ? [ZONELESS] : []),
    ],
  };
}
