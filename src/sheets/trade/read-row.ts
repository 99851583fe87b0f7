// Reads each cell of a row by its column.
import { currenciesOf, type Pair, pipOf } from '../cells/currencies.ts';
import { currencyMark, type Ending, ending } from '../cells/keywords.ts';
import { Percentage } from '../cells/kinds.ts';
import { disagreement, hasSchedule, type Product, readTradeType } from '../cells/product-words.ts';
import { type CellReader, PIPS, unmarked } from '../cells/reader.ts';
import type { SheetRow } from '../files/sheet.ts';
import { isFigure } from '../layout/header.ts';
import type { Heading } from '../layout/headings.ts';
import type { TradeTable } from '../layout/tables.ts';
import { Misread, plain, quoted, uncalculated } from '../text.ts';
import { type Column, column } from '../columns.ts';
import { RowTerms, times } from './row-terms.ts';
import { warnIfSuspect } from './slips.ts';

const DASH = /^(?:\p{Sc}\s*)?[\p{Pd}−]{1,3}$/u;
/** These may also be a look-up that failed, so they are taken for nothing only in a term that a trade may lack. */
const NOT_APPLICABLE = /^(?:n\/?a|n\.a\.|none|nil|null)$/i;

const opensWithDigit = (text: string): boolean => text.charCodeAt(0) >= 48 && text.charCodeAt(0) <= 57;

/** Some headings stand over words at one desk and over numbers at another. */
export function columnFor(text: string, { text: heading, column: named, kept, unit }: Heading): Column | undefined {
  if (!named || kept) return named;
  const { name } = named;
  if ((name === 'barrier' || name === 'payoff') && isFigure(text) && plain(heading) === name && !/touch/i.test(text)) {
    return column(name === 'barrier' ? 'level' : 'amount');
  }
  if (name === 'quantity' && /^(?:long|short|buy|sell)$/i.test(text)) return column('side');
  return name === 'dividends' && !text.includes(':') && (text.endsWith('%') || unit?.power)
    ? column('dividendYield')
    : named;
}

const SIZES = new Set(['quantity', 'notional', 'callAmount', 'putAmount', 'baseAmount', 'quoteAmount']);

const sizedTables = new WeakMap<TradeTable, boolean>();

function isSized(table: TradeTable): boolean {
  const sized = sizedTables.get(table) ?? table.headings.some((each) => each?.column && SIZES.has(each.column.name));
  sizedTables.set(table, sized);
  return sized;
}

/** In the row of an option, these can only be of its barrier. */
const OF_BARRIER = new Map(Object.entries({ frequency: 'monitoring', observationTimes: 'monitoringTimes' }));

const namesSchedule = (text: string | undefined, heading: Heading | undefined): boolean =>
  !!text && heading?.column?.part === 'product' && !heading.kept && hasSchedule(readTradeType(unmarked(text)) ?? {});

function addWords(terms: RowTerms, words: Product, name: string, text: string): void {
  const conflict = disagreement(terms.product, words);
  if (!conflict) Object.assign(terms.product, words);
  else terms.reject(name, `${quoted(text)} contradicts another cell of the row about the trade's ${conflict}.`);
}

function isNothing(terms: RowTerms, text: string, { name, part, items }: Column): boolean {
  if (opensWithDigit(text)) return false;
  if (DASH.test(text)) return name !== 'id';
  if (!NOT_APPLICABLE.test(text) || part === 'position' || typeof items === 'object') return false;
  if (/^none$/i.test(text)) return name !== 'barrier' && name !== 'knock';
  if (part === 'market' || part === 'method') return false;
  // A missing word or level could turn a barrier option into a plain one.
  terms.warn('cell-taken-as-empty', name, `${quoted(text)} is taken as empty.`);
  return true;
}

/** A rate that is named for a currency is the row's rate, its yield, or another row's. */
function rateIn(currency: string, pair: Pair | undefined, own: string | undefined): Column | undefined {
  const isFor = (code: string) => currenciesOf(currency).includes(code);
  if (pair) return isFor(pair.quote) ? column('rate') : isFor(pair.base) ? column('dividendYield') : undefined;
  return own === undefined || isFor(own.toUpperCase()) ? column('rate') : undefined;
}

/** The value of a number or a list in pips. */
function fromPips(terms: RowTerms, value: unknown, text: string, { name, kind }: Column): unknown {
  const pip = terms.pair && pipOf(terms.pair);
  if (name !== 'forwardPoints' && (kind !== 'payout' || value instanceof Percentage))
    return new Misread(text, 'cannot be in pips.');
  if (!pip) return new Misread(text, 'is in pips, which need a pair whose pip is beyond doubt. Give the price itself.');
  if (kind === 'payout') terms.mark(name, terms.pair.quote);
  terms.payoutInPips ||= name === 'amount' || name === 'cash';
  if (!Array.isArray(value)) return times(Number(value), pip);
  return (value as { value: number }[]).map((point) => ({ ...point, value: times(point.value, pip) }));
}

