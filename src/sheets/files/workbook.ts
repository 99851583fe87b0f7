// Reads the sheets of an .xlsx workbook as text that says what each cell shows, with every digit that it stores.
import type { CellObject, Range, WorkBook, WorkSheet } from '@e965/xlsx';
import { zipSync } from 'fflate';
import { BOOK_LIMITS } from '../../api/book-limits.ts';
import type { BookOptions } from '../../pricing/work-items.ts';
import { EPOCHS } from '../cells/dates.ts';
import { tooMany, unreadable } from '../text.ts';
import { DAMAGED, unpack } from './archive.ts';
import { shownAs } from './formats.ts';
import { MAX_CELLS, NOT_CALCULATED, type SheetRow, type Sheet, sizeGuard } from './sheet.ts';
import { sheetJs } from './sheetjs.ts';

type Grid = (CellObject | undefined)[][];

/** By the codes of ECMA-376. */
const ERRORS = new Map(
  Object.entries({ 0: '#NULL!', 7: '#DIV/0!', 15: '#VALUE!', 23: '#REF!', 29: '#NAME?', 36: '#NUM!', 42: '#N/A' }),
);
const MAX_SPANNED_CELLS = 1_000_000;

/** `isStale` is true of a workbook that asks to be calculated when it is opened. */
function cellText(cell: CellObject | undefined, epoch: number, isStale: boolean): ReturnType<typeof shownAs> {
  if (!cell) return { text: '' };
  const { t: type, v: value, f: formula, z: format = 'General' } = cell;
  if (type === 'e') return { text: ERRORS.get(String(value)) ?? '#ERROR!' };
  // A program that writes workbooks may leave formulas for the spreadsheet to work out, with no value or with a 0.
  const isEmpty = type === 'z' || value === undefined;
  if (formula !== undefined && (isEmpty || (isStale && value === 0))) return { text: `${NOT_CALCULATED} =${formula}` };
  if (typeof value === 'number') return shownAs(value, String(format).slice(0, 255), epoch);
  return { text: isEmpty ? '' : String(value).trim() };
}

/** A merged cell holds its value all over its range, unless it is alone in its row, as a title is. */
function fillMerges(grid: Grid, merges: readonly Range[]): void {
  const isFilled = (cell: CellObject | undefined) => cell?.v !== undefined;
  for (const { s: first, e: last } of merges) {
    const top = grid.at(first.r) ?? [];
    if (top.filter(isFilled).length <= 1) continue;
    for (let row = first.r; row <= last.r; row++) {
      // Rows below that hold nothing of their own are the lower part of one tall row, and no further trades.
      const below = grid.at(row) ?? [];
      if (!below.some(isFilled)) continue;
      for (let column = first.c; column <= last.c; column++) below[column] = top[first.c];
    }
  }
}

/** The library makes an object of each cell in a merged or linked range, however large. */
function checkRanges(parts: Map<string, Buffer>): void {
  let cells = 0;
  for (const part of parts.values()) {
    for (const [, range] of part.toString('latin1').matchAll(/(?:mergeCell|hyperlink)\s[^<>]*?ref=["']([^"'<>]*)/g)) {
      const { s: first, e: last } = sheetJs().utils.decode_range(range);
      cells += Math.abs((last.r - first.r + 1) * (last.c - first.c + 1));
    }
  }
  if (cells > MAX_SPANNED_CELLS) throw tooMany(MAX_SPANNED_CELLS, 'merged or linked cells');
}

function open(bytes: Uint8Array, { progress }: BookOptions): WorkBook {
  const parts = unpack(bytes, progress);
  if (![...parts.keys()].some((name) => /workbook\d*\.xml$/i.test(name))) {
    throw unreadable('This archive is not an .xlsx workbook. Save the sheet as .xlsx or as CSV.');
  }
  checkRanges(parts);
  try {
    // cellStyles brings hidden rows with it.
    const wanted = { dense: true, cellNF: true, cellStyles: true, cellText: false, cellHTML: false };
    return sheetJs().read(zipSync(Object.fromEntries(parts), { level: 0 }), wanted);
  } catch {
    throw unreadable(DAMAGED);
  }
}

export function readWorkbook(bytes: Uint8Array, options: BookOptions): Sheet[] {
  const { SheetNames: names, Sheets: sheets, Workbook: about } = open(bytes, options);
  const epoch = EPOCHS[about?.WBProps?.date1904 ? 1904 : 1900];
  const { fullCalcOnLoad } = (about as { CalcPr?: Record<string, unknown> } | undefined)?.CalcPr ?? {};
  const isStale = fullCalcOnLoad === '1' || fullCalcOnLoad === 'true';
  // Rows of other sheets than the book's are not trades, so they do not count towards the limit of trades.
  const guard = sizeGuard({ progress: options.progress });
  let [cellCount, characters] = [0, 0];
  return names.map((name, index) => {
    const sheet = sheets[name] as WorkSheet | undefined;
    if (!sheet) throw unreadable(DAMAGED);
    const grid = (sheet['!data'] ?? []) as Grid;
    fillMerges(grid, sheet['!merges'] ?? []);
    const rows: SheetRow[] = [];
    grid.forEach((row, at) => {
      if ((cellCount += row.length) > MAX_CELLS) throw tooMany(MAX_CELLS, 'cells, counting the empty ones');
      const shown = Array.from(row, (cell) => cellText(cell, epoch, isStale));
      const cells = shown.map(({ text }) => text);
      const formats = shown.some(({ beside }) => beside) ? shown.map(({ beside }) => beside) : undefined;
      guard(cells);
      // A workbook stores a repeated text once.
      for (const cell of cells) characters += cell.length;
      if (characters > BOOK_LIMITS.unpackedBytes) throw tooMany(BOOK_LIMITS.unpackedBytes, 'characters');
      const stored = Array.from(row, (cell) => typeof cell?.v === 'number');
      if (cells.some(Boolean))
        rows.push({ number: at + 1, cells, stored, formats, hidden: sheet['!rows']?.at(at)?.hidden });
    });
    return { name, hidden: Boolean(about?.Sheets?.at(index)?.Hidden), epoch, rows };
  });
}
