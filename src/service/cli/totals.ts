import { PNL_PARTS, type Totals } from '../../api/portfolio.ts';

const FIGURE = new Intl.NumberFormat('en-US', {
  maximumSignificantDigits: 6,
  maximumFractionDigits: 0,
  roundingPriority: 'morePrecision',
});
/** Smaller figures are written with an exponent. */
const SMALL = 1e-3;

export const shown = (figure: number | undefined): string =>
  figure === undefined
    ? ''
    : figure !== 0 && Math.abs(figure) < SMALL
      ? figure.toExponential(1)
      : FIGURE.format(figure);

/** The first `texts` columns are flush left, and the others flush right. */
export function aligned(cells: readonly (readonly string[])[], texts: number): string[] {
  // A name must not be able to steer the terminal.
  const rows = cells.map((row) => row.map((cell) => cell.replace(/\p{Cc}/gu, ' ')));
  const widths = rows[0].map((_, at) => Math.max(...rows.map((row) => row[at].length)));
  const fitted = (cell: string, at: number) => (at < texts ? cell.padEnd(widths[at]) : cell.padStart(widths[at]));
  return rows.map((row) => row.map(fitted).join('  '));
}

type ByName = Readonly<Record<string, Totals>>;

/** A line for each market, for people to read. */
function tableOf(
  totals: ByName,
  headings: readonly string[],
  figuresOf: (each: Totals) => (number | undefined)[],
): string {
  const labels = Object.values(totals).some(({ currency }) => currency) ? 2 : 1;
  const rows = Object.entries(totals).map(([name, each]) => [
    ...[name, each.currency ?? ''].slice(0, labels),
    ...figuresOf(each).map(shown),
  ]);
  return aligned([[...['market', 'in'].slice(0, labels), ...headings], ...rows], labels).join('\n');
}

export function totalsTable(totals: ByName): string {
  const asked = Object.keys(Object.values(totals).at(0)?.greeks ?? {}) as (keyof Totals['greeks'])[];
  return tableOf(totals, ['value', '±', ...asked, 'failed'], ({ value, errorEstimate, greeks, failed }) => [
    value,
    errorEstimate && Number(errorEstimate.toPrecision(2)),
    ...asked.map((greek) => greeks[greek]),
    failed,
  ]);
}

/** Empty without an earlier day. */
export const pnlTable = (totals: ByName): string =>
  Object.values(totals).some(({ pnl }) => pnl)
    ? tableOf(totals, ['profit', ...PNL_PARTS.slice(1)], ({ pnl }) => PNL_PARTS.map((part) => pnl?.[part]))
    : '';
