import { CsvError, parse } from 'csv-parse/sync';
import { Refusal } from '../../input/refusal.ts';
import { type BookOptions, checkRows } from '../../pricing/pieces.ts';
import { BODY_LIMITS, mebibytes } from '../http/limits.ts';
import { type Column, columnNamed, COLUMNS } from './columns.ts';
import { unreadable } from './decode.ts';
import { quoted } from './dialect.ts';

export interface TableRow {
  /** As a spreadsheet numbers it: from 1, with titles, the header and empty rows counted. */
  readonly number: number;
  readonly cells: readonly string[];
}

export interface Table {
  readonly delimiter: string;
  /** Undefined under an empty heading. */
  readonly columns: readonly (Column | undefined)[];
  readonly rows: readonly TableRow[];
}

const DELIMITERS = [',', ';', '\t', '|'];
const MOST_TITLE_LINES = 50;
const OPENING_LENGTH = 65_536;
/** Each cell takes memory even when empty. A spreadsheet's million rows of a dozen columns fit. */
const MOST_CELLS = 16_000_000;
const MOST_FILLED_CELLS = 5_000_000;
/** As in a spreadsheet. */
const MOST_COLUMNS = 16_384;

const tooMany = (most: number, what: string): Refusal =>
  new Refusal('too-much-work', [{ pointer: '', detail: `The file has over ${most} ${what}.` }]);

/** The line and the delimiter that give the most known headings. Whatever is above is a title. */
function findHeader(text: string) {
  const lines = text.slice(0, OPENING_LENGTH).split(/(?<=\n|\r(?!\n))/, MOST_TITLE_LINES);
  let best = { known: 0, line: 0, offset: 0, delimiter: ',' };
  let offset = 0;
  for (const [line, content] of lines.entries()) {
    for (const delimiter of DELIMITERS) {
      const headings = content.replaceAll('"', '').split(delimiter);
      const known = new Set(headings.flatMap((heading) => columnNamed(heading) ?? [])).size;
      if (known > best.known) best = { known, line, offset, delimiter };
    }
    offset += content.length;
    // A later header with more columns must not turn the trades above it into a title.
    if (best.known >= 5) break;
  }
  if (best.known >= 2) return best;
  throw unreadable(
    'There is no header row. Name the columns above the trades, as in: id,payoff,option,strike,maturity.',
  );
}

function checkCells(text: string, delimiter: string): void {
  let cells = 0;
  for (let at = text.indexOf(delimiter); at >= 0; at = text.indexOf(delimiter, at + 1)) {
    if (++cells > MOST_CELLS) throw tooMany(MOST_CELLS, 'cells, counting the empty ones');
  }
}

/** A spreadsheet's name for a column: A to Z, then AA. */
export const columnLetters = (index: number): string =>
  (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));

function readHeader({ number, cells }: TableRow): Table['columns'] {
  const columns = cells.map(columnNamed);
  const errors = cells.flatMap((heading, index) => {
    const column = columns[index];
    if (heading === '' || (column && columns.indexOf(column) === index)) return [];
    const fault = column
      ? `repeats the column ${column.name}.`
      : `is an unknown column. The columns are: ${COLUMNS.map(({ name }) => name).join(', ')}.`;
    return [{ pointer: '', detail: `Row ${number}, column ${columnLetters(index)}: ${quoted(heading)} ${fault}` }];
  });
  if (errors.length > 0) throw new Refusal('invalid', errors);
  return columns;
}

/** Splits a book into trimmed cells, without its title and its empty rows. */
export function readTable(text: string, options: BookOptions): Table {
  const { line, offset, delimiter } = findHeader(text);
  checkCells(text, delimiter);
  const rows: TableRow[] = [];
  let [records, allFilled] = [0, 0];
  try {
    parse(text.slice(offset), {
      delimiter,
      record_delimiter: ['\r\n', '\n', '\r'],
      relax_column_count: true,
      skip_empty_lines: true,
      trim: true,
      relax_quotes: true,
      ignore_last_delimiters: MOST_COLUMNS,
      max_record_size: BODY_LIMITS.single,
      on_record: (record, { empty_lines }) => {
        options.progress?.(0);
        const cells = record.map((cell) => cell.trim());
        const number = line + empty_lines + ++records;
        const filled = cells.filter((cell) => cell !== '').length;
        if (filled > 0) rows.push({ number, cells });
        if ((allFilled += filled) > MOST_FILLED_CELLS) throw tooMany(MOST_FILLED_CELLS, 'values');
        checkRows(rows.length - 1, options, '');
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const number = line + Number(error.empty_lines) + records + 1;
    const place = `Row ${number}, column ${columnLetters(Number(error.index))}`;
    const tooLong = error.code === 'CSV_MAX_RECORD_SIZE' ? `the row is over ${mebibytes(BODY_LIMITS.single)}, or ` : '';
    throw unreadable(`${place}: ${tooLong}a quotation mark is misplaced or never closed.`);
  }
  return { delimiter, columns: readHeader(rows[0]), rows: rows.slice(1) };
}
