import type { Totals } from '../../src/api/portfolio.ts';
import type { BatchResult } from '../../src/service/books/schemas.ts';
import { currencies } from '../desk.ts';
import { type Child, element, exactly, note, notice, stat } from '../dom.ts';
import { counted, formatBound, formatMoney } from '../format.ts';
import { greekStats } from '../quote/greeks.ts';
import type { Market } from '../units.ts';
import type { PricedBook } from './job.ts';

/** Those that are in money, and so can be added across underlyings. */
const ADDABLE = ['vega', 'theta', 'rho'] as const;

/** The service adds nothing across markets, since it cannot know that they share a currency. */
function sumsOf(results: readonly BatchResult[]): Totals {
  const rows = results.filter((row) => 'price' in row);
  const sum = (figure: (row: (typeof rows)[number]) => number | undefined, weigh = (quantity: number) => quantity) => {
    const total = rows.reduce((sofar, row) => sofar + weigh(row.quantity ?? 1) * (figure(row) ?? NaN), 0);
    return Number.isNaN(total) ? undefined : total;
  };
  return {
    value: sum(({ price }) => price) ?? 0,
    errorEstimate: sum(({ errorEstimate }) => errorEstimate, Math.abs),
    greeks: Object.fromEntries(ADDABLE.map((greek) => [greek, sum(({ greeks }) => greeks[greek])])),
    greekErrors: Object.fromEntries(
      ADDABLE.map((greek) => [greek, sum(({ greekErrors }) => greekErrors?.[greek], Math.abs)]),
    ),
    failed: results.length - rows.length,
  };
}

export function totalsOf({ results, totals }: PricedBook, market: Market | undefined): Child[] {
  const sums = totals ?? sumsOf(results);
  const { value, errorEstimate } = sums;
  const failed = results.filter((row) => 'error' in row).length;
  const bound = errorEstimate !== undefined && `± ${formatBound(errorEstimate)}`;
  const figure = exactly(value, formatMoney(value, errorEstimate));
  return [
    element(
      'dl',
      {},
      stat('value', 'Value', figure, totals && currencies()?.domestic, bound),
      ...greekStats(sums, market),
    ),
    failed > 0 && notice(`These leave out ${counted(failed, 'trade')} that failed.`),
    !totals &&
      note(
        "Plain sums, which hold if all rows share a currency. For delta, vega by expiry and scenarios, price on this page's market.",
      ),
  ];
}
