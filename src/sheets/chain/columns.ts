// The header of a chain: which column holds what, for one option a row or for calls and puts side by side.
import { type Unit } from '../cells/kinds.ts';
import { columnLetters } from '../files/sheet.ts';
import { splitUnit } from '../layout/units.ts';
import type { FileOptions } from '../options.ts';
import { listed, plain, quoted, unreadable } from '../text.ts';
import type { OptionKind } from './symbols.ts';

/** Each column's headings in plain spelling. Where a file has several, the earliest pattern counts. */
const HEADINGS = {
  bid: [/^(?:best)?bid(?:price|px|eod)?$/],
  ask: [/^(?:best)?(?:ask|offer)(?:price|px|eod)?$/],
  price: [
    /^(?:mid(?:point)?|mark)(?:price)?$/,
    /^settle(?:ment)?(?:price)?$/,
    /^(?:option)?(?:price|premium)$/,
    /^(?:last(?:sale|price|tradedprice)?|ltp|close)$/,
  ],
  symbol: [
    /^(?:(?:option|contract|occ|osi|instrument)(?:symbol|name|code|ticker)|contract|instrument)$/,
    /^(?:symbol|ticker|description)$/,
  ],
  strike: [/^(?:strike|exerciseprice|strikeprice|k)s?$/],
  expiry: [
    /^(?:expir(?:y|e|es|ation)|exp|maturity)(?:date)?$|^exdate$/,
    /^(?:tenor|t|dte|(?:time)?to(?:exp(?:iry|iration)?|maturity))$/,
  ],
  option: [
    /^(?:option(?:type|right|kind)|callput|putcall|cp(?:flag)?|pc|right|opttype)$/,
    /^(?:type|kind|option|side)$/,
  ],
  root: [/^(?:option)?root(?:symbol)?$|^tradingclass$/, /^underlying(?:symbol|ticker)$/],
  spot: [/^(?:spot|underlying|stock|index)(?:price|last|value|close|level)$|^spot$/],
  valuationDate: [/^(?:quote|valuation|data|asof|snapshot)date(?:time)?$|^asof$/, /^date$/],
  exercise: [/^(?:exercise(?:style|type)?|style)$/],
} as const;

export type ChainField = keyof typeof HEADINGS;
export const CHAIN_FIELDS = Object.keys(HEADINGS) as ChainField[];
/** These belong to one option of a row that has two. */
const OWN_FIELDS: readonly ChainField[] = ['bid', 'ask', 'price', 'symbol'];

export interface ChainColumn {
  readonly index: number;
  readonly text: string;
  readonly field: ChainField;
  readonly rank: number;
  readonly unit: Unit;
  readonly option?: OptionKind | undefined;
}

/** The columns of one option in each row. Without `option`, the row or its section must tell it. */
export interface OptionColumns extends Partial<Record<ChainField, ChainColumn>> {
  readonly kind?: OptionKind | undefined;
}

const SIDE = /^(call|put|[cp]e?(?=[\s_-]))s?[\s_-]*|[\s_(-]*(call|put|(?<=[\s_-])[cp]e?)s?\)?$/i;
const kindOf = (word: string): OptionKind => (/^c/i.test(word) ? 'call' : 'put');

/** For a cell such as CALLS or "Put options". */
export const sideNamed = (cell: string): OptionKind | undefined =>
  /^(?:call|put)s?(?:options?)?$/.test(plain(cell)) ? kindOf(plain(cell)) : undefined;

function named(text: string): Pick<ChainColumn, 'field' | 'rank' | 'unit'> | undefined {
  const { name, unit } = splitUnit(text) ?? { name: text, unit: {} };
  for (const field of CHAIN_FIELDS) {
    const rankOf = (spelling: string) => HEADINGS[field].findIndex((pattern) => pattern.test(plain(spelling)));
    if (rankOf(text) >= 0) return { field, rank: rankOf(text), unit: plain(text) === 'dte' ? { tenor: 'D' } : {} };
    // A bid in per cent is a volatility or a change, and no price.
    if (rankOf(name) >= 0 && (field === 'expiry' || !unit.power)) return { field, rank: rankOf(name), unit };
  }
  return /^(?:days?|years?)$/i.test(text) ? { field: 'expiry', rank: 1, unit } : undefined;
}

export class ChainHeadings {
  private readonly mapped = new Map<string, ChainField>();
  readonly unused = new Set<string>();

  constructor({ map = [] }: FileOptions) {
    for (const pair of [map].flat()) {
      const at = pair.lastIndexOf(':');
      const field = CHAIN_FIELDS.find((each) => plain(each) === plain(pair.slice(at + 1)));
      if (!field) throw unreadable(`map=${pair}: a chain's columns are ${CHAIN_FIELDS.join(', ')}.`);
      this.mapped.set(plain(pair.slice(0, at)), field);
      this.unused.add(plain(pair.slice(0, at)));
    }
  }

