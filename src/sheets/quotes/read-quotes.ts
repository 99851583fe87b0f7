// Reads a table as the slices of a surface: FX quotes, volatilities by strike, or SVI parameters.
import { listed, quoted } from '../text.ts';
import {
  type Cell,
  QuoteReader,
  faultAt,
  isBlank,
  isTime,
  monthlyExpiry,
  type Table,
  tableOf,
  transposed,
} from './cells.ts';
import { type Forward, forwardsIn, takeForwards } from './forwards.ts';
import { columnsOf, keyOf } from './headings.ts';
import { readFx } from './read-fx.ts';
import { withMids } from './sides.ts';

type WrittenSlice = Record<string, unknown>;

export interface Quotes {
  readonly type: 'fx-quotes' | 'grid' | 'svi';
  readonly slices: WrittenSlice[];
  /** Set where the table itself shows it. */
  readonly strangle?: 'smile';
  /** Absent for SVI. */
  readonly inPoints?: boolean;
  /** Headings of columns that were not read. */
  readonly skipped: string[];
}

export interface ReadQuotes extends Quotes {
  /** Outright prices, where the table has a column of them. */
  readonly forwards?: Forward[];
  /** How it was read, where there is more than one way. */
  readonly notes: string[];
}

export const SVI_KEYS = ['a', 'b', 'rho', 'm', 'sigma'];

function readSvi(table: Table): Quotes {
  const { column, skipped } = columnsOf(table, SVI_KEYS);
  const expiries = column('expiry');
  const reader = new QuoteReader(
    table,
    SVI_KEYS.flatMap((key) => column(key).cells),
  );
  const slices = expiries.cells.map((expiry, row) => ({
    expiry: reader.expiry(expiry, expiries.heading),
    ...Object.fromEntries(SVI_KEYS.map((key) => [key, reader.number(column(key).cells[row])])),
  }));
  return { type: 'svi', slices, skipped };
}

function gridOf(quotes: readonly { expiry: number | string; strike: number; value: number }[]): WrittenSlice[] {
  return [...new Set(quotes.map(({ expiry }) => expiry))].map((expiry) => {
    const own = quotes.filter((quote) => quote.expiry === expiry);
    return { expiry, strikes: own.map(({ strike }) => strike), values: own.map(({ value }) => value) };
  });
}

function readList(table: Table, spot: number | undefined): Quotes {
  const { column, skipped } = columnsOf(table, ['strike', 'volatility']);
  const [expiries, strikes, values] = ['expiry', 'strike', 'volatility'].map(column);
  const reader = new QuoteReader(table, values.cells, [values.heading]);
  const quotes = values.cells.flatMap((cell, row) =>
    isBlank(cell)
      ? []
      : {
          expiry: reader.expiry(expiries.cells[row], expiries.heading),
          strike: reader.strike(strikes.cells[row], spot, strikes.heading),
          value: reader.volatility(cell),
        },
  );
  return { type: 'grid', slices: gridOf(quotes), skipped, inPoints: reader.inPoints };
}

const isPercentage = ({ text }: Cell): boolean => text.endsWith('%');

/** By tenors or dates on one side, by percentages, by a corner such as "Expiry \ Strike", or by nearness to the spot. */
function expiriesRunDown(table: Table, reader: QuoteReader, spot: number | undefined): boolean {
  const [across, down] = [table[0].slice(1), table.slice(1).map(([first]) => first)];
  const timed = (cells: Cell[]) => cells.some(isTime);
  const shares = (cells: Cell[]) => cells.some(isPercentage);
  if (timed(down) || shares(across)) return true;
  if (timed(across) || shares(down)) return false;
  const corner = /^(.+)[\\/](.+)$/.exec(table[0][0].text);
  if (corner) return !/strike/i.test(corner[1]);
  const distance = (cells: Cell[]) =>
    Math.max(...cells.map((cell) => Math.abs(Math.log(reader.number(cell, 'money') / (spot ?? 100)))));
  return distance(across) < distance(down);
}

function readMatrix(table: Table, spot: number | undefined): Quotes {
  const unknown = table[0].slice(1).find((cell) => !/^\p{Sc}?\d/u.test(cell.text) && !isTime(cell));
  if (unknown) throw faultAt(unknown, 'is neither a strike nor an expiry. FX quotes need a column ATM.');
  const reader = new QuoteReader(
    table,
    table.slice(1).flatMap((row) => row.slice(1)),
  );
  const [[corner, ...strikes], ...rows] = expiriesRunDown(table, reader, spot) ? table : transposed(table);
  const quotes = rows.flatMap(([expiry, ...cells]) =>
    cells.flatMap((cell, index) =>
      isBlank(cell)
        ? []
        : {
            expiry: reader.expiry(expiry, corner),
            strike: reader.strike(strikes[index], spot),
            value: reader.volatility(cell),
          },
    ),
  );
  return { type: 'grid', slices: gridOf(quotes), skipped: [], inPoints: reader.inPoints };
}

function readSurface(table: Table, spot: number | undefined): Quotes {
  for (const turned of [table, transposed(table)]) {
    const keys = turned[0].map(keyOf);
    if (keys.includes('atm')) return readFx(turned);
    if (keys.includes('rho')) return readSvi(turned);
    if (keys.includes('volatility') && keys.includes('strike')) return readList(turned, spot);
  }
  return readMatrix(table, spot);
}

/** Throws an Unreadable that names the line at fault. `pip` is the unit of forward points. */
export function readQuotes(text: string, spot: number | undefined, pip?: number): ReadQuotes {
  const whole = withMids(tableOf(text));
  const { table, columns } = takeForwards(whole);
  const quotes = readSurface(table, spot);
  const { forwards, unread } = forwardsIn(columns, spot, pip);
  const skipped = [...quotes.skipped, ...unread];
  const cells = whole.flat();
  const month = cells.find((cell) => monthlyExpiry(cell.text));
  const notes = [
    cells.some(({ ask }) => ask) && 'Each quote is the mid of its bid and ask.',
    month && `A month stands for its third Friday: ${month.text} is ${String(monthlyExpiry(month.text))}.`,
    forwards &&
      quotes.type === 'grid' &&
      table[0].concat(table.map(([first]) => first)).some(isPercentage) &&
      'Strikes in percent are of the spot, and not of the forward.',
    skipped.length > 0 && `These columns are not read: ${listed(skipped.map((heading) => quoted(heading)))}.`,
  ];
  return { ...quotes, skipped, ...(forwards && { forwards }), notes: notes.filter((note) => typeof note === 'string') };
}
