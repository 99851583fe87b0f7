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

/** Of rows in one currency. */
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

/** The priced rows of each currency. Those that tell none are a group of their own. */
function byCurrency(results: readonly BatchResult[]): [currency: string | undefined, sums: Totals][] {
  const rows = results.filter((row) => 'price' in row);
  const all = [...new Set(rows.map(({ currency }) => currency))];
  return all.map((currency) => [currency, sumsOf(rows.filter((row) => row.currency === currency))]);
}

function figuresOf(sums: Totals, currency: string | undefined, market: Market | undefined): Child {
  const { value, errorEstimate } = sums;
  const bound = errorEstimate !== undefined && `± ${formatBound(errorEstimate)}`;
  const figure = exactly(value, formatMoney(value, errorEstimate));
  return element('dl', {}, stat('value', 'Value', figure, currency, bound), ...greekStats(sums, market));
}

export function totalsOf({ results, totals }: PricedBook, market: Market | undefined): Child[] {
  const groups = totals ? [[currencies()?.domestic, totals] as const] : byCurrency(results);
  const failed = results.filter((row) => 'error' in row).length;
  const unstated = groups.length > 1 ? 'no currency given' : undefined;
  const isAssumed = groups.some(([currency]) => currency === undefined);
  return [
    ...groups.map(([currency = unstated, sums]) => figuresOf(sums, currency, market)),
    failed > 0 && notice(`These leave out ${counted(failed, 'trade')} that failed.`),
    !totals &&
      note(
        (isAssumed
          ? 'Rows that give no currency are added as if they shared one. '
          : 'Each currency has its own sums. ') +
          "For delta, vega by expiry and scenarios, price on this page's market.",
      ),
  ];
}
