import type { Totals } from '../../api/portfolio.ts';

const FIGURE = new Intl.NumberFormat('en-US', {
  maximumSignificantDigits: 6,
  maximumFractionDigits: 0,
  roundingPriority: 'morePrecision',
});
/** Smaller figures are written with an exponent. */
const SMALL = 1e-3;

const shown = (figure: number | undefined): string =>
  figure === undefined
    ? ''
    : figure !== 0 && Math.abs(figure) < SMALL
      ? figure.toExponential(1)
      : FIGURE.format(figure);

/** A line for each market, for people to read. */
export function totalsTable(totals: Readonly<Record<string, Totals>>): string {
  const rows = [
    ['market', 'value', '±', ...Object.keys(Object.values(totals).at(0)?.greeks ?? {}), 'failed'],
    ...Object.entries(totals).map(([name, { value, errorEstimate, greeks, failed }]) => [
      // A name must not be able to steer the terminal.
      name.replace(/\p{Cc}/gu, ' '),
      ...[value, errorEstimate && Number(errorEstimate.toPrecision(2)), ...Object.values(greeks), failed].map(shown),
    ]),
  ];
  const widths = rows[0].map((_, at) => Math.max(...rows.map((row) => row[at].length)));
  const fitted = (cell: string, at: number) => (at === 0 ? cell.padEnd(widths[at]) : cell.padStart(widths[at]));
  return rows.map((row) => row.map(fitted).join('  ')).join('\n');
}
