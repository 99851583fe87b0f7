// Finds the tables of a sheet, each under its own header, and accounts for every line outside them.
import { type SheetRow, rowName, type Sheet } from '../files/sheet.ts';
import { quoted, unreadable } from '../text.ts';
import { isHeader, joined } from './header.ts';
import type { Heading, HeadingReader } from './headings.ts';
import { dataIn, isNote, isRule, isTotals, valuationDateIn } from './other-lines.ts';

export interface TradeTable {
  readonly sheet: Sheet;
  /** Undefined under an empty heading. */
  readonly headings: readonly (Heading | undefined)[];
  readonly rows: SheetRow[];
  /** From a line above the header, for a table that has no such column. */
  valuationDate?: string;
}

export interface TableRow {
  readonly row: SheetRow;
  readonly table: TradeTable;
}

/** The rows from one header to the next, and the lines that lead up to it. */
interface TableSection {
  readonly above: SheetRow[];
  readonly header: SheetRow;
  readonly below: SheetRow[];
}

function sectionsOf({ rows }: Sheet, first: number, reader: HeadingReader): TableSection[] {
  const sections: TableSection[] = [{ above: rows.slice(0, first), header: rows[first], below: [] }];
  for (const row of rows.slice(first + 1)) {
    const { header, below } = sections[sections.length - 1];
    const isSecondHalf = below.length === 0 && joined(header, row, reader) !== undefined;
    if (isSecondHalf || !isHeader(row, reader)) below.push(row);
    else {
      const isLead = (line: SheetRow) => isNote(line, reader) || !line.cells.some((cell) => /\d/.test(cell));
      const above = below.splice(below.findLastIndex((line) => !isLead(line)) + 1);
      sections.push({ above, header: row, below: [] });
    }
  }
  return sections;
}

/** Takes the other half of a header in two rows out of the section. A lone first cell is a title or a note. */
function headerTexts({ above, header, below }: TableSection, reader: HeadingReader): readonly string[] {
  const isHalf = (row: SheetRow | undefined): row is SheetRow => row?.cells.slice(1).some(Boolean) === true;
  const [previous, next] = [above.at(-1), below.at(0)];
  const withNext = isHalf(next) && joined(header, next, reader);
  const withPrevious = !withNext && isHalf(previous) && joined(previous, header, reader);
  if (withNext) below.shift();
  if (withPrevious) above.pop();
  return withNext || withPrevious || header.cells;
}

const lineName = ({ number, cells }: SheetRow, sheet: Sheet): string =>
  `${rowName(number, sheet.name)} (${quoted(cells.filter(Boolean).join(' '), 60)})`;

/** `first` is the index of the first header. Gives the tables, and names the lines that were skipped. */
export function readTables(
  sheet: Sheet,
  first: number,
  reader: HeadingReader,
): { tables: TradeTable[]; skipped: string[] } {
  const skipped: string[] = [];
  const faults = new Map<string, string>();
  let valuationDate: string | undefined;
  const tables = sectionsOf(sheet, first, reader).map((section) => {
    const { headings, faults: found } = reader.readAll(headerTexts(section, reader));
    // A header that is repeated on every page has its faults told once.
    for (const fault of found)
      if (!faults.has(fault)) faults.set(fault, `${rowName(section.header.number, sheet.name)}, ${fault}`);
    const table: TradeTable = { sheet, headings, rows: [] };
    const others = section.above.filter((row) => !isRule(row));
    const places = (name: string) => headings.flatMap((each, index) => (each?.column?.name === name ? index : []));
    const dateLine =
      places('valuationDate').length > 0 ? undefined : others.findLast((row) => valuationDateIn(row, reader));
    table.valuationDate = valuationDate = dateLine ? valuationDateIn(dateLine, reader) : valuationDate;
    for (const row of section.below) {
      if (isRule(row)) continue;
      // A first row with no figure is no trade, and may be the lower half of the header.
      const isHalf = row === section.below[0] && row.cells.filter(Boolean).length > 2 && !/\d/.test(row.cells.join());
      (isHalf || isTotals(row, headings) || isNote(row, reader) ? others : table.rows).push(row);
    }
    const states = (name: string) => places(name).some((index) => table.rows.every(({ cells }) => cells[index]));
    for (const row of others) {
      const data = found.length === 0 && !isTotals(row, headings) && dataIn(row, headings, reader, states);
      if (data) faults.set(lineName(row, sheet), `${lineName(row, sheet)} ${data}`);
      else if (row !== dateLine) skipped.push(lineName(row, sheet));
    }
    return table;
  });
  if (faults.size > 0) throw unreadable(...[...faults.values()].slice(0, 100));
  return { tables, skipped };
}
