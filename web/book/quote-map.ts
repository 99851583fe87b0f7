// Lays out the sensitivity to each quoted number of a market: the volatility's by expiry and quote, then the curves'.
import type { Buckets } from '../../src/api/portfolio.ts';
import { tidy } from '../../src/sheets/cells/numbers.ts';
import { Draft, type JsonObject, keysOf } from '../draft.ts';
import { formatExpiry, formatShort, inWords } from '../format.ts';
import { FX_HEADINGS, legHeading } from '../smile/write-quotes.ts';
import type { Grid } from './cells.ts';

export interface QuoteMap extends Grid {
  readonly title: string;
  /** The move of a quote that each figure is for. */
  readonly per: string;
}

interface Entry {
  readonly row: string;
  readonly column: string;
  /** Orders the columns. */
  readonly rank: number;
  readonly value: number;
}

/** With more strikes than this, they are added up in bands. */
const MAX_COLUMNS = 13;
/** The widths of a band, in percent of the spot. */
const BANDS = [0.5, 1, 2, 2.5, 5, 10, 20, 50];
/** The outer bands take in what lies beyond them, up to this fraction of all the risk. */
const TAILS = 0.02;

function gridOf(corner: string, entries: readonly Entry[]): Grid {
  const rows = [...new Set(entries.map(({ row }) => row))];
  const columns = [...new Set(entries.toSorted((a, b) => a.rank - b.rank).map(({ column }) => column))];
  const values = new Array<number | undefined>(rows.length * columns.length).fill(undefined);
  for (const { row, column, value } of entries) {
    const at = rows.indexOf(row) * columns.length + columns.indexOf(column);
    values[at] = (values[at] ?? 0) + value;
  }
  return { corner, rows, columns, values };
}

/** Each entry's rank is its strike. */
function inBands(entries: readonly Entry[], spot: number): Entry[] {
  const sorted = entries.toSorted((a, b) => a.rank - b.rank);
  const whole = sorted.reduce((sum, { value }) => sum + Math.abs(value), 0);
  const edge = (inwards: readonly Entry[]) => {
    let passed = 0;
    return (
      (100 * (inwards.find(({ value }) => (passed += Math.abs(value)) >= (TAILS * whole) / 2) ?? inwards[0]).rank) /
      spot
    );
  };
  const [low, high] = [edge(sorted), edge(sorted.toReversed())];
  const width = BANDS.find((each) => (high - low) / each <= MAX_COLUMNS - 2) ?? 100;
  const [first, last] = [Math.round(low / width), Math.round(high / width)];
  return entries.map((entry) => {
    const rank = Math.min(Math.max(Math.round((100 * entry.rank) / spot / width), first), last);
    const side = first === last ? '' : rank === first ? '≤' : rank === last ? '≥' : '';
    return { ...entry, rank, column: `${side}${tidy(rank * width)}%` };
  });
}

function volatilityEntry(market: Draft, pointer: string, value: number): Entry {
  const [, list, index, key, item] = keysOf(pointer) as (string | undefined)[];
  if (list !== 'slices') {
    const time = market.get(pointer.replace(/value$/, list === 'points' ? 'expiry' : 'until'));
    const row =
      list === undefined ? 'All' : index === undefined ? inWords(list) : formatExpiry(time as string | number);
    return { row, column: list !== undefined && index === undefined ? 'Heston' : 'Vol', rank: 0, value };
  }
  const slice = `/volatility/slices/${String(index)}`;
  const row = formatExpiry(market.get(`${slice}/expiry`) as string | number);
  if (key === 'values') {
    const strike = Number(market.get(`${slice}/strikes/${String(item)}`));
    return { row, column: formatShort(strike), rank: strike, value };
  }
  if (key === 'points') {
    const delta = Number(market.get(`${slice}/points/${String(item)}/delta`));
    return { row, column: legHeading(delta), rank: 10 + (delta < 0 ? -delta : 1 - delta), value };
  }
  const column = (FX_HEADINGS as Record<string, string | undefined>)[String(key)]?.replace(' %', '');
  return { row, column: column ?? String(key), rank: Object.keys(FX_HEADINGS).indexOf(String(key)), value };
}

function volatilityMap(market: Draft, quotes: NonNullable<Buckets['quotes']>, isDesk: boolean): QuoteMap {
  const type = market.get('/volatility/type');
  const entries = quotes.map(({ pointer, value }) => volatilityEntry(market, pointer, isDesk ? value / 100 : value));
  const isBanded = type === 'grid' && new Set(entries.map(({ column }) => column)).size > MAX_COLUMNS;
  const per = !isDesk ? 'per 1.00' : type === 'svi' || type === 'heston' ? 'per 0.01' : 'per vol point';
  const title = isBanded
    ? 'Volatility, by strike in % of spot'
    : type === 'grid'
      ? 'Volatility, by strike'
      : 'Volatility';
  const grid = gridOf(
    type === 'heston' ? '' : 'Expiry',
    isBanded ? inBands(entries, Number(market.get('/spot'))) : entries,
  );
  return { title, per, ...grid };
}

/** A rate moves by a basis point, and a discount factor, a forward or a dividend by a step of its own. */
function curveMap(
  market: Draft,
  field: string,
  title: string,
  quotes: NonNullable<Buckets['quotes']>,
  isDesk: boolean,
): QuoteMap {
  const type = market.get(`/${field}/type`);
  const isPrice = type === 'forwards' || field === 'dividends';
  const step = !isDesk ? 1 : isPrice ? 0.01 : 1e-4;
  const entries = quotes.map(({ pointer, value }) => {
    const point = market.object(pointer.replace(/\/\w+$/, ''));
    const row = pointer === `/${field}` ? 'All' : formatExpiry((point.time ?? point.until) as string | number);
    return { row, column: pointer.endsWith('proportion') ? 'Proportion' : 'Risk', rank: 0, value: step * value };
  });
  const per = !isDesk ? 'per 1.00' : isPrice ? 'per 0.01' : type === 'discount' ? 'per 0.0001' : 'per bp';
  const name = type === 'forwards' ? 'Forwards' : type === 'discount' ? `${title}, discount factors` : title;
  return { title: name, per, ...gridOf('Date', entries) };
}

export function quoteMapsOf(written: JsonObject, { quotes = [] }: Buckets, isFx: boolean, isDesk: boolean): QuoteMap[] {
  const market = new Draft(written);
  const of = (field: string) => quotes.filter(({ pointer }) => keysOf(pointer)[0] === field);
  const curves = {
    rate: isFx ? 'Domestic rate' : 'Rate',
    dividendYield: isFx ? 'Foreign rate' : 'Dividend yield',
    dividends: 'Dividends',
  };
  return [
    volatilityMap(market, of('volatility'), isDesk),
    ...Object.entries(curves).map(([field, title]) => curveMap(market, field, title, of(field), isDesk)),
  ].filter(({ rows }) => rows.length > 0);
}
