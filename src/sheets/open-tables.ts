// Opens a CSV file or a workbook, finds its tables of trades, and warns of all else that it holds.
import type { Warning } from '../api/answer.ts';
import { readCsv, type SplitLines } from './files/csv.ts';
import { decodeText, isZip } from './files/decode.ts';
import { rowName, type Sheet, STALE_FORMULAS, staleCells } from './files/sheet.ts';
import type { ReadingOptions } from './files/size-guard.ts';
import { readWorkbook } from './files/workbook.ts';
import { headerAmong, MAX_OPENING_LINES, noHeader } from './layout/header.ts';
import { HeadingReader } from './layout/headings.ts';
import { readTables, type TradeTable } from './layout/tables.ts';
import { type FileOptions, ignoredOptions } from './options.ts';
import type { Profile } from './profile.ts';
import { listed, quoted, unreadable } from './text.ts';

/** A sheet, with the index of its first header among its rows. */
interface Headed {
  readonly sheet: Sheet;
  readonly first: number;
}

export const warning = (code: string, opening: string, items: readonly string[]): Warning[] =>
  items.length > 0 ? [{ code, message: `${opening}: ${listed(items)}.` }] : [];

const namesOf = (sheets: readonly Sheet[]): string[] => sheets.map(({ name = '' }) => quoted(name));

function csvSheet(bytes: Uint8Array, { charset }: FileOptions, reader: HeadingReader, options: ReadingOptions): Headed {
  const findHeader = (lines: SplitLines) => {
    const found = headerAmong(lines, reader);
    if (!found) throw noHeader();
    return found;
  };
  return readCsv(decodeText(bytes, charset), findHeader, MAX_OPENING_LINES, options);
}

/** A sheet of market data or of notes may have known headings too, but only trades have a payoff and an expiry. */
function showsTrades({ sheet, first }: Headed, reader: HeadingReader): boolean {
  const columns = sheet.rows[first].cells.slice(0, 500).flatMap((cell) => reader.read(cell)?.column ?? []);
  return (
    columns.some(({ pointer }) => pointer === '/contract/maturity') &&
    columns.some(({ part, key }) => part === 'product' || key === 'strike')
  );
}

const isOpen = ({ name, hidden }: Sheet, wanted: string | undefined): boolean =>
  wanted === undefined ? !hidden : name?.toLowerCase() === wanted.toLowerCase();

/** The sheet with its header, or nothing if it has none. */
function withHeader(sheet: Sheet, reader: HeadingReader): (Headed & { score: number })[] {
  const opening = sheet.rows.slice(0, MAX_OPENING_LINES).map(({ cells }) => [cells]);
  const found = headerAmong(opening, reader);
  return found ? [{ sheet, first: found.line, score: found.score }] : [];
}

function chooseSheets(sheets: readonly Sheet[], wanted: string | undefined, reader: HeadingReader): Headed[] {
  const open = sheets.filter((sheet) => isOpen(sheet, wanted));
  if (wanted !== undefined && open.length === 0)
    throw unreadable(`There is no sheet ${quoted(wanted)}. The sheets are: ${listed(namesOf(sheets))}.`);
  const headed = open.flatMap((sheet) => withHeader(sheet, reader));
  if (headed.length === 0) throw noHeader();
  const ofTrades = headed.filter((each) => showsTrades(each, reader));
  return ofTrades.length > 0 ? ofTrades : headed.sort((a, b) => b.score - a.score).slice(0, 1);
}

/** There is at least one table. */
export function openTables(
  bytes: Uint8Array,
  file: FileOptions,
  options: ReadingOptions,
  profile: Profile,
): { tables: TradeTable[]; warnings: Warning[] } {
  const reader = new HeadingReader(file, profile);
  const isBook = (sheet: Sheet) =>
    isOpen(sheet, file.sheet) && withHeader(sheet, reader).some((each) => showsTrades(each, reader));
  const sheets = isZip(bytes) ? readWorkbook(bytes, options, isBook) : undefined;
  const chosen = sheets ? chooseSheets(sheets, file.sheet, reader) : [csvSheet(bytes, file, reader, options)];
  const read = chosen.map(({ sheet, first }) => readTables(sheet, first, reader));
  const tables = read.flatMap((each) => each.tables);
  const skipped = read.flatMap((each) => each.skipped);
  const used = chosen.map(({ sheet }) => sheet);
  const left =
    file.sheet === undefined ? sheets?.filter((sheet) => sheet.rows.length > 0 && !used.includes(sheet)) : [];
  const hidden = tables.flatMap(({ rows, sheet }) =>
    rows.flatMap((row) => (row.hidden ? rowName(row.number, sheet.name) : [])),
  );
  const idle = [...reader.unused(), ...(sheets || file.sheet === undefined ? [] : [`sheet=${file.sheet}`])];
  const warnings = [
    ...warning('skipped-lines', 'These lines are not trades, and were skipped', skipped),
    ...warning('several-sheets', 'Trades were read from each of these sheets', used.length > 1 ? namesOf(used) : []),
    ...warning('skipped-sheets', 'These sheets are hidden or show no trades, and were not read', namesOf(left ?? [])),
    ...warning('hidden-rows', 'These rows are hidden, and were priced with the rest', hidden),
    ...warning('stale-formulas', STALE_FORMULAS, staleCells(used)),
    ...ignoredOptions(idle, 'they name nothing in the file'),
  ];
  return { tables, warnings };
}
