import type { BatchResult } from '../../src/service/books/schemas.ts';
import { button, type Child, type Column, element, table } from '../dom.ts';
import { errorOf, formatBound, formatCount, formatError, formatMoney, formatPrice } from '../format.ts';
import { greekName, scaledGreek } from '../quote/greeks.ts';
import { GREEKS, type Market, unitOf } from '../units.ts';

const PAGE_ROWS = 100;

type PricedRow = Exclude<BatchResult, { error: unknown }>;

const priced = (cell: (row: PricedRow) => Child) => (row: BatchResult) => !('error' in row) && cell(row);

function accuracyOf({ errorEstimate, standardError }: PricedRow): Child {
  if (errorEstimate !== undefined) return formatBound(errorEstimate);
  return standardError !== undefined && `s.e. ${formatError(standardError)}`;
}

const remarkOf = (row: BatchResult): Child =>
  'error' in row
    ? element('span', { class: 'error' }, row.error.detail)
    : row.warnings.map(({ message }) => message).join(' ');

const needsAttention = (row: BatchResult): boolean => 'error' in row || row.warnings.length > 0;

function columnsFor(rows: readonly BatchResult[], market: Market | undefined): Column<BatchResult>[] {
  const greeks = GREEKS.filter((greek) => rows.some((row) => 'greeks' in row && greek in row.greeks));
  const kept = [...new Set(rows.flatMap((row) => Object.keys(row.kept ?? {})))];
  const position: Column<BatchResult>[] = [
    {
      heading: 'Quantity',
      kind: 'figure',
      cell: priced(({ quantity }) => quantity !== undefined && formatCount(quantity)),
    },
    {
      heading: 'Value',
      kind: 'figure',
      cell: priced(
        (row) => row.value !== undefined && formatMoney(row.value, Math.abs(row.quantity ?? 1) * errorOf(row)),
      ),
    },
  ];

  return [
    { heading: 'Id', kind: 'text', cell: ({ id }) => id?.toString() },
    { heading: 'Price', unit: 'of one', kind: 'figure', cell: priced(formatPrice) },
    { heading: 'Error', kind: 'figure', cell: priced(accuracyOf) },
    ...(rows.some((row) => 'quantity' in row) ? position : []),
    ...greeks.map((greek): Column<BatchResult> => ({
      heading: greekName(greek),
      unit: unitOf(greek, market).per,
      kind: 'figure',
      cell: priced((row) => scaledGreek(row, greek, market, row.quantity)?.text),
    })),
    { heading: 'State', kind: 'text', cell: (row) => ('error' in row ? 'failed' : row.state) },
    { heading: 'Method', kind: 'text', cell: priced(({ method }) => method.type) },
    ...kept.map((heading): Column<BatchResult> => ({
      heading,
      kind: 'text',
      cell: (row) => new Map(Object.entries(row.kept ?? {})).get(heading),
    })),
  ];
}

/** A table that shows a page at a time, since a book may have 250,000 rows. */
export function resultsTable(results: readonly BatchResult[], market: Market | undefined): HTMLElement {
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
    sheet.replaceChildren(table(columnsFor(page, market), page, remarkOf));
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
