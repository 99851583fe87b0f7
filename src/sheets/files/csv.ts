import { CsvError, parse } from 'csv-parse/sync';
import { BODY_LIMITS, mebibytes } from '../../api/body-limits.ts';
import { EPOCHS } from '../cells/dates.ts';
import { tooMany, unreadable } from '../text.ts';
import { columnLetters, MAX_COLUMNS, type SheetRow, type Sheet } from './sheet.ts';
import { checkLines, MAX_CELLS, type ReadingOptions, SizeGuard } from './size-guard.ts';

const DELIMITERS = [',', ';', '\t', '|'];
const OPENING_LENGTH = 65_536;

/** The first lines of a file, each split in several ways. */
export type SplitLines = readonly (readonly (readonly string[])[])[];

/** A heading may be wrapped within quotation marks, and its line then goes on. */
const LINE = /(?:(?<=^|[,;\t|])"[^",;\r\n]{1,40}\r?\n[^",;\r\n]{1,40}"|[^\r\n])*(?:\r\n|\n|\r|$)/gm;

/** For the lines above the header, where a quotation mark may stand alone. */
function splitLoosely(line: string, delimiter: string): string[] {
  const hidden = line.replace(/"[^"]*"/g, (text) => text.replaceAll(delimiter, '\0'));
  return hidden.split(delimiter).map((cell) => cell.replaceAll('"', '').replaceAll('\0', delimiter).trim());
}

function checkCells(text: string, delimiter: string): void {
  let cells = 0;
  for (let at = text.indexOf(delimiter); at >= 0; at = text.indexOf(delimiter, at + 1)) {
    if (++cells > MAX_CELLS) throw tooMany(MAX_CELLS, 'cells, counting the empty ones');
  }
}

function parseRows(text: string, delimiter: string, linesAbove: number, options: ReadingOptions): SheetRow[] {
  const rows: SheetRow[] = [];
  const guard = new SizeGuard(options);
  let records = 0;
  try {
    parse(text, {
      delimiter,
      record_delimiter: ['\r\n', '\n', '\r'],
      relax_column_count: true,
      skip_empty_lines: true,
      trim: true,
      relax_quotes: true,
      ignore_last_delimiters: MAX_COLUMNS,
      max_record_size: BODY_LIMITS.single,
      on_record: (record, { empty_lines }) => {
        const cells = record.map((cell) => cell && cell.trim());
        const number = linesAbove + empty_lines + ++records;
        guard.addRow(cells);
        if (cells.some(Boolean)) checkLines(rows.push({ number, cells }), options);
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const number = linesAbove + Number(error.empty_lines) + records + 1;
    const place = `Row ${number}, column ${columnLetters(Number(error.index))}`;
    const tooLong = error.code === 'CSV_MAX_RECORD_SIZE' ? `the row is over ${mebibytes(BODY_LIMITS.single)}, or ` : '';
    throw unreadable(`${place}: ${tooLong}a quotation mark is misplaced or never closed.`);
  }
  return rows;
}

/** Splits a file into rows. Its header, which is the row `first`, shows which delimiter it has. */
export function readCsv(
  text: string,
  findHeader: (lines: SplitLines) => { line: number; way: number },
  maxLines: number,
  options: ReadingOptions,
) {
  const lines = (text.slice(0, OPENING_LENGTH).match(LINE) ?? []).slice(0, maxLines);
  const splits = lines.map((line) => DELIMITERS.map((delimiter) => splitLoosely(line, delimiter)));
  const { line, way } = findHeader(splits);
  const delimiter = DELIMITERS[way];
  checkCells(text, delimiter);
  const above = splits
    .slice(0, line)
    .map((ways, index) => ({ number: index + 1, cells: ways[way] }))
    // Excel's hint of the delimiter is no part of the sheet.
    .filter(({ number, cells }) => cells.some(Boolean) && !/^"?sep=.?"?\s*$/i.test(lines[number - 1]));
  const offset = lines.slice(0, line).join('').length;
  const rows = [...above, ...parseRows(text.slice(offset), delimiter, line, options)];
  const sheet: Sheet = { delimiter, epoch: EPOCHS[1900], rows };
  return { sheet, first: rows.findIndex(({ number }) => number > line) };
}
