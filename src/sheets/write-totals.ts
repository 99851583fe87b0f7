// A portfolio's totals in a table: as more columns in CSV, and as more sheets in a workbook.
import { PNL_PARTS, type ReportedTotal, type Totals } from '../api/portfolio.ts';
import { GREEKS } from '../api/request.ts';

export type OutputCell = string | number | undefined;
type ByMarket = Readonly<Record<string, Totals>>;

interface TotalsColumn {
  readonly heading: string;
  readonly cellOf: (totals: Totals) => OutputCell;
}

export const PNL_HEADINGS = ['pnl', 'pnlTime', 'pnlSpot', 'pnlRates', 'pnlVolatility'];

export const hasPnl = (byMarket: ByMarket): boolean => Object.values(byMarket).some(({ pnl }) => pnl);

function figuresOf(byMarket: ByMarket): TotalsColumn[] {
  const greeks = GREEKS.filter((greek) => Object.values(byMarket).some((totals) => greek in totals.greeks));
  const hasCurrency = Object.values(byMarket).some(({ currency }) => currency);
  return [
    { heading: 'value', cellOf: ({ value }) => value },
    { heading: 'errorEstimate', cellOf: ({ errorEstimate }) => errorEstimate },
    ...greeks.map((greek): TotalsColumn => ({ heading: greek, cellOf: (totals) => totals.greeks[greek] })),
    { heading: 'failed', cellOf: ({ failed }) => failed },
    ...(hasPnl(byMarket) ? PNL_PARTS : []).map((part, at): TotalsColumn => ({
      heading: PNL_HEADINGS[at],
      cellOf: ({ pnl }) => pnl?.[part],
    })),
    ...(hasCurrency ? [{ heading: 'currency', cellOf: ({ currency }: Totals) => currency }] : []),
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
    name: 'Quote buckets',
    headings: ['pointer', 'value'],
    rowsOf: ({ buckets }) => buckets?.quotes?.map(({ pointer, value }) => [pointer, value]),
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
export function totalColumns(byMarket: ByMarket, prefix = 'total'): TotalsColumn[] {
  const lists = listsOf(byMarket).map(({ name, rowsOf }): TotalsColumn => ({
    heading: name,
    cellOf: (totals) =>
      rowsOf(totals)
        ?.map((row) => row.filter((cell) => cell !== undefined).join(':'))
        .join(';'),
  }));
  return [...figuresOf(byMarket), ...lists].map(({ heading, cellOf }) => ({
    heading: `${prefix} ${heading}`.replace(/ (.)/g, (_, letter: string) => letter.toUpperCase()),
    cellOf,
  }));
}

/** The columns of the total over all markets, which stands in the first row. */
export const reportedColumns = (total: ReportedTotal | undefined) =>
  total ? totalColumns({ total }, 'book').map(({ heading, cellOf }) => ({ heading, cell: cellOf(total) })) : [];

/** The total over all markets follows them, in a row without a name. */
export function totalSheets(markets: ByMarket, total?: ReportedTotal): [name: string, rows: OutputCell[][]][] {
  const byMarket: ByMarket = total ? { ...markets, '': total } : markets;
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