/** Reads a cell, and notes the currencies that it and its heading show. */
function valueOf(terms: RowTerms, reader: CellReader, text: string, target: Column, { unit }: Heading, stored = false) {
  const marks: string[] = [];
  const value = reader.read(text, target, unit, stored, marks);
  if (value instanceof Misread) return value;
  if (target.kind === currencyMark) marks.push(value as string);
  // A rate is named for its currency only to say which rate it is.
  if (unit?.currency && !(terms.pair && target.kind === 'fraction')) marks.push(unit.currency);
  if (value !== 0) for (const mark of marks) if (mark !== PIPS) terms.mark(target.name, mark);
  const inPips = marks.includes(PIPS) || unit?.pips === true || target.name === 'forwardPoints';
  return inPips && value !== 0 ? fromPips(terms, value, text, target) : value;
}

/** Of a column that passes through and is read too. What cannot be read there fails its row if it could move a value. */
function noteUnread(terms: RowTerms, { name, kind }: Column, text: string, { detail }: Misread): void {
  if (NOT_APPLICABLE.test(text)) return;
  if (name === 'touched') terms.reject(name, `${quoted(text)} is no known status. A profile can say what it means.`);
  else if (kind === currencyMark || (name === 'notional' && !('quantity' in terms.values('position'))))
    terms.reject(name, detail);
  else terms.unread.set(name, detail);
}

const holdsNumber = ({ kind }: Column): boolean => typeof kind === 'string' && kind !== 'text';

/** `pair` is the one that the row or its market is named for. */
export function readRow(row: SheetRow, table: TradeTable, reader: CellReader, pair: Pair | undefined): RowTerms {
  const { cells, stored, formats } = row;
  const { headings, valuationDate } = table;
  const terms = new RowTerms(pair);
  terms.sized = isSized(table);
  const inPercent = headings.some(
    (each, index) =>
      each?.column?.part === 'market' && (each.unit?.power === -2 || (cells[index] && cells[index].endsWith('%'))),
  );
  const targetOf = (text: string, heading: Heading) => {
    const found = columnFor(text, heading);
    if (found?.name === 'rate' && heading.unit?.currency) {
      terms.hasNamedRates = true;
      const own = cells[headings.findIndex((each) => each?.column?.name === 'currency')] as string | undefined;
      return rateIn(heading.unit.currency, pair, own || undefined);
    }
    const ofBarrier = OF_BARRIER.get(found?.name ?? '');
    return ofBarrier && !headings.some((each, at) => namesSchedule(cells[at], each)) ? column(ofBarrier) : found;
  };
  const unread: Parameters<typeof noteUnread>[] = [];
  const readCell = (written: string, heading: Heading, isStored?: boolean, format?: string) => {
    // A column that passes through may still say what the trade is, and nothing shows what it would have said.
    const unsaid = heading.kept && (heading.searched ?? heading.column?.part === 'product') && uncalculated(written);
    if (unsaid) {
      terms.errors.push({ pointer: '', heading: heading.text, detail: unsaid.detail });
      return;
    }
    if (heading.searched) terms.descriptions.push({ heading: heading.text, text: written, kind: heading.searched });
    const target = targetOf(written, heading);
    if (!target) return;
    const { name, part, key } = target;
    const text = format && holdsNumber(target) ? `${written} ${format}` : written;
    const values = terms.values(part);
    if (!terms.headings.has(name) || !(heading.kept || DASH.test(text))) terms.headings.set(name, heading);
    if (heading.kept ? DASH.test(text) : isNothing(terms, unmarked(text), target)) return;
    const ended =
      name === 'touched' && !/barrier/i.test(heading.text)
        ? (ending.read(unmarked(text)) as Ending | undefined)
        : undefined;
    if (ended) {
      terms.ending = ended;
      return;
    }
    const value = valueOf(terms, reader, text, target, heading, isStored);
    if (value instanceof Misread) {
      if (heading.kept) unread.push([terms, target, text, value]);
      else terms.reject(name, value.detail);
    } else if (part === 'product') {
      // A description may name the note that an option is a leg of, and a strategy may be called Long or Cash.
      const words = value as Product;
      const isIdle = hasSchedule(words) || (heading.searched === 'name' && !words.knock);
      if (heading.kept && isIdle) return;
      addWords(terms, words, name, text);
      if (heading.searched) terms.descriptions.pop();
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
    if (heading && cells[index]) readCell(cells[index], heading, stored?.[index], formats?.[index]);
  });
  for (const cell of unread) noteUnread(...cell);
  if (valuationDate && !terms.headings.has('valuationDate')) {
    readCell(valuationDate, { text: 'valuationDate (above the header)', column: column('valuationDate') });
  }
  return terms;
}
