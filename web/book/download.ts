// The book's figures as files, in the units that the page shows. Each heading names its unit.
import { zipSync } from 'fflate';
import type { Pnl, Totals } from '../../src/api/portfolio.ts';
import type { Greek } from '../../src/api/request.ts';
import { asCsv } from '../../src/sheets/files/write-csv.ts';
import { DECLARATION, partsOf } from '../../src/sheets/files/xlsx/write-parts.ts';
import { errorOf } from '../format.ts';
import { greekName, scaledGreek } from '../quote/greeks.ts';
import { GREEKS, type Market, unitOf } from '../units.ts';
import { PNL_CAUSES } from './causes.ts';
import { marketIn, type PricedBook, type PricedRow, pricedRows, type Row } from './job.ts';
import { groupsOf } from './sums.ts';

type Cell = string | number | undefined;
type Field<Item> = readonly [heading: string, cell: (item: Item) => Cell];

/** A position or a total. */
interface Holding {
  readonly risk: Pick<Totals, 'greeks' | 'greekErrors' | 'pnl'>;
  readonly quantity?: number | undefined;
  readonly market: Market | undefined;
}

function riskFields(priced: PricedBook): Field<Holding>[] {
  const rows = pricedRows(priced);
  const [anyMarket] = marketIn(priced, rows.at(0)?.market);
  const causes = rows.some(({ pnl }) => pnl) ? (Object.entries(PNL_CAUSES) as [keyof Pnl, string][]) : [];
  const ofGreek = (greek: Greek): Field<Holding>[] => {
    const { per } = unitOf(greek, anyMarket, { money: 'currency', underlying: 'units of the underlying' });
    const scaled = ({ risk, market, quantity }: Holding) => scaledGreek(risk, greek, market, quantity);
    return [
      [`${greekName(greek)} (${per})`, (holding) => scaled(holding)?.value],
      [`${greekName(greek)} ±`, (holding) => scaled(holding)?.error],
    ];
  };
  return [
    ...causes.map(([part, name]): Field<Holding> => [
      `Profit: ${name.toLowerCase()} (currency)`,
      ({ risk }) => risk.pnl?.[part],
    ]),
    ...GREEKS.filter((greek) => rows.some(({ greeks }) => greek in greeks)).flatMap(ofGreek),
  ];
}

function tradeSheet(priced: PricedBook): Cell[][] {
  const { results, warnings } = priced;
  const holding = (row: PricedRow): Holding => ({
    risk: row,
    quantity: row.quantity,
    market: marketIn(priced, row.market)[0],
  });
  const bound = (row: PricedRow) => (row.errorEstimate ?? row.standardError) && errorOf(row);
  const figures: Field<PricedRow>[] = [
    ['Read as', ({ readAs }) => readAs],
    ['Market', ({ market }) => market],
    ['Currency', ({ currency, market = '' }) => currency ?? priced.totals.get(market)?.currency],
    ['Quantity', ({ quantity = 1 }) => quantity],
    ['Price of one (currency)', ({ price }) => price],
    ['Value (currency)', ({ price, value = price }) => value],
    ['Value ±', (row) => bound(row) && Math.abs(row.quantity ?? 1) * errorOf(row)],
    ...riskFields(priced).map(([heading, cell]): Field<PricedRow> => [heading, (row) => cell(holding(row))]),
    ['State', ({ state }) => state],
    ['Hit on', ({ hit }) => hit],
    [
      'Paid so far (currency)',
      ({ paid, quantity = 1 }) => paid?.reduce((sum, { amount }) => sum + quantity * amount, 0),
    ],
    ['Nearest barrier', ({ nearestBarrier }) => nearestBarrier?.level],
    ['Its distance (standard deviations)', ({ nearestBarrier }) => nearestBarrier?.deviations],
    ['Method', ({ method }) => method.type],
    ['Warnings', (row) => row.warnings.map(({ message }) => message).join(' ')],
  ];
  const own: Field<Row>[] = [
    ['Id', ({ id }) => id?.toString()],
    ...figures.map(([heading, cell]): Field<Row> => [heading, (row) => ('error' in row ? undefined : cell(row))]),
    ['Error', (row) => ('error' in row ? row.error.detail : undefined)],
    ['File warnings', (row) => (row === results[0] ? warnings.map(({ message }) => message).join(' ') : undefined)],
  ];
  // A reader that goes by headings must not take a column of the file for one of these.
  const isTaken = (heading: string) => own.some(([each]) => each.toLowerCase() === heading.toLowerCase());
  const kept = [...new Set(results.flatMap((row) => Object.keys(row.kept ?? {})))].map((heading): Field<Row> => [
    isTaken(heading) ? `${heading} (file)` : heading,
    (row) => new Map(Object.entries(row.kept ?? {})).get(heading),
  ]);
  const fields = [...own, ...kept];
  return [fields.map(([heading]) => heading), ...results.map((row) => fields.map(([, cell]) => cell(row)))];
}

function totalSheet(priced: PricedBook): Cell[][] {
  const { totals, total, results } = priced;
  const fields = riskFields(priced);
  const line = (name: string, currency: string | undefined, sums: Totals, market?: Market): Cell[] => [
    ...[name, currency, sums.value, sums.errorEstimate],
    ...fields.map(([, cell]) => cell({ risk: sums, market })),
  ];
  const failed = results.length - pricedRows(priced).length;
  return [
    ['Total of', 'Currency', 'Value (currency)', 'Value ±', ...fields.map(([heading]) => heading)],
    ...[...totals].map(([name, sums]) => line(name, sums.currency, sums, marketIn(priced, name)[0])),
    ...groupsOf(priced)
      .filter(({ markets }) => markets.length !== 1)
      .map(({ currency, sums }) => line(`All in ${currency ?? 'no given currency'}`, currency, sums)),
    ...(total ? [line('Whole book', total.currency, total)] : []),
    ...(failed > 0 ? [[`Trades that failed, and are left out: ${failed}`]] : []),
  ];
}

/** With a byte-order mark, by which a spreadsheet knows UTF-8. */
export const csvOf = (priced: PricedBook): Blob =>
  new Blob(['\ufeff', asCsv(tradeSheet(priced))], { type: 'text/csv' });

export async function workbookOf(priced: PricedBook): Promise<Blob> {
  const sheets = [
    { name: 'Trades', rows: [tradeSheet(priced)] },
    { name: 'Totals', rows: [totalSheet(priced)] },
  ];
  const files: Record<string, Uint8Array> = {};
  for (const [name, xml] of partsOf(sheets)) {
    const pieces = [DECLARATION];
    for await (const piece of xml) pieces.push(piece);
    files[name] = new Uint8Array(await new Blob(pieces).arrayBuffer());
  }
  return new Blob([zipSync(files, { level: 1 })]);
}
