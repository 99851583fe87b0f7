// Which of a market file's markets each row of a book is on.
import type { Warning } from '../api/answer.ts';
import { noSuchMarket } from '../pricing/portfolio/position.ts';
import type { NamedMarket, Portfolio } from '../pricing/portfolio/request.ts';
import { type Pair, pairIn, pairName } from './cells/currencies.ts';
import type { TableRow } from './layout/tables.ts';
import { listed, plain, quoted } from './text.ts';
import { column } from './columns.ts';
import type { RowTerms } from './trade/row-terms.ts';
import { cellsOf, type Underlying } from './underlying.ts';

export interface RowOnUnderlying extends TableRow {
  readonly underlying: Underlying | undefined;
}

const marketCell = (row: TableRow) => cellsOf(row, 'market').at(0);

export class RowMarkets {
  private readonly markets: Portfolio['markets'];
  /** EUR/USD finds EURUSD, or else "EURUSD close". Undefined where that could be either of two. */
  private readonly byPlainName = new Map<string, NamedMarket | undefined>();
  private readonly byPair = new Map<string, NamedMarket | undefined>();
  private readonly pairs = new Map<NamedMarket, Pair | undefined>();
  /** Every name that the book has for an underlying. */
  private readonly underlyings: ReadonlySet<string>;
  /** The market of a row that names none. */
  private readonly sole: NamedMarket | undefined;
  /** The underlying that was priced on it under another name. */
  private assumed: string | undefined;
  /** Of the first row with a currency on each market. */
  private readonly currencies = new Map<NamedMarket, string>();
  private readonly unusedHeadings = new Set<string>();

  constructor(markets: Portfolio['markets'], rows: readonly RowOnUnderlying[]) {
    this.markets = markets;
    const enter = (index: RowMarkets['byPair'], name: string, market: NamedMarket) =>
      index.set(plain(name), index.has(plain(name)) ? undefined : market);
    for (const [name, market] of markets) {
      const pair = pairIn(name);
      this.pairs.set(market, pair);
      enter(this.byPlainName, name, market);
      if (pair) enter(this.byPair, pairName(pair), market);
    }
    this.underlyings = new Set(rows.flatMap(({ underlying }) => underlying?.keys ?? []));
    const unplaced = new Set(rows.flatMap((row) => (row.underlying && !marketCell(row) ? row.underlying.keys[0] : [])));
    this.sole = markets.size === 1 && unplaced.size <= 1 ? [...markets.values()][0] : undefined;
  }

  /** The pair that a market is named for. */
  pairOf(market: NamedMarket | undefined): Pair | undefined {
    return market && this.pairs.get(market);
  }

  find(row: RowOnUnderlying): NamedMarket | undefined {
    const market = this.candidate(row);
    return market && !this.isForAnother(market, row) ? market : undefined;
  }

  /** Rejects a row for which `find` has no market, and notes the cells that the market replaces. */
  check(row: RowOnUnderlying, terms: RowTerms, found: NamedMarket | undefined): void {
    for (const [name, { text }] of terms.headings) {
      const { part, key } = column(name);
      if ((part === 'market' || key === 'greeks') && key in terms.values(part)) this.unusedHeadings.add(text);
    }
    const { underlying } = row;
    if (found) {
      if (underlying && !marketCell(row) && !this.isNamedFor(found, underlying)) this.assumed = underlying.text;
      return;
    }
    const [cell, other] = [marketCell(row) ?? underlying, this.candidate(row)];
    const detail =
      other && underlying
        ? `The trade is on ${quoted(underlying.text)}, and the market ${quoted(other.name)} is named for something else.`
        : cell
          ? noSuchMarket(cell.text, this.markets.keys())
          : 'The name of one of the markets is needed.';
    terms.errors.push({ pointer: '/market', heading: cell?.heading ?? 'market', detail });
  }

  /** A market's total is in one currency, also where only its rows say which. */
  checkCurrency(market: NamedMarket, terms: RowTerms): void {
    const first = this.currencies.get(market) ?? terms.currency;
    if (terms.currency === undefined || first === undefined) return;
    this.currencies.set(market, first);
    if (first === terms.currency) return;
    const detail = `The trade is in ${terms.currency}, and an earlier one on the market ${quoted(market.name)} in ${first}.`;
    terms.reject('currency', `${detail} Give each its own market.`);
  }

  /** Once every row has been checked. */
  warnings(): Warning[] {
    const warnings: Warning[] = [];
    if (this.sole && this.assumed !== undefined) {
      const message = `The rows on ${quoted(this.assumed)} are priced on the only market, ${quoted(this.sole.name)}.`;
      warnings.push({ code: 'market-assumed', message });
    }
    if (this.unusedHeadings.size > 0) {
      const headings = listed([...this.unusedHeadings].map((heading) => quoted(heading)));
      const message = `These columns are not used, since the market file takes their place: ${headings}.`;
      warnings.push({ code: 'market-cells-unused', message });
    }
    return warnings;
  }

  private candidate(row: RowOnUnderlying): NamedMarket | undefined {
    const name = marketCell(row)?.text;
    if (name !== undefined) return this.markets.get(name) ?? this.byPlainName.get(plain(name));
    const { text = '', keys = [] } = row.underlying ?? {};
    const named = keys.map((key) => this.byPlainName.get(key) ?? this.byPair.get(key)).find(Boolean);
    return this.markets.get(text) ?? named ?? this.sole;
  }

  private isNamedFor(market: NamedMarket, { keys }: Underlying): boolean {
    const pair = this.pairOf(market);
    return keys.includes(plain(market.name)) || (pair !== undefined && keys.includes(plain(pairName(pair))));
  }

  /** A row that names a pair's market may have its own word for that pair, such as Cable. */
  private isForAnother(market: NamedMarket, row: RowOnUnderlying): boolean {
    const { underlying } = row;
    if (!underlying || this.isNamedFor(market, underlying)) return false;
    if (this.pairOf(market) && (underlying.pair || !marketCell(row))) return true;
    return this.underlyings.has(plain(market.name));
  }
}