  private read(text: string, index: number): ChainColumn | undefined {
    if (text === '' || text.length > 60) return undefined;
    // Programs that need distinct headings number the repeats: Bid.1.
    const bare = text.replace(/^\[|\]$/g, '').replace(/[._]\d$/, '');
    const side = SIDE.exec(bare);
    const option = side ? kindOf(side[1] || side[2]) : undefined;
    const field = this.mapped.get(plain(text));
    if (field) {
      this.unused.delete(plain(text));
      return { index, text, field, rank: -1, unit: splitUnit(text)?.unit ?? {}, option };
    }
    const whole = named(bare);
    if (whole) return { index, text, ...whole };
    // Under Calls alone stand symbols, or else prices.
    if (sideNamed(bare)) return { index, text, field: 'symbol', rank: 0, unit: {}, option };
    const rest = side && named(bare.replace(SIDE, ''));
    return rest ? { index, text, ...rest, option } : undefined;
  }

  /** Undefined unless the cells are the header of a chain. */
  columnsOf(cells: readonly string[]): ChainColumn[] | undefined {
    if (cells.filter((cell) => /^[\d.,]+$/.test(cell)).length > 1) return undefined;
    const columns = cells.slice(0, 500).flatMap((cell, index) => this.read(cell, index) ?? []);
    const has = (...fields: ChainField[]) => columns.some(({ field }) => fields.includes(field));
    if (has('bid', 'ask', 'price')) return has('strike', 'symbol') ? columns : undefined;
    const sides = columns.filter(({ text }) => sideNamed(text));
    if (!has('strike') || sides.length === 0) return undefined;
    return columns.map((column) => (sides.includes(column) ? { ...column, field: 'price' } : column));
  }
}

function chosen(columns: readonly ChainColumn[], kind: OptionKind | undefined, place: string): OptionColumns {
  const found: Partial<Record<ChainField, ChainColumn>> = {};
  for (const field of CHAIN_FIELDS) {
    if (field === 'price' && found.bid && found.ask) continue;
    const all = columns.filter((column) => column.field === field);
    const best = all.filter(({ rank }) => all.every((other) => rank <= other.rank));
    if (best.length > 1) {
      const names = listed(best.map(({ text, index }) => `${quoted(text)} (${columnLetters(index)})`));
      throw unreadable(
        `${place}: each of ${names} could be the ${field}. Remove one, or name the right one with the option map.`,
      );
    }
    if (best.length > 0) found[field] = best[0];
  }
  if (found.bid && found.ask) return { ...found, kind };
  if (found.price) return { ...found, bid: undefined, ask: undefined, kind };
  throw unreadable(
    `${place}: ${kind ?? 'option'}s need both a bid and an ask, or a price. The option map names a column.`,
  );
}

/** One set of columns, or two side by side. `above` is the line over the header, which may say which side is which. */
export function optionColumns(
  columns: readonly ChainColumn[],
  above: readonly string[],
  place: string,
): OptionColumns[] {
  const prices = columns.filter(({ field }) => field !== 'symbol' && OWN_FIELDS.includes(field));
  if (prices.some(({ option }) => option)) {
    return (['call', 'put'] as const)
      .filter((kind) => prices.some(({ option }) => option === kind))
      .map((kind) => {
        const own = columns.filter(({ field, option }) => (option ? option === kind : !OWN_FIELDS.includes(field)));
        return chosen(own, kind, place);
      });
  }
  const repeat = prices.find((column) =>
    prices.some(({ field, rank, index }) => index < column.index && field === column.field && rank === column.rank),
  );
  if (!repeat) return [chosen(columns, undefined, place)];
  // The second side starts after the strike, or at its own symbols, or else at the first heading that repeats.
  const divider = columns.findLast(
    ({ field, index }) => index > prices[0].index && index < repeat.index && (field === 'strike' || field === 'symbol'),
  );
  const start = (divider ?? repeat).index;
  const kinds = [columns.map(({ text }) => text), above]
    .map((cells) => [...new Set(cells.flatMap((cell) => sideNamed(cell) ?? []))])
    .find(({ length }) => length === 2);
  return [false, true].map((isSecond) => {
    const own = columns.filter(({ index }) => index >= start === isSecond);
    const shared = columns.filter(
      ({ field }) => !OWN_FIELDS.includes(field) && !own.some((each) => each.field === field),
    );
    return chosen([...own, ...shared], kinds?.[Number(isSecond)], place);
  });
}
