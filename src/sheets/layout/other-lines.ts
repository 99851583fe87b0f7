// Lines that are neither a header nor a trade: titles, notes and totals, and those that only seem to be.
import { looksLikeDate } from '../cells/dates.ts';
import { type Product, readProduct } from '../cells/product-words.ts';
import type { SheetRow } from '../files/sheet.ts';
import { quoted } from '../text.ts';
import { isFigure } from './header.ts';
import type { Heading, HeadingReader } from './headings.ts';
import { splitUnit } from './units.ts';

type Headings = readonly (Heading | undefined)[];

const TOTAL =
  /^(?:(?:grand|sub|net|book)[\s-]?)?(?:totals?|sum|summe|gesamt|totale|totaal|average)\b|\b(?:sub-?)?totals?:?$|^net$/i;

/** A term with one of these values says what holds anyway. */
const DEFAULTS = /^(?:0[.,]?0*%?|act\/?365f?|continuous|auto)$/i;

const isRead = (heading: Heading | undefined) => heading?.column !== undefined && !heading.kept;
const isWords = (cell: string, heading: Heading | undefined) =>
  isRead(heading) && heading?.column?.part === 'product' && readProduct(cell) !== undefined;

/** Every trade says in words what it is, so one that is only called Total, like the oil company, is not taken for one. */
export function isTotals({ cells }: SheetRow, headings: Headings): boolean {
  if (cells.some((cell) => cell.length > 2 && cell.length < 60 && TOTAL.test(cell))) {
    const says = (cell: string, index: number) => isWords(cell, headings[index]) && !readProduct(cell)?.sign;
    return !cells.some(says);
  }
  const isSum = (cell: string, index: number) =>
    isFigure(cell) && (headings[index]?.kept === true || headings[index]?.column?.pointer === '/quantity');
  return cells.every((cell, index) => cell === '' || isSum(cell, index));
}

/** A line drawn with dashes or the like. */
export const isRule = ({ cells }: SheetRow): boolean => cells.every((cell) => /^[-=_*`\s]*$/.test(cell));

/** Each "name, value" in a line whose name is a column: in two cells, or in one with a colon or "As of". */
function termsIn({ cells }: SheetRow, reader: HeadingReader): { heading: Heading; value: string }[] {
  const pieces = cells
    .filter(Boolean)
    .slice(0, 40)
    .map((cell) => cell.slice(0, 200).replace(/^.*\b(?=as (?:of|at)\b)/i, ''))
    .flatMap((cell) => /^#?\s*([^:=\d]{1,40}?)\s*(?:[:=]\s*|\s(?=-?\d))(\S.*)$/.exec(cell)?.slice(1) ?? [cell]);
  return pieces.slice(0, -1).flatMap((name, index) => {
    const [heading, value] = [reader.read(name), pieces[index + 1]];
    const kind = heading?.column?.kind;
    const isValue = typeof kind === 'object' ? kind.read(value) !== undefined || isFigure(value) : /\d/.test(value);
    return heading && isRead(heading) && heading.column?.part !== 'position' && isValue ? [{ heading, value }] : [];
  });
}

/** The date in a line such as "Valuation date: 18-Dec-26". */
export const valuationDateIn = (row: SheetRow, reader: HeadingReader): string | undefined =>
  termsIn(row, reader).find(
    ({ heading, value }) => heading.column?.name === 'valuationDate' && (looksLikeDate(value) || /^\d{5}$/.test(value)),
  )?.value;

/** A line of text in one cell, or a name with its value, among the trades. */
export function isNote(row: SheetRow, reader: HeadingReader): boolean {
  const filled = row.cells.filter(Boolean);
  if (filled.length === 1) return /\s/.test(filled[0]) || readProduct(filled[0]) !== undefined;
  return filled.length === 2 && (filled[0].endsWith(':') || termsIn(row, reader).length > 0);
}

/** The columns in which each row can say what these words say, if they say more than the defaults. */
function columnsNeededFor({ knock, exercise, payoff, monitoring, sign }: Product): string[] | undefined {
  if (knock === 'in' || knock === 'both') return ['knock', 'barrier', 'product', 'knockIn'];
  if (exercise && exercise !== 'european') return ['exercise'];
  if (payoff && payoff !== 'vanilla') return ['payoff', 'product'];
  if (sign === 'sell') return ['side', 'direction'];
  return monitoring === 'at-expiry' ? ['monitoring'] : undefined;
}

/**
 * Why a line cannot be skipped, if it cannot. `states` tells whether every trade of the table has a cell in a column,
 * so that the line can add nothing to it.
 */
export function dataIn(row: SheetRow, headings: Headings, reader: HeadingReader, states: (name: string) => boolean) {
  const { cells } = row;
  const values = cells.filter(
    (cell, index) => isRead(headings[index]) && (isFigure(cell) || isWords(cell, headings[index])),
  );
  const isUnsplit = cells.some((cell) => cell.split(/[,;\t|]/, 200).filter(isFigure).length >= 4);
  const terms = termsIn(row, reader).filter(({ heading }) => heading.column?.name !== 'valuationDate');
  if (isUnsplit || (values.length >= 4 && terms.length === 0))
    return 'looks like a trade. Move it below a header of its own columns, or delete it.';
  const addsTo = (text: string) => columnsNeededFor(readProduct(text) ?? {})?.some(states) === false;
  const term = terms.find(({ heading: { column }, value }) => {
    if (column?.part === 'product' && !isFigure(value)) return addsTo(value);
    return !states(column?.name ?? '') && !DEFAULTS.test(value);
  });
  if (term) return `sets ${quoted(term.heading.text)} outside the table. Give it a column, or delete the line.`;
  const half = cells.find((cell, index) => {
    if (addsTo(cell)) return true;
    const split = index > 0 && cell.length < 40 && isRead(headings[index]) ? splitUnit(cell) : undefined;
    return split?.name === '' && (split.unit.power !== undefined || split.unit.tenor !== undefined);
  });
  return (
    half &&
    `has ${quoted(half)}, which may apply to the trades below. Say it in a column or in its heading, or delete the line.`
  );
}
