type Cell = string | number;

/** Three significant digits, and an exponent for small numbers such as errors. */
export function figure(value: number): string {
  if (value !== 0 && Math.abs(value) < 1e-3) return value.toExponential(1);
  return (Number.isInteger(value) ? value : Number(value.toPrecision(3))).toLocaleString('en-US', {
    maximumFractionDigits: 6,
  });
}

/** Prints rows as a Markdown table, headed by their keys, so that it can go into the docs as it is. */
export function printTable(title: string, rows: readonly Record<string, Cell>[]): void {
  const line = (cells: readonly Cell[]) =>
    `| ${cells.map((cell) => (typeof cell === 'number' ? figure(cell) : cell)).join(' | ')} |`;
  const columns = Object.keys(rows[0]);
  const body = rows.map((row) => line(columns.map((column) => row[column] ?? '')));
  console.log([`\n### ${title}\n`, line(columns), line(columns.map(() => '---')), ...body].join('\n'));
}

export const verdict = (met: boolean): string => (met ? 'met' : 'MISSED');

export type Target = { name: string; measured: number } & ({ most: number } | { least: number });

export function printTargets(title: string, targets: readonly Target[]): void {
  const rows = targets.map(({ name, measured, ...limit }) => ({
    measure: name,
    target: 'most' in limit ? `at most ${figure(limit.most)}` : `at least ${figure(limit.least)}`,
    measured,
    verdict: verdict('most' in limit ? measured <= limit.most : measured >= limit.least),
  }));
  printTable(title, rows);
}
