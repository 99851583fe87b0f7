// A portfolio's totals in a table: as more columns in CSV, and as more sheets in a workbook.
import type { Totals } from '../api/portfolio.ts';
import { GREEKS } from '../api/request.ts';

export type OutputCell = string | number | undefined;
type ByMarket = Readonly<Record<string, Totals>>;

interface TotalsColumn {
  readonly heading: string;
  readonly cellOf: (totals: Totals) => OutputCell;
}

function figuresOf(byMarket: ByMarket): TotalsColumn[] {
  const greeks = GREEKS.filter((greek) => Object.values(byMarket).some((totals) => greek in totals.greeks));
  return [
    { heading: 'value', cellOf: ({ value }) => value },
    { heading: 'errorEstimate', cellOf: ({ errorEstimate }) => errorEstimate },
    ...greeks.map((greek): TotalsColumn => ({ heading: greek, cellOf: (totals) => totals.greeks[greek] })),
    { heading: 'failed', cellOf: ({ failed }) => failed },
  ];
}

const LISTS: readonly { name: string; headings: string[]; rowsOf: (totals: Totals) => OutputCell[][] | undefined }[] = [
  {
    name: 'Vega buckets',
    headings: ['expiry', 'vega'],
    rowsOf: ({ buckets }) => buckets?.vega.map(({ expiry, value }) => [expiry, value]),
  },
  {
    name: 'Rho buckets',
    headings: ['time', 'rho'],
    rowsOf: ({ buckets }) => buckets?.rho.map(({ time, value }) => [time, value]),
  },
  {
    name: 'Scenarios',
    headings: ['spotShift', 'volatilityShift', 'value'],
    rowsOf: ({ scenarios }) =>
      scenarios?.map(({ spotShift, volatilityShift, value }) => [spotShift, volatilityShift, value]),
  },
];

const listsOf = (byMarket: ByMarket) => LISTS.filter(({ rowsOf }) => Object.values(byMarket).some(rowsOf));

/** A list is written in one cell as a book's curves are: 1M:120;3M:-45. */
export function totalColumns(byMarket: ByMarket): TotalsColumn[] {
  const lists = listsOf(byMarket).map(({ name, rowsOf }): TotalsColumn => ({
    heading: name,
    cellOf: (totals) =>
      rowsOf(totals)
        ?.map((row) => row.filter((cell) => cell !== undefined).join(':'))
        .join(';'),
  }));
  return [...figuresOf(byMarket), ...lists].map(({ heading, cellOf }) => ({
    heading: `total ${heading}`.replace(/ (.)/g, (_, letter: string) => letter.toUpperCase()),
    cellOf,
  }));
}

export function totalSheets(byMarket: ByMarket): [name: string, rows: OutputCell[][]][] {
  const figures = figuresOf(byMarket);
  const summary = {
    name: 'Totals',
    headings: figures.map(({ heading }) => heading),
    rowsOf: (totals: Totals) => [figures.map(({ cellOf }) => cellOf(totals))],
  };
  return [summary, ...listsOf(byMarket)].map(({ name, headings, rowsOf }) => [
    name,
    [
      ['market', ...headings],
      ...Object.entries(byMarket).flatMap(([market, totals]) => rowsOf(totals)?.map((row) => [market, ...row]) ?? []),
    ],
  ]);
}
