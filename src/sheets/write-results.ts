// A book's answer as a table, in CSV or in a workbook.
import type { PriceAnswer } from '../api/answer.ts';
import { type Pnl, PNL_PARTS } from '../api/portfolio.ts';
import { GREEKS } from '../api/request.ts';
import type { FromFile, Preface } from './book.ts';
import { writeWorkbook } from './files/xlsx/write.ts';
import { hasPnl, type OutputCell, PNL_HEADINGS, reportedColumns, totalColumns, totalSheets } from './write-totals.ts';

type ResultRow = { readonly id?: string | number; readonly kept?: Record<string, string>; readonly pnl?: Pnl } & (
  | (Omit<PriceAnswer, 'state'> &
      Pick<FromFile, 'readAs' | 'currency'> & {
        readonly state: string;
        readonly quantity?: number;
        readonly value?: number;
      })
  | { readonly error: { readonly detail: string } }
);

const FIGURES = ['price', 'errorEstimate', 'standardError', ...GREEKS];
const UP_TO_ERROR = ['id', ...FIGURES, 'state', 'method', 'warnings', 'error'];
const BOUNDS = GREEKS.map((greek) => `${greek}Error`);
const FILE_WARNINGS = 'fileWarnings';

const sentences = (warnings: Preface['warnings']): string => warnings.map(({ message }) => message).join(' ');

const blanks = (headings: readonly string[]): OutputCell[] => headings.map(() => undefined);

/** What was paid is written as a book's lists are: 2027-03-01:2.5;2027-06-01:102.5. */
const pastCells = (result: ResultRow): OutputCell[] =>
  'error' in result
    ? [undefined, undefined]
    : [result.hit, result.paid?.map(({ date, amount }) => `${date}:${amount}`).join(';')];

function priceCells(result: ResultRow): OutputCell[] {
  if ('error' in result) return [...blanks(UP_TO_ERROR.slice(2)), result.error.detail, ...blanks(BOUNDS)];
  const { price, errorEstimate, standardError, greeks, greekErrors, state, method, warnings } = result;
  const figures = [price, errorEstimate, standardError, ...GREEKS.map((greek) => greeks[greek])];
  const bounds = GREEKS.map((greek) => greekErrors?.[greek]);
  return [...figures, state, method.type, sentences(warnings), undefined, ...bounds];
}

/** `nextRow` takes the results in order. The file's warnings and `leftOut` stand in the first row, and a market's totals in its first. */
export function tableOf(
  { started, valued, read, kept, warnings, portfolio }: Preface,
  { totals }: { totals: boolean },
) {
  const columns = totals && portfolio ? totalColumns(portfolio.totals) : [];
  const profits = portfolio && hasPnl(portfolio.totals) ? PNL_PARTS : [];
  const reported = totals ? reportedColumns(portfolio?.total) : [];
  const own = [
    ...UP_TO_ERROR,
    ...BOUNDS,
    ...(valued ? ['quantity', 'value'] : []),
    ...(portfolio ? ['market'] : []),
    ...(started ? ['hit', 'paid'] : []),
    ...PNL_HEADINGS.slice(0, profits.length),
    ...[...columns, ...reported].map(({ heading }) => heading),
  ];
  const leftOut = portfolio?.leftOut;
  const closing = [...(leftOut === undefined ? [] : ['leftOut']), ...(read ? ['valueCurrency', 'readAs'] : [])];
  // A reader that goes by headings must not take the file's own price for ours.
  const isTaken = (heading: string) =>
    [...own, ...closing, FILE_WARNINGS].some((each) => each.toLowerCase() === heading.toLowerCase());
  const others = kept.map((heading) => (isTaken(heading) ? `${heading} (file)` : heading));
  const untold = new Map(Object.entries(portfolio?.totals ?? {}));
  let index = -1;
  const nextRow = (result: ResultRow): OutputCell[] => {
    index++;
    const cells = new Map(Object.entries(result.kept ?? {}));
    const market = portfolio?.names[portfolio.marketOf[index] ?? -1] ?? '';
    const due = untold.get(market);
    untold.delete(market);
    return [
      // A negative number as an id is a name too, and gets the apostrophe of one.
      result.id?.toString(),
      ...priceCells(result),
      ...(valued ? ('error' in result ? [undefined, undefined] : [result.quantity, result.value]) : []),
      ...(portfolio ? [market] : []),
      ...(started ? pastCells(result) : []),
      ...profits.map((part) => result.pnl?.[part]),
      ...columns.map(({ cellOf }) => due && cellOf(due)),
      ...reported.map(({ cell }) => (index === 0 ? cell : undefined)),
      ...kept.map((heading) => cells.get(heading)),
      ...(leftOut === undefined ? [] : [index === 0 ? leftOut : undefined]),
      ...(read ? ('error' in result ? [undefined, undefined] : [result.currency, result.readAs]) : []),
      ...(warnings.length > 0 ? [index === 0 ? sentences(warnings) : undefined] : []),
    ];
  };
  return { headings: [...own, ...others, ...closing, ...(warnings.length > 0 ? [FILE_WARNINGS] : [])], nextRow };
}

/** `results` come some at a time. Totals and the file's warnings have sheets of their own. */
export function asWorkbook(results: AsyncIterable<readonly ResultRow[]>, preface: Preface): AsyncGenerator<Uint8Array> {
  const { portfolio, warnings } = preface;
  const { headings, nextRow } = tableOf({ ...preface, warnings: [] }, { totals: false });
  async function* prices() {
    yield [headings];
    for await (const some of results) yield some.map(nextRow);
  }
  const others = portfolio ? totalSheets(portfolio.totals, portfolio.total) : [];
  if (warnings.length > 0) others.push(['Warnings', warnings.map(({ message }) => [message])]);
  return writeWorkbook([{ name: 'Prices', rows: prices() }, ...others.map(([name, rows]) => ({ name, rows: [rows] }))]);
}
