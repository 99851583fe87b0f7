// Reads a pasted table as the slices of a surface: FX quotes, volatilities by strike, or SVI parameters.
import { looksLikeDate } from '../../src/sheets/cells/dates.ts';
import { readTenor } from '../../src/sheets/cells/tenors.ts';
import type { JsonObject } from '../draft.ts';
import { tidy } from '../form/kinds.ts';
import {
  type Cell,
  CellReader,
  faultAt,
  headingOf,
  isBlank,
  type Table,
  tableOf,
  transposed,
  Unreadable,
} from './cells.ts';

export interface Quotes {
  readonly type: 'fx-quotes' | 'grid' | 'svi';
  readonly slices: JsonObject[];
  /** Set where the table itself shows it. */
  readonly strangle?: 'smile';
  /** Absent for SVI. */
  readonly inPoints?: boolean;
  /** Headings of columns that were not read. */
  readonly skipped: string[];
}

export const SVI_KEYS = ['a', 'b', 'rho', 'm', 'sigma'];
const DELTAS = [25, 10];

/** `25D RR`, `RR25` and the like. A bare risk reversal or butterfly is at 25 delta. */
const atDelta = (words: string, delta: number) =>
  new RegExp(
    `^(?:${delta}(?:d|δ|delta)?(?:${words})|(?:${words})${delta}(?:d|δ|delta)?${delta === 25 ? `|${words}` : ''})(?:mid|vol)?$`,
  );

const HEADINGS: Readonly<Record<string, RegExp>> = {
  expiry: /^(?:expir(?:y|ies|ation)|exp|maturity|tenor|term|time|t|date)(?:date)?$/,
  atm: /^(?:atmf?|atthemoney|dns)(?:vol|volatility)?(?:mid)?$/,
  ...Object.fromEntries(
    DELTAS.flatMap((delta) => [
      [`riskReversal${delta}`, atDelta('rr|riskrev|riskreversal', delta)],
      [`butterfly${delta}`, atDelta('bf|fly|bfly|butterfly|str|strangle', delta)],
      [`call${delta}`, atDelta('c|call', delta)],
      [`put${delta}`, atDelta('p|put', delta)],
    ]),
  ),
  strike: /^(?:strikes?|k|moneyness)$/,
  volatility: /^(?:(?:implied|black)?vol(?:atility)?|iv)(?:mid)?$/,
  ...{ a: /^a$/, b: /^b$/, rho: /^(?:rho|ρ)$/, m: /^m$/, sigma: /^(?:sigma|σ)$/ },
};

function keyOf(cell: Cell): string | undefined {
  // As a unit, a lone m would be months.
  const name = cell.text.toLowerCase() === 'm' ? 'm' : cell.text.toLowerCase() === 'k' ? 'k' : headingOf(cell).name;
  return Object.keys(HEADINGS).find((key) => HEADINGS[key].test(name));
}

/** The columns under known headings. Expiries stand in the first column unless another is headed so. */
function columnsOf([header, ...rows]: Table, wanted: readonly string[]) {
  const keys = header.map(keyOf).map((key) => (key === 'expiry' || wanted.includes(key ?? '') ? key : undefined));
  keys[0] ??= keys.includes('expiry') ? undefined : 'expiry';
  const repeat = keys.findIndex((key, index) => key !== undefined && key !== 'expiry' && keys.indexOf(key) < index);
  if (repeat >= 0) throw faultAt(header[repeat], 'repeats an earlier column. Paste mid quotes alone.');
  const skipped = header.filter((_, index) => keys[index] === undefined || keys.indexOf(keys[index]) < index);
  const has = (key: string) => keys.includes(key);
  const column = (key: string) => {
    if (!has(key)) throw new Unreadable(`There is no column for the ${key}.`);
    return { heading: header[keys.indexOf(key)], cells: rows.map((row) => row[keys.indexOf(key)]) };
  };
  return { has, column, skipped: skipped.map(({ text }) => text || '(no heading)') };
}

