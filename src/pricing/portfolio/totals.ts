// Adds positions up, market by market. The sums are exact until the end, so no way of cutting the work changes a bit.
import type { Warning } from '../../api/answer.ts';
import type { ReportedTotal, Totals } from '../../api/portfolio.ts';
import { addExactly, type ExactSum, nearestTo } from '../../numerics/exact-sum.ts';
import type { Bucketed, QuoteTimes } from './quotes.ts';
import { pnlOf } from './pnl.ts';
import { reportedTotal } from './reporting.ts';
import type { Risk } from './request.ts';
import { combinationsOf } from './scenarios.ts';

/** What one position adds to the totals. */
export interface Figures<Figure = number> {
  /** The value and then each Greek, and their bounds. */
  readonly values: Figure[];
  readonly errors: Figure[];
  /** Of positions that are priced, and of those among them that have no bound. */
  readonly counts: Figure[];
  readonly vega: Figure[];
  readonly rho: Figure[];
  /** Absent from the parts of a job that an earlier release solved. */
  readonly quotes?: Figure[];
  readonly scenarios: Figure[];
  readonly pnl?: Figure[];
}

type Sums = Required<Figures<ExactSum>>;

/** Of some positions on one market, or on none that is known. */
export interface Subtotal {
  readonly name?: string;
  readonly currency?: string;
  readonly quotes?: QuoteTimes;
  readonly count: number;
  readonly sums: Sums;
}

export const noSums = (): Sums => ({
  values: [],
  errors: [],
  counts: [],
  vega: [],
  rho: [],
  quotes: [],
  scenarios: [],
  pnl: [],
});

export function addFigures(sums: Sums, figures: Figures<number | ExactSum>): void {
  for (const key of Object.keys(sums) as (keyof Sums)[]) {
    figures[key]?.forEach((figure, index) => {
      const sum = (sums[key][index] ??= []);
      if (typeof figure === 'number') addExactly(sum, figure);
      else for (const part of figure) addExactly(sum, part);
    });
  }
}

function totalsOf({ currency, quotes, count, sums }: Subtotal, { greeks, scenarios, pnl }: Risk): Totals {
  const total = (key: keyof Sums, index: number) => nearestTo(sums[key].at(index) ?? []);
  const byGreek = (key: keyof Sums) => Object.fromEntries(greeks.map((greek, at) => [greek, total(key, at + 1)]));
  const byQuote = quotes?.pointers?.map((pointer, at) => ({ pointer, value: total('quotes', at) }));
  const bounded = total('counts', 1) === 0;
  const buckets = (key: Bucketed, label: string) =>
    quotes?.[key].map((time, at) => ({ ...(time !== null && { [label]: time }), value: total(key, at) })) ?? [];
  return {
    ...(currency && { currency }),
    value: total('values', 0),
    ...(bounded && { errorEstimate: total('errors', 0) }),
    greeks: byGreek('values'),
    ...(bounded && { greekErrors: byGreek('errors') }),
    failed: count - total('counts', 0),
    ...(pnl && { pnl: pnlOf((at) => total('pnl', at)) }),
    ...(quotes && {
      buckets: { vega: buckets('vega', 'expiry'), rho: buckets('rho', 'time'), ...(byQuote && { quotes: byQuote }) },
    }),
    ...(scenarios && {
      scenarios: combinationsOf(scenarios).map((shifts, at) => ({ ...shifts, value: total('scenarios', at) })),
    }),
  };
}

/** Takes subtotals one at a time, and keeps none of them. */
export class Ledger {
  private readonly byName = new Map<string | undefined, Subtotal>();

  add({ name, currency, quotes, count, sums }: Subtotal): void {
    const before: Subtotal = this.byName.get(name) ?? { count: 0, sums: noSums() };
    addFigures(before.sums, sums);
    this.byName.set(name, {
      currency,
      quotes: quotes ?? before.quotes,
      count: before.count + count,
      sums: before.sums,
    });
  }

  /** Over all markets, if the request has `reporting`. */
  total(risk: Risk): ReportedTotal | undefined {
    if (!risk.reporting) return undefined;
    const totals = [...this.byName].flatMap(([name, all]) => (name ? totalsOf(all, risk) : []));
    return reportedTotal(risk.reporting, totals, this.byName.get(undefined)?.count ?? 0);
  }

  close(risk: Risk): { totals: Record<string, Totals>; leftOut: number; warnings: Warning[] } {
    const totals = [...this.byName].flatMap(([name, all]) => (name ? [[name, totalsOf(all, risk)] as const] : []));
    const warnings: Warning[] = [];
    const strays = this.byName.get(undefined)?.count;
    if (strays) {
      const message = `Positions that name no known market are in no total, not even in its failed. There are ${strays}.`;
      warnings.push({ code: 'positions-without-market', message });
    }
    const unbounded = totals.flatMap(([name, { errorEstimate }]) => (errorEstimate === undefined ? name : []));
    if (unbounded.length > 0) {
      const message = `These totals have no error bound, since a position's method gives none: ${unbounded.join(', ')}.`;
      warnings.push({ code: 'total-without-bound', message });
    }
    const leftOut = totals.reduce((count, [, { failed }]) => count + failed, strays ?? 0);
    return { totals: Object.fromEntries(totals), leftOut, warnings };
  }
}
