import type { Denomination } from '../desk.ts';
import { button, type Child, type Column, element, exactly, table, withUnit } from '../dom.ts';
import {
  errorOf,
  formatBound,
  formatCount,
  formatDate,
  formatError,
  formatMoney,
  formatPrice,
  inWords,
} from '../format.ts';
import { greekName, scaledGreek } from '../quote/greeks.ts';
import { GREEKS, unitOf } from '../units.ts';
import { profitError } from './causes.ts';
import { marketIn, type PricedBook, type PricedRow, pricedRows, type Row } from './job.ts';

const PAGE_ROWS = 100;

const ifPriced = (cell: (row: PricedRow) => Child) => (row: Row) => !('error' in row) && cell(row);

const valueError = (row: PricedRow): number => Math.abs(row.quantity ?? 1) * errorOf(row);

function accuracyOf(row: PricedRow): Child {
  if (row.errorEstimate !== undefined) return formatBound(valueError(row));
  return row.standardError !== undefined && `s.e. ${formatError(valueError(row))}`;
}

function pastOf(row: PricedRow): string {
  const { hit, paid = [], quantity = 1, currency } = row;
  const sum = paid.reduce((sofar, { amount }) => sofar + quantity * amount, 0);
  const payments =
    sum !== 0 &&
    `${sum < 0 ? 'Paid' : 'Received'} ${[formatMoney(Math.abs(sum)), currency].filter(Boolean).join(' ')} so far`;
  return [row.readAs, hit && `Hit on ${formatDate(hit)}`, payments].filter(Boolean).join(' · ');
}

function remarkOf(row: Row): Child {
  if ('error' in row) return element('span', { class: 'error' }, row.error.detail);
  const warnings = row.warnings.map(({ message }) => element('p', {}, message));
  return element('div', {}, element('p', { class: 'read-as' }, pastOf(row)), ...warnings);
}

const needsAttention = (row: Row): boolean => 'error' in row || row.warnings.length > 0;

/** What all the rows share. */
function sharedDenomination(book: PricedBook, rows: readonly PricedRow[]): Denomination {
  const only = (names: (string | undefined)[]) => (new Set(names).size === 1 ? names[0] : undefined);
  return {
    money: only(rows.map(({ currency }) => currency)),
    underlying: only(rows.map(({ market }) => marketIn(book, market)[1].underlying)),
  };
}

/** The value comes first, so that it is in sight on the narrowest screen. */
function columnsFor(book: PricedBook, results: readonly Row[]): Column<Row>[] {
  const rows = pricedRows({ results });
  const greeks = GREEKS.filter((greek) => rows.some((row) => greek in row.greeks));
  const kept = [...new Set(results.flatMap((row) => Object.keys(row.kept ?? {})))];
  const names = sharedDenomination(book, rows);
  const sum = (row: PricedRow, value: number, error: number) =>
    withUnit(exactly(value, formatMoney(value, error)), row.currency);
  const figure = (heading: string, cell: (row: PricedRow) => Child, unit?: string): Column<Row> => ({
    heading,
    unit,
    kind: 'figure',
    cell: ifPriced(cell),
  });
  const profit = figure(
    'Profit',
    (row) => row.pnl && sum(row, row.pnl.total, profitError(valueError(row), row.pnl.total)),
  );
  const quantity = figure('Quantity', (row) => row.quantity !== undefined && formatCount(row.quantity));
  return [
    { heading: 'Id', kind: 'text', cell: ({ id }) => id?.toString() },
    figure('Value', (row) => sum(row, row.value ?? row.price, valueError(row))),
    ...(rows.some(({ pnl }) => pnl) ? [profit] : []),
    { heading: 'State', kind: 'text', cell: (row) => ('error' in row ? 'Failed' : inWords(row.state)) },
    ...(rows.some((row) => 'quantity' in row) ? [quantity, figure('Price', formatPrice, 'of one')] : []),
    ...greeks.map((greek) =>
      figure(
        greekName(greek),
        (row) => scaledGreek(row, greek, marketIn(book, row.market)[0], row.quantity)?.text,
        unitOf(greek, marketIn(book, rows[0].market)[0], names).per,
      ),
    ),
    figure('Error', accuracyOf, 'of the value'),
    { heading: 'Method', kind: 'text', cell: ifPriced(({ method }) => method.type) },
    ...kept.map((heading): Column<Row> => ({
      heading,
      kind: 'text',
      cell: (row) => new Map(Object.entries(row.kept ?? {})).get(heading),
    })),
  ];
}

/** A table that shows a page at a time, since a book may have 250,000 rows. */
export function resultsTable(book: PricedBook): HTMLElement {
  const { results } = book;
  const flagged = results.filter(needsAttention);
  const filter = element('input', { type: 'checkbox' });
  const sheet = element('div', { class: 'sheet', tabindex: '0', role: 'region', 'aria-label': 'Prices of the book' });
  const position = element('span', { class: 'note' });
  let first = 0;

  const turnBy = (pages: number) => () => {
    showFrom(first + pages * PAGE_ROWS);
  };
  const previous = button('Previous', turnBy(-1));
  const next = button('Next', turnBy(1));

  function showFrom(start: number): void {
    const rows = filter.checked ? flagged : results;
    const page = rows.slice(start, start + PAGE_ROWS);
    first = start;
    sheet.replaceChildren(table(columnsFor(book, page), page, remarkOf));
    sheet.scrollTop = 0;
    position.textContent = `${formatCount(start + 1)} to ${formatCount(start + page.length)} of ${formatCount(rows.length)}`;
    previous.disabled = start === 0;
    next.disabled = start + PAGE_ROWS >= rows.length;
    for (const control of [position, previous, next]) control.hidden = rows.length <= PAGE_ROWS;
  }

  filter.addEventListener('change', () => {
    showFrom(0);
  });
  showFrom(0);
  const only = flagged.length > 0 && element('label', { class: 'tick' }, filter, 'Only errors and warnings');
  return element('div', {}, sheet, element('div', { class: 'toolbar' }, only, position, previous, next));
}
