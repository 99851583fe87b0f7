// The day's profit by its causes, in each currency.
import type { Pnl, Totals } from '../../src/api/portfolio.ts';
import { type Child, type Column, exactly, note, scroller, table } from '../dom.ts';
import { formatDate, formatMoney } from '../format.ts';
import { PNL_CAUSES, profitError } from './causes.ts';
import type { PricedBook } from './job.ts';
import { dateOf } from '../markets.ts';
import { groupsOf } from './sums.ts';

function columnOf(heading: string, unit: string | undefined, { pnl, errorEstimate = 0 }: Totals): Column<keyof Pnl>[] {
  if (!pnl) return [];
  // All to one digit, so that the column can be seen to add up.
  const error = profitError(errorEstimate, Math.max(...Object.values(pnl).map(Math.abs)));
  return [{ heading, unit, kind: 'figure', cell: (part) => exactly(pnl[part], formatMoney(pnl[part], error)) }];
}

export function profitOf(priced: PricedBook): Child[] {
  const { total, book } = priced;
  const columns = [
    ...(total ? columnOf('Whole book', total.currency, total) : []),
    ...groupsOf(priced).flatMap(({ currency, markets, sums }) =>
      columnOf(markets.length === 1 ? markets[0] : `${markets.length} markets`, currency, sums),
    ),
  ];
  if (columns.length === 0) return [];
  const cause: Column<keyof Pnl> = { heading: 'Cause', kind: 'text', cell: (part) => PNL_CAUSES[part] };
  const since = formatDate(dateOf(book.on?.previousMarkets));
  return [
    scroller('Profit by cause', table([cause, ...columns], Object.keys(PNL_CAUSES) as (keyof Pnl)[])),
    note(`Since ${since}, with what was paid. Each cause is changed in turn, and the spot's holds any hit.`),
  ];
}
