// Opens a CSV file or a workbook, and parts its lines into options and notes. No cell is read as a value yet.
import type { FileOptions } from '../options.ts';
import { readCsv, type SplitLines } from '../files/csv.ts';
import { rowName, type Sheet, type SheetRow } from '../files/sheet.ts';
import { isFigure, MAX_OPENING_LINES } from '../layout/header.ts';
import { listed, quoted, unreadable } from '../text.ts';
import { type ChainHeadings, type OptionColumns, optionColumns } from './columns.ts';
import { type LineNotes, notesIn } from './notes.ts';
import { readSymbol } from './symbols.ts';

/** A row with one option, or with two. */
export interface OptionLine {
  readonly row: SheetRow;
  readonly place: string;
  readonly sides: readonly OptionColumns[];
  /** What the lines above it, and its sheet's name, say of its expiry and kind. */
  readonly section: Pick<LineNotes, 'expiry' | 'option'>;
}

export interface NoteLine extends LineNotes {
  readonly place: string;
}

function headerAmong(lines: SplitLines, headings: ChainHeadings) {
  for (const [line, ways] of lines.entries()) {
    const counts = ways.map((cells) => headings.columnsOf(cells)?.length ?? 0);
    if (counts.some(Boolean)) return { line, way: counts.indexOf(Math.max(...counts)) };
  }
  return undefined;
}

/** Undefined where no line is the header of a chain. */
export function csvChain(text: string, headings: ChainHeadings): Sheet | undefined {
  const none = unreadable('There is no header.');
  const findHeader = (lines: SplitLines) => {
    const found = headerAmong(lines, headings);
    if (!found) throw none;
    return found;
  };
  try {
    return readCsv(text, findHeader, MAX_OPENING_LINES, {}).sheet;
  } catch (error) {
    if (error === none) return undefined;
    throw error;
  }
}

export const holdsChain = ({ rows }: Sheet, headings: ChainHeadings): boolean =>
  rows.slice(0, MAX_OPENING_LINES).some(({ cells }) => headings.columnsOf(cells));

/** The sheet that the options name, or else all that are shown and not empty. */
export function openSheets(sheets: readonly Sheet[], { sheet: wanted }: FileOptions): Sheet[] {
  if (wanted === undefined) return sheets.filter(({ hidden, rows }) => !hidden && rows.length > 0);
  const found = sheets.filter(({ name }) => name?.toLowerCase() === wanted.toLowerCase());
  if (found.length > 0) return found;
  throw unreadable(
    `There is no sheet ${quoted(wanted)}. The sheets are: ${listed(sheets.map(({ name = '' }) => quoted(name)))}.`,
  );
}

/** A line with figures under the prices is one too, so that a missing strike is a fault and not a note. */
function isOptionLine({ cells }: SheetRow, sides: readonly OptionColumns[]): boolean {
  if (/^(?:grand |sub)?totals?:?$/i.test(cells.find(Boolean) ?? '')) return false;
  return sides.some(({ strike, symbol, bid, ask, price }) => {
    if (symbol && readSymbol(cells[symbol.index] ?? '')) return true;
    const figures = [strike, bid, ask, price].filter((column) => column && isFigure(cells[column.index] ?? ''));
    return figures.length > 1 || (figures.length === 1 && cells.filter(Boolean).length > 2);
  });
}

export function linesOf({ rows, name, delimiter }: Sheet, headings: ChainHeadings) {
  const [options, notes]: [OptionLine[], NoteLine[]] = [[], []];
  const { expiry, option } = notesIn({ number: 0, cells: [name ?? ''] }, undefined);
  let section: OptionLine['section'] = { expiry, option };
  let table: { sides: OptionColumns[]; width: number } | undefined;
  for (const [at, row] of rows.entries()) {
    const place = rowName(row.number, name);
    const isOption = table && isOptionLine(row, table.sides);
    const columns = isOption ? undefined : headings.columnsOf(row.cells);
    // The underlying's own small table has a symbol and a price too, but no option under them.
    const isHeader =
      columns &&
      (columns.some(({ field }) => field === 'strike') ||
        rows.slice(at + 1, at + 4).some(({ cells }) => cells.some(readSymbol)));
    if (isHeader) {
      table = { sides: optionColumns(columns, at > 0 ? rows[at - 1].cells : [], place), width: row.cells.length };
    } else if (table && isOption) {
      if (delimiter && row.cells.slice(table.width).some(Boolean)) {
        const fix = `A value that holds ${quoted(delimiter)} needs quotation marks.`;
        throw unreadable(`${place}: there are ${row.cells.length} cells, and the header has ${table.width}. ${fix}`);
      }
      options.push({ row, place, sides: table.sides, section });
    } else {
      const said = notesIn(row, rows.at(at + 1));
      section = { expiry: said.expiry ?? section.expiry, option: said.option ?? section.option };
      // Among the quotes, a figure after "Last" is more likely a section's future than the spot.
      notes.push({ ...said, place, ...(options.length > 0 && { spot: undefined }) });
    }
  }
  return { options, notes };
}
