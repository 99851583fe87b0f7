// A table of quotes as a spreadsheet copies it, and what its cells hold.
import { EPOCHS, DateReader, fromSerial, isSerial, looksLikeDate } from '../cells/dates.ts';
import type { Unit } from '../cells/kinds.ts';
import { type NumberKind, NumberReader, tidy } from '../cells/numbers.ts';
import { readTenor, tenorOf } from '../cells/tenors.ts';
import { monthNamed } from '../cells/months.ts';
import { splitUnit } from '../layout/units.ts';
import { Misread, plain, quoted } from '../text.ts';

export interface Cell {
  readonly text: string;
  readonly line: number;
  /** Where the text is a bid. The cell then stands for the mid. */
  readonly ask?: Cell;
}

/** Rows of equal length. The first is the header. */
export type Table = readonly (readonly Cell[])[];

/** Why the text is no table of quotes, in words for the user. */
export class Unreadable extends Error {
  override readonly name = 'Unreadable';
}

/** The table holds options' prices, and no volatilities. */
export class HoldsPrices extends Unreadable {}

export const faultAt = ({ text, line }: Cell, fault: string) =>
  new Unreadable(`Line ${line}: ${quoted(text)} ${fault}`);

export const isBlank = ({ text }: Pick<Cell, 'text'>): boolean => /^(?:|[-–—]+|#?n\/?a|nan|null|<empty>)$/i.test(text);

export const transposed = (table: Table): Table => table[0].map((_, column) => table.map((row) => row[column]));

function splitterFor(text: string): (line: string) => string[] {
  const delimiter =
    ['\t', ';'].find((each) => text.includes(each)) ?? (/,\s*[a-z"]|,\S*,|,.*,.*,/i.test(text) ? ',' : '');
  // Between spaces, "25D RR" is one heading.
  if (!delimiter)
    return (line) =>
      line
        .trim()
        .split(/(?<!\b\d+[DΔ]?)\s+|\s+(?!(?:RR|BF|Fly|Call|Put)\b)/i)
        .filter(Boolean);
  return (line) => line.split(new RegExp(`${delimiter}(?=(?:[^"]*"[^"]*")*[^"]*$)`));
}

/** Lines of one cell above the table are taken as its title. */
export function tableOf(text: string): Table {
  const split = splitterFor(text);
  const lines = text
    .split(/\r\n?|\n/)
    .map((line, index) => split(line).map((cell) => ({ text: cell.replaceAll('"', '').trim(), line: index + 1 })))
    .filter((row) => row.some(({ text: cell }) => cell !== ''));
  const rows = lines.slice(
    Math.max(
      0,
      lines.findIndex((row) => row.filter(({ text: cell }) => cell !== '').length > 1),
    ),
  );
  if (rows.length < 2) throw new Unreadable('Paste a line of headings, and the quotes under it.');
  const width = Math.max(...rows.map(({ length }) => length));
  const blanks = (row: Cell[]) => Array.from({ length: width - row.length }, () => ({ text: '', line: row[0].line }));
  // A header that is one cell short has lost its empty corner.
  const lacksCorner =
    rows[0].length === width - 1 && rows[0][0].text !== '' && !/^(?:exp|ten|mat|term|strike)/i.test(rows[0][0].text);
  const padded = rows.map((row, index) =>
    index === 0 && lacksCorner ? [...blanks(row), ...row] : [...row, ...blanks(row)],
  );
  const columns = transposed(padded).filter((column) => column.some(({ text: cell }) => cell !== ''));
  if (columns.length < 2)
    throw new Unreadable('There is only one column. Copy the cells from a spreadsheet, or part them with tabs.');
  return transposed(columns);
}

/** A heading's words without their unit, in plain spelling. */
export function headingOf({ text }: Cell): { name: string; unit: Unit } {
  const { name = text, unit = {} } = splitUnit(text) ?? {};
  return { name: plain(name), unit };
}

/** `Mar-27` or `March 2027` as the month's third Friday, on which listed options expire. */
export function monthlyExpiry(text: string): string | undefined {
  const match = /^(\p{L}{3,})\.?[-/\s'’]*(?:20)?(\d\d)$/u.exec(text);
  const month = match ? monthNamed(match[1]) : 0;
  if (!match || month === 0) return undefined;
  const day = new Date(Date.UTC(2000 + Number(match[2]), month - 1, 15));
  day.setUTCDate(15 + ((12 - day.getUTCDay()) % 7));
  return day.toISOString().slice(0, 10);
}

export const isTime = ({ text }: Cell): boolean =>
  readTenor(text) !== undefined || looksLikeDate(text) || monthlyExpiry(text) !== undefined;

/** Reads the cells of one table. */
export class QuoteReader {
  /** Whether a volatility without a % sign is in points, and not a decimal. */
  readonly inPoints: boolean;
  private readonly numbers: NumberReader;
  private readonly dates = new DateReader(undefined);

  /** No volatility has thousands, so `volatilities` show the decimal mark. Their size shows their unit. */
  constructor(table: Table, volatilities: readonly Cell[], headings: readonly Cell[] = []) {
    const filled = volatilities.filter((cell) => !isBlank(cell));
    this.numbers = new NumberReader(
      filled.some(({ text, ask }) => (text + (ask?.text ?? '')).includes(',')) ? 'comma' : 'point',
      '',
    );
    for (const { text } of table.flat()) this.dates.study(text);
    const bare = filled.filter(({ text }) => !text.endsWith('%')).map((cell) => this.number(cell));
    const [power] = headings.flatMap((cell) => headingOf(cell).unit.power ?? []);
    this.inPoints = power === 0 ? false : power === -2 || 2 * bare.filter((value) => value >= 1).length >= bare.length;
  }

  number(cell: Cell, kind: NumberKind = 'plain', power = 0): number {
    const value = this.numbers.read(cell.text, kind, power);
    if (value instanceof Misread || !Number.isFinite(value)) throw faultAt(cell, 'is not a number.');
    if (!cell.ask) return value;
    const ask = this.number(cell.ask, kind, power);
    if (ask < value) throw faultAt(cell, `is a bid over its ask, ${quoted(cell.ask.text)}.`);
    return tidy((value + ask) / 2);
  }

  /** `heading` may give a column a unit of its own, such as bp. */
  volatility(cell: Cell, heading?: Cell): number {
    return this.number(cell, 'fraction', (heading && headingOf(heading).unit.power) ?? (this.inPoints ? -2 : 0));
  }

  /** A percentage is one of the spot. */
  strike(cell: Cell, spot: number | undefined, heading?: Cell): number {
    if (!cell.text.endsWith('%') && !(heading && headingOf(heading).unit.power === -2))
      return this.number(cell, 'money');
    if (spot === undefined) throw faultAt(cell, 'is a share of the spot, which the market does not have yet.');
    return tidy(spot * this.number(cell, 'fraction', -2));
  }

  expiry(cell: Cell, heading?: Cell): number | string {
    const time = readTenor(cell.text.replace(/^sw$/i, '1W')) ?? this.dates.read(cell.text) ?? monthlyExpiry(cell.text);
    if (time instanceof Misread) throw faultAt(cell, 'is not one date. Name the month, as in 3 Apr 2027.');
    if (time !== undefined) return time;
    const count = this.numbers.read(cell.text, 'plain');
    if (count instanceof Misread) throw faultAt(cell, 'is not an expiry, such as 6M, 18 Jun 27 or 0.5 for years.');
    const { tenor = 'Y' } = heading ? headingOf(heading).unit : {};
    if (tenor === 'Y') return isSerial(count) ? fromSerial(count, EPOCHS[1900]) : count;
    const counted = tenorOf(count, tenor);
    if (counted === undefined) throw faultAt(cell, 'is not a whole number of days, weeks or months.');
    return counted;
  }
}
