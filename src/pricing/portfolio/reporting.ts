// Adds the totals of all markets in one currency.
import { PNL_PARTS, type Reporting, type ReportedTotal, type Totals } from '../../api/portfolio.ts';
import { Findings } from '../../input/findings.ts';
import { pointerTo } from '../../input/parse.ts';
import type { Market } from '../../market/schema.ts';
import { pnlOf } from './pnl.ts';

/** Those that are not per unit of one market's spot. */
const ADDITIVE_GREEKS = ['vega', 'theta', 'rho', 'dividendRho', 'volga'] as const;

/** Gives it with a rate for its own currency too. */
export function readReporting(
  { currency, rates }: Reporting,
  markets: readonly { name: string; market: Market }[],
): Reporting {
  const findings = new Findings();
  const all: Reporting['rates'] = { [currency]: 1, ...rates };
  if (all[currency] !== 1) findings.reject(`/reporting/rates/${currency}`, `One ${currency} is worth 1 ${currency}.`);
  for (const { name, market } of markets) {
    const pointer = pointerTo(['markets', name, 'currency']);
    if (!market.currency) findings.reject(pointer, `A total in ${currency} needs the currency of every market.`);
  }
  for (const code of new Set(markets.flatMap(({ market }) => market.currency ?? []))) {
    if (!(code in all)) findings.reject(`/reporting/rates/${code}`, `Send what one ${code} is worth in ${currency}.`);
  }
  findings.throwIfRejected();
  return { currency, rates: all };
}

/** `strays` are the positions that name no known market. */
export function reportedTotal(
  { currency, rates }: Reporting,
  markets: readonly Totals[],
  strays: number,
): ReportedTotal {
  const sum = (figureOf: (totals: Totals) => number | undefined) =>
    markets.reduce((total, each) => total + rates[each.currency ?? currency] * (figureOf(each) ?? 0), 0);
  const first = markets.at(0);
  const greeks = ADDITIVE_GREEKS.filter((greek) => first && greek in first.greeks);
  const byGreek = (key: 'greeks' | 'greekErrors') =>
    Object.fromEntries(greeks.map((greek) => [greek, sum((each) => each[key]?.[greek])]));
  const bounded = markets.every(({ errorEstimate }) => errorEstimate !== undefined);
  return {
    currency,
    value: sum(({ value }) => value),
    ...(bounded && { errorEstimate: sum(({ errorEstimate }) => errorEstimate) }),
    greeks: byGreek('greeks'),
    ...(bounded && { greekErrors: byGreek('greekErrors') }),
    failed: markets.reduce((count, { failed }) => count + failed, strays),
    ...(first?.pnl && { pnl: pnlOf((at) => sum(({ pnl }) => pnl?.[PNL_PARTS[at]])) }),
    ...(first?.scenarios && {
      scenarios: first.scenarios.map((each, at) => ({ ...each, value: sum(({ scenarios }) => scenarios?.[at].value) })),
    }),
  };
}
