import type { PriceAnswer } from '../../src/contract/schemas/answer.ts';
import type { BatchResult } from '../../src/service/books/schemas.ts';
import { button, type Child, type Column, element, table } from '../dom.ts';
import { formatBound, formatCount, formatError, formatFigure, formatPrice, inWords } from '../format.ts';
import { GREEKS } from '../greeks.ts';

const PAGE_ROWS = 100;

const priced = (cell: (answer: PriceAnswer) => Child) => (row: BatchResult) => !('error' in row) && cell(row);

function accuracyOf({ errorEstimate, standardError }: PriceAnswer): Child {
  if (errorEstimate !== undefined) return formatBound(errorEstimate);
  return standardError !== undefined && `s.e. ${formatError(standardError)}`;
}

const remarkOf = (row: BatchResult): Child =>
  'error' in row
    ? element('span', { class: 'error' }, row.error.detail)
    : row.warnings.map(({ message }) => message).join(' ');

const needsAttention = (row: BatchResult): boolean => 'error' in row || row.warnings.length > 0;

function columnsFor(rows: readonly BatchResult[]): Column<BatchResult>[] {
  const greeks = GREEKS.filter((greek) => rows.some((row) => 'greeks' in row && greek in row.greeks));
  const kept = [...new Set(rows.flatMap((row) => Object.keys(row.kept ?? {})))];
  const position = (['quantity', 'value'] as const).filter((key) => rows.some((row) => key in row));

  return [
    { heading: 'Id', kind: 'text', cell: ({ id }) => id?.toString() },
    { heading: 'Price', kind: 'figure', cell: priced(formatPrice) },
    { heading: 'Error', kind: 'figure', cell: priced(accuracyOf) },
    ...position.map((key): Column<BatchResult> => ({
      heading: inWords(key),
      kind: 'figure',
      cell: (row) => !('error' in row) && row[key]?.toLocaleString('en-US', { maximumFractionDigits: 2 }),
    })),
    ...greeks.map((greek): Column<BatchResult> => ({
      heading: inWords(greek),
      kind: 'figure',
      cell: priced(({ greeks: { [greek]: value } }) => value !== undefined && formatFigure(value)),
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
export function resultsTable(results: readonly BatchResult[]): HTMLElement {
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
    sheet.replaceChildren(table(columnsFor(page), page, remarkOf));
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
