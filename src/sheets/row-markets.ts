// Which of a market file's markets each row of a book is on.
import type { Warning } from '../api/answer.ts';
import { noSuchMarket } from '../pricing/portfolio/position.ts';
import type { NamedMarket, Portfolio } from '../pricing/portfolio/request.ts';
import type { TableRow } from './layout/tables.ts';
import { listed, plain, quoted } from './text.ts';
import { column } from './columns.ts';
import type { RowTerms } from './trade/row-terms.ts';

/** The row's first filled cell of a column, with its heading. */
function cellOf({ row: { cells }, table: { headings } }: TableRow, name: 'market' | 'pair') {
  const at = headings.findIndex((heading, index) => heading?.column?.name === name && cells[index]);
  return at < 0 ? undefined : { text: cells[at], heading: headings[at]?.text };
}

const namingCell = (row: TableRow) => cellOf(row, 'market') ?? cellOf(row, 'pair');

export class RowMarkets {
  private readonly markets: Portfolio['markets'];
  /** EUR/USD finds EURUSD. Undefined where two names have one plain spelling. */
  private readonly byPlainName = new Map<string, NamedMarket | undefined>();
  /** The market of a row that names none, and the underlying that the file shows. */
  private readonly sole: { market: NamedMarket; underlying: string | undefined } | undefined;
  private readonly unusedHeadings = new Set<string>();

  constructor(markets: Portfolio['markets'], rows: readonly TableRow[]) {
    this.markets = markets;
    for (const [name, market] of markets) {
      this.byPlainName.set(plain(name), this.byPlainName.has(plain(name)) ? undefined : market);
    }
    const underlyings = rows.flatMap((row) => (cellOf(row, 'market') ? [] : (cellOf(row, 'pair')?.text ?? [])));
    const isPlain = markets.size === 1 && new Set([...new Set(underlyings)].map(plain)).size <= 1;
    this.sole = isPlain ? { market: [...markets.values()][0], underlying: underlyings.at(0) } : undefined;
  }

  find(row: TableRow): NamedMarket | undefined {
    if (this.sole && !cellOf(row, 'market')) return this.sole.market;
    const name = namingCell(row)?.text ?? '';
    return this.markets.get(name) ?? (name === '' ? undefined : this.byPlainName.get(plain(name)));
  }

  /** As `find`, but rejects a row without one, and notes the cells that the market replaces. */
  check(row: TableRow, terms: RowTerms): NamedMarket | undefined {
    for (const [name, { text }] of terms.headings) {
      const { part, key } = column(name);
      if ((part === 'market' || key === 'greeks') && key in terms.values(part)) this.unusedHeadings.add(text);
    }
    const found = this.find(row);
    if (found) return found;
    const cell = namingCell(row);
    const detail = cell ? noSuchMarket(cell.text, this.markets.keys()) : 'The name of one of the markets is needed.';
    terms.errors.push({ pointer: '/market', heading: cell?.heading ?? 'market', detail });
    return undefined;
  }

  /** Once every row has been checked. */
  warnings(): Warning[] {
    const warnings: Warning[] = [];
    const { market, underlying } = this.sole ?? {};
    if (market && underlying !== undefined && plain(underlying) !== plain(market.name)) {
      const message = `The rows on ${quoted(underlying)} are priced on the only market, ${quoted(market.name)}.`;
      warnings.push({ code: 'market-assumed', message });
    }
    if (this.unusedHeadings.size > 0) {
      const headings = listed([...this.unusedHeadings].map((heading) => quoted(heading)));
      const message = `These columns are not used, since the market file takes their place: ${headings}.`;
      warnings.push({ code: 'market-cells-unused', message });
    }
    return warnings;
  }
}