function readFx(table: Table): Quotes {
  const wings = (names: string[]) => DELTAS.flatMap((delta) => names.map((name) => `${name}${delta}`));
  const byLeg = !table[0].some((cell) => /^(?:risk|butter)/.test(keyOf(cell) ?? ''));
  const keys = ['atm', ...wings(byLeg ? ['call', 'put'] : ['riskReversal', 'butterfly'])];
  const { has, column, skipped } = columnsOf(table, keys);
  if (!keys.slice(0, 3).every(has))
    throw new Unreadable('Beside ATM, FX quotes need 25D RR and 25D BF, or 25D Call and 25D Put.');
  const [expiries, atm] = [column('expiry'), column('atm')];
  const reader = new CellReader(table, atm.cells, [atm.heading]);
  const slices = expiries.cells.map((expiry, row) => {
    const quotes = keys.filter(has).flatMap((key, index): [string, number][] => {
      const { heading, cells } = column(key);
      return index > 2 && isBlank(cells[row]) ? [] : [[key, reader.volatility(cells[row], heading)]];
    });
    const slice = Object.fromEntries(quotes);
    if (quotes.length === 4) throw faultAt(expiry, 'has only one of the two quotes at 10 delta.');
    const spreads = DELTAS.filter((delta) => `call${delta}` in slice).flatMap((delta): [string, number][] => {
      const [call, put] = [slice[`call${delta}`], slice[`put${delta}`]];
      const rounded = (value: number) => tidy(Number(value.toFixed(14)));
      return [
        [`riskReversal${delta}`, rounded(call - put)],
        [`butterfly${delta}`, rounded((call + put) / 2 - slice.atm)],
      ];
    });
    return {
      expiry: reader.expiry(expiry, expiries.heading),
      ...(byLeg ? { atm: slice.atm, ...Object.fromEntries(spreads) } : slice),
    };
  });
  return { type: 'fx-quotes', slices, skipped, inPoints: reader.inPoints, ...(byLeg && { strangle: 'smile' }) };
}

function readSvi(table: Table): Quotes {
  const { column, skipped } = columnsOf(table, SVI_KEYS);
  const expiries = column('expiry');
  const reader = new CellReader(
    table,
    SVI_KEYS.flatMap((key) => column(key).cells),
  );
  const slices = expiries.cells.map((expiry, row) => ({
    expiry: reader.expiry(expiry, expiries.heading),
    ...Object.fromEntries(SVI_KEYS.map((key) => [key, reader.number(column(key).cells[row])])),
  }));
  return { type: 'svi', slices, skipped };
}

function gridOf(quotes: readonly { expiry: number | string; strike: number; value: number }[]): JsonObject[] {
  return [...new Set(quotes.map(({ expiry }) => expiry))].map((expiry) => {
    const own = quotes.filter((quote) => quote.expiry === expiry);
    return { expiry, strikes: own.map(({ strike }) => strike), values: own.map(({ value }) => value) };
  });
}

function readList(table: Table, spot: number | undefined): Quotes {
  const { column, skipped } = columnsOf(table, ['strike', 'volatility']);
  const [expiries, strikes, values] = ['expiry', 'strike', 'volatility'].map(column);
  const reader = new CellReader(table, values.cells, [values.heading]);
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

/** By tenors or dates on one side, by percentages, by a corner such as "Expiry \ Strike", or by nearness to the spot. */
function expiriesRunDown(table: Table, reader: CellReader, spot: number | undefined): boolean {
  const [across, down] = [table[0].slice(1), table.slice(1).map(([first]) => first)];
  const timed = (cells: Cell[]) => cells.some(({ text }) => readTenor(text) !== undefined || looksLikeDate(text));
  const shares = (cells: Cell[]) => cells.some(({ text }) => text.endsWith('%'));
  if (timed(down) || shares(across)) return true;
  if (timed(across) || shares(down)) return false;
  const corner = /^(.+)[\\/](.+)$/.exec(table[0][0].text);
  if (corner) return !/strike/i.test(corner[1]);
  const distance = (cells: Cell[]) =>
    Math.max(...cells.map((cell) => Math.abs(Math.log(reader.number(cell, 'money') / (spot ?? 100)))));
  return distance(across) < distance(down);
}

function readMatrix(table: Table, spot: number | undefined): Quotes {
  const unknown = table[0]
    .slice(1)
    .find(({ text }) => !/^\p{Sc}?\d/u.test(text) && !readTenor(text) && !looksLikeDate(text));
  if (unknown) throw faultAt(unknown, 'is neither a strike nor an expiry. FX quotes need a column ATM.');
  const reader = new CellReader(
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

/** Throws an Unreadable that names the line at fault. */
export function readQuotes(text: string, spot: number | undefined): Quotes {
  const table = tableOf(text);
  for (const turned of [table, transposed(table)]) {
    const keys = turned[0].map(keyOf);
    if (keys.includes('atm')) return readFx(turned);
    if (keys.includes('rho')) return readSvi(turned);
    if (keys.includes('volatility') && keys.includes('strike')) return readList(turned, spot);
  }
  return readMatrix(table, spot);
}
