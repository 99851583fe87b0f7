// Reads each cell of a row by its column.
import type { Percentage } from '../cells/kinds.ts';
import { disagreement, hasSchedule, type Product, readTradeType } from '../cells/product-words.ts';
import { type CellReader, unmarked } from '../cells/reader.ts';
import type { SheetRow } from '../files/sheet.ts';
import { isFigure } from '../layout/header.ts';
import type { Heading } from '../layout/headings.ts';
import type { TradeTable } from '../layout/tables.ts';
import { Misread, plain, quoted } from '../text.ts';
import { type Column, column } from '../columns.ts';
import { RowTerms } from './row-terms.ts';

const DASH = /^(?:\p{Sc}\s*)?[\p{Pd}−]{1,3}$/u;
/** These may also be a look-up that failed, so they are taken for nothing only in a term that a trade may lack. */
const NOT_APPLICABLE = /^(?:n\/?a|n\.a\.|none|nil|null)$/i;

/** Some headings stand over words at one desk and over numbers at another. */
export function columnFor(text: string, { text: heading, column: named, kept, unit }: Heading): Column | undefined {
  if (!named || kept) return named;
  const { name } = named;
  if ((name === 'barrier' || name === 'payoff') && plain(heading) === name && isFigure(text) && !/touch/i.test(text)) {
    return column(name === 'barrier' ? 'level' : 'amount');
  }
  if (name === 'quantity' && /^(?:long|short|buy|sell)$/i.test(text)) return column('side');
  return name === 'dividends' && !text.includes(':') && (text.endsWith('%') || unit?.power)
    ? column('dividendYield')
    : named;
}

/** In the row of an option, these can only be of its barrier. */
const OF_BARRIER = new Map(Object.entries({ frequency: 'monitoring', observationTimes: 'monitoringTimes' }));

const namesSchedule = (text: string | undefined, heading: Heading | undefined): boolean =>
  !!text && heading?.column?.part === 'product' && !heading.kept && hasSchedule(readTradeType(unmarked(text)) ?? {});

function addWords(terms: RowTerms, words: Product, name: string, text: string): void {
  const conflict = disagreement(terms.product, words);
  if (!conflict) terms.product = { ...terms.product, ...words };
  else terms.reject(name, `${quoted(text)} contradicts another cell of the row about the trade's ${conflict}.`);
}

/** Warns of a value that is valid as it is read, but may well have been meant otherwise. */
function warnIfSuspect(
  terms: RowTerms,
  { name }: Column,
  text: string,
  value: unknown,
  { text: heading, unit }: Heading,
  inPercent: boolean,
) {
  const slip = (message: string) => {
    terms.warn('possible-unit-slip', name, message);
  };
  if (name === 'volatility' && Array.isArray(value) && plain(heading) !== name) {
    slip('This is read as a curve of forward volatilities. Implied ones go in a column impliedVolatilities.');
  }
  if (name === 'deliveryDate' && /settle/i.test(heading)) {
    const message = 'This is read as deliveryDate. A late payment in cash is a paymentDate.';
    terms.warn('settlement-as-delivery', name, message);
  }
  if (/[%a-z]$/i.test(text)) return;
  const number = typeof value === 'number' ? value : (value as Partial<Percentage>).fraction;
  if (number === undefined) return;
  const isRate = name === 'rate' || name === 'dividendYield' || name === 'borrow';
  const isSmall = number > 0 && number < (name.includes('olatilit') ? 0.01 : typeof value === 'number' ? 0 : 0.02);
  if (unit?.power === -2 && isSmall) slip(`The heading makes ${text} mean ${text}%.`);
  if (isRate && !unit?.power && Math.abs(number) >= 0.15 && (inPercent || plain(heading) !== plain(name))) {
    slip(
      `${text} is read as ${Number((100 * number).toPrecision(12))}% a year. For a percentage, put % in the cell or the heading.`,
    );
  }
  if (name === 'firstCall' && !unit?.tenor && number >= 1)
    slip(`${text} is read as years. Months are written as ${text}M.`);
  if (name === 'tenor' && !unit?.tenor && number >= 2)
    slip(`${text} is read as years. Months are written as ${text}M.`);
}

function isNothing(terms: RowTerms, text: string, { name, part, items }: Column): boolean {
  if (DASH.test(text)) return name !== 'id';
  if (!NOT_APPLICABLE.test(text) || part === 'position' || typeof items === 'object') return false;
  if (/^none$/i.test(text)) return name !== 'barrier' && name !== 'knock';
  if (part === 'market' || part === 'method') return false;
  // A missing word or level could turn a barrier option into a plain one.
  terms.warn('cell-taken-as-empty', name, `${quoted(text)} is taken as empty.`);
  return true;
}

export function readRow({ cells, stored }: SheetRow, table: TradeTable, reader: CellReader): RowTerms {
  const { headings, valuationDate } = table;
  const terms = new RowTerms();
  terms.sized = headings.some((each) => each?.column?.name === 'quantity' || each?.column?.name === 'notional');
  const inPercent = headings.some(
    (each, index) => each?.column?.part === 'market' && (each.unit?.power === -2 || cells.at(index)?.endsWith('%')),
  );
  const readCell = (text: string, heading: Heading, isStored?: boolean) => {
    const found = columnFor(text, heading);
    if (!found) return;
    const ofBarrier = OF_BARRIER.get(found.name);
    const target =
      ofBarrier && !headings.some((each, at) => namesSchedule(cells[at], each)) ? column(ofBarrier) : found;
    const { name, part, key } = target;
    const values = terms.values(part);
    if (!terms.headings.has(name) || !(heading.kept || DASH.test(text))) terms.headings.set(name, heading);
    if (heading.kept ? DASH.test(text) : isNothing(terms, unmarked(text), target)) return;
    const value = reader.read(text, target, heading.unit, isStored);
    if (value instanceof Misread) {
      if (!heading.kept) terms.reject(name, value.detail);
      else if (name === 'touched') {
        const message = `${quoted(text)} is not understood, and the trade is priced as its other cells say.`;
        terms.warn('unused-cell', name, message);
      }
    } else if (part === 'product') {
      // A description may name the note that an option is a leg of.
      if (!(heading.kept && hasSchedule(value as Product))) addWords(terms, value as Product, name, text);
    }
    // A trade that has knocked in is live too.
    else if (heading.kept && value === 'false') return;
    else if (key in values && !heading.kept && values[key] !== value) terms.reject(name, `Two cells give ${name}.`);
    else {
      if (!(key in values) || values[key] === 'false') values[key] = value;
      if (!heading.kept) warnIfSuspect(terms, target, text, value, heading, inPercent);
    }
  };
  headings.forEach((heading, index) => {
    if (heading && cells[index]) readCell(cells[index], heading, stored?.[index]);
  });
  if (valuationDate && !terms.headings.has('valuationDate')) {
    readCell(valuationDate, { text: 'valuationDate (above the header)', column: column('valuationDate') });
  }
  return terms;
}
