// Reads the cells of one sheet as text that says what each shows, with every digit that it stores.
import { NOT_CALCULATED } from '../../text.ts';
import { columnLetters, MAX_COLUMNS } from '../sheet.ts';
import { damaged } from './directory.ts';
import { fromXstring } from './escapes.ts';
import { addressOf, type Cell, type CellRange, type Grid, rangeOf } from './grid.ts';
import { asksForCalculation, isShownText, type WorkbookParts } from './parts.ts';
import { type Attributes, detached, isTrue, type XmlReader } from './xml.ts';

/** A cell as it is written. */
interface Written {
  readonly type: string;
  readonly style: number;
  value: string | undefined;
  /** The text so far of a string that stands in the cell itself. */
  runs: string;
  formula: string | undefined;
  /** The cells that an array formula or a data table fills, of which only the first shows that it is one. */
  range: string | undefined;
}

interface Formula {
  readonly range: CellRange;
  readonly text: string;
  readonly hasValue: boolean;
}

const DAY = 86_400_000;
/** A message quotes no more. */
const MAX_FORMULA_LENGTH = 100;
const MAX_NAMED = 3;
const FORMULA_BYTES = 160;

/** What a program that cannot calculate saves for a formula: nothing, or a zero of the cell's type and format. */
const isPlaceholder = (cell: Cell | undefined): boolean =>
  !cell || cell.text === 'false' || /^(?:0+(?![\d.])\D*|T00:00:00|1899-12(?:-30)?|1904-01(?:-01)?|)$/.test(cell.text);

const asText = (text: string): Cell | undefined => (text.trim() ? { text: detached(text.trim()) } : undefined);

function asNumber(value: number, written: string, style: number, { formatOf }: WorkbookParts): Cell | undefined {
  if (!Number.isFinite(value)) return asText(written);
  const { text, beside } = formatOf(style)(value);
  return { text, stored: true, beside };
}

/** The strict form of the standard stores a date in ISO 8601. */
function asDate(written: string, style: number, parts: WorkbookParts): Cell | undefined {
  const moment = Date.parse(/T[\d:.]+$/.test(written) ? `${written}Z` : written);
  return asNumber(/^\d{4}-/.test(written) ? (moment - parts.epoch) / DAY : NaN, written, style, parts);
}

function cellOf({ type, style, value = '' }: Written, parts: WorkbookParts): Cell | undefined {
  if (type === 'e') return asText(value) ?? { text: '#ERROR!' };
  if (value.trim() === '') return undefined;
  if (type === 'n') return asNumber(Number(value), value, style, parts);
  if (type === 'str' || type === 'inlineStr') return asText(value);
  if (type === 'b') return { text: String(isTrue(value.trim().toLowerCase())) };
  if (type === 'd') return asDate(value.trim(), style, parts);
  const shared = type === 's' ? (parts.strings[Number(value)] as string | undefined) : undefined;
  if (shared === undefined) throw damaged();
  return shared ? { text: shared } : undefined;
}

/** Puts the cells of a sheet's XML into a grid. `onRow` is called after each row that holds something. */
export class WorksheetReader implements XmlReader {
  private readonly parts: WorkbookParts;
  private readonly grid: Grid;
  private readonly onRow: () => void;
  private readonly merges: CellRange[] = [];
  /** Those that fill a range or saved a placeholder. A sheet may say only at its end that it is not calculated. */
  private readonly doubtful: Formula[] = [];
  /** The first cells whose formulas saved anything else. */
  private readonly saved: string[] = [];
  private isStale: boolean;
  private row = 0;
  private column = -1;
  private hidden = false;
  private cells: (Cell | undefined)[] = [];
  private cell: Written | undefined;

  constructor(parts: WorkbookParts, grid: Grid, onRow: () => void) {
    this.parts = parts;
    this.grid = grid;
    this.onRow = onRow;
    this.isStale = parts.isStale;
  }

  open(name: string, attributes: () => Attributes, parent: string | undefined): void {
    if (name === 'c' && parent === 'row') this.openCell(attributes());
    else if (name === 'row' && parent === 'sheetData') {
      const { r: number, hidden } = attributes();
      this.row = number === undefined ? this.row + 1 : addressOf(`A${number}`).row;
      this.column = -1;
      this.hidden = isTrue(hidden);
    } else if (name === 'f' && this.cell) {
      const { t: type, ref } = attributes();
      if (type === 'array' || type === 'dataTable') this.cell.range = ref;
    } else if (name === 'mergeCell') this.merges.push(this.grid.span(rangeOf(attributes().ref ?? '')));
    else if (name === 'sheetCalcPr') this.isStale ||= asksForCalculation(attributes());
  }

  close(name: string, text: string, parent: string | undefined): void {
    const { cell } = this;
    if (!cell) {
      if (name === 'row') this.closeRow();
    } else if (name === 'c') this.closeCell(cell);
    else if (name === 'v') cell.value = fromXstring(text);
    else if (name === 'f') cell.formula = text.slice(0, MAX_FORMULA_LENGTH);
    else if (isShownText(name, parent)) cell.runs += fromXstring(text);
    else if (name === 'is') cell.value = cell.runs;
  }

  /** Once the sheet is read. Gives the first cells whose saved values may be out of date. */
  finish(): string[] {
    for (const { range, text, hasValue } of this.doubtful) {
      if (this.isStale || !hasValue) this.grid.markUncalculated(range, text, isPlaceholder);
    }
    for (const range of this.merges) this.grid.merge(range);
    return this.isStale ? this.saved : [];
  }

  private openCell({ r: name, t: type = 'n', s: style = '0' }: Attributes): void {
    if (name === undefined) {
      if (++this.column >= MAX_COLUMNS) throw damaged();
    } else {
      const { row, column } = addressOf(name);
      if (row !== this.row) this.closeRow();
      this.row = row;
      this.column = column;
    }
    this.cell = { type, style: Number(style), value: undefined, runs: '', formula: undefined, range: undefined };
  }

  private closeCell(written: Written): void {
    const cell = written.formula === undefined ? cellOf(written, this.parts) : this.resultOf(written, written.formula);
    this.cell = undefined;
    if (!cell) return;
    if (this.cells[this.column]) throw damaged();
    this.cells[this.column] = cell;
  }

  private resultOf(written: Written, formula: string): Cell | undefined {
    const { row, column } = this;
    const cell = cellOf(written, this.parts);
    // Empty text is a value, as that of =IF(A1>0,A1,"").
    const hasValue = cell !== undefined || (written.type !== 'n' && written.value !== undefined);
    const isDoubtful = isPlaceholder(cell);
    // A formula that leaves its cell empty until it is needed is filled down far below the trades.
    const isUncalculated = !hasValue || (this.isStale && cell !== undefined && isDoubtful);
    if (written.range !== undefined || (isDoubtful && !isUncalculated)) {
      const at = { row, column };
      const range = written.range === undefined ? { first: at, last: at } : this.grid.span(rangeOf(written.range));
      this.grid.guard.addString(formula, FORMULA_BYTES);
      this.doubtful.push({ range, text: detached(formula), hasValue });
    }
    if (!isDoubtful && this.saved.length < MAX_NAMED) this.saved.push(`${columnLetters(column)}${row}`);
    return isUncalculated ? { text: detached(`${NOT_CALCULATED} =${formula}`) } : cell;
  }

  private closeRow(): void {
    if (this.cells.length === 0) return;
    this.grid.add(this.row, this.cells, this.hidden);
    this.cells = [];
    this.onRow();
  }
}
