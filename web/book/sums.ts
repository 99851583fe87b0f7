// A book's sums in each of its currencies.
import type { Pnl, Totals } from '../../src/api/portfolio.ts';
import { PNL_CAUSES } from './causes.ts';
import { type PricedBook, type PricedRow, pricedRows } from './job.ts';

/** Those that are in money, and so can be added across underlyings. */
const ADDABLE = ['vega', 'theta', 'rho', 'dividendRho', 'volga'] as const;

export interface Group {
  readonly currency: string | undefined;
  /** The names of its markets. */
  readonly markets: readonly string[];
  readonly sums: Totals;
}

function sumsOf(rows: readonly PricedRow[]): Totals {
  const sum = (figure: (row: PricedRow) => number | undefined, weigh = (quantity: number) => quantity) => {
    const total = rows.reduce((sofar, row) => sofar + weigh(row.quantity ?? 1) * (figure(row) ?? NaN), 0);
    return Number.isNaN(total) ? undefined : total;
  };
  const pnl = Object.keys(PNL_CAUSES).map((part) => [
    part,
    sum(
      (row) => row.pnl?.[part as keyof Pnl],
      () => 1,
    ),
  ]);
  return {
    value: sum(({ price }) => price) ?? 0,
    errorEstimate: sum(({ errorEstimate }) => errorEstimate, Math.abs),
    greeks: Object.fromEntries(ADDABLE.map((greek) => [greek, sum(({ greeks }) => greeks[greek])])),
    greekErrors: Object.fromEntries(
      ADDABLE.map((greek) => [greek, sum(({ greekErrors }) => greekErrors?.[greek], Math.abs)]),
    ),
    pnl: rows[0].pnl && (Object.fromEntries(pnl) as Pnl),
    failed: 0,
  };
}

/** A named market that tells no currency stands alone. Rows on their own markets that tell none are one group. */
export function groupsOf(priced: PricedBook): Group[] {
  const groups = new Map<string, { currency: string | undefined; rows: PricedRow[] }>();
  for (const row of pricedRows(priced)) {
    const currency = priced.totals.get(row.market ?? '')?.currency ?? row.currency;
    const key = currency ?? `on ${row.market ?? ''}`;
    const group = groups.get(key) ?? { currency, rows: [] };
    group.rows.push(row);
    groups.set(key, group);
  }
  return [...groups.values()].map(({ currency, rows }) => {
    const markets = [...new Set(rows.flatMap(({ market }) => market ?? []))];
    return { currency, markets, sums: (markets.length === 1 && priced.totals.get(markets[0])) || sumsOf(rows) };
  });
}
