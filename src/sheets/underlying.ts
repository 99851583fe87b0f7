// What a row is written on, as far as its cells say before they are read.
import { currenciesOf, type Pair, pairIn, pairName, pairOf, readCurrency, usualPair } from './cells/currencies.ts';
import { namesTrade } from './cells/mentions.ts';
import type { TableRow } from './layout/tables.ts';
import { plain } from './text.ts';

export interface NamingCell {
  readonly text: string;
  readonly heading: string;
}

export interface Underlying extends NamingCell {
  readonly pair: Pair | undefined;
  /** The plain spelling of each of its names, a pair's first. */
  readonly keys: readonly string[];
}

/** The row's filled cells of a column. */
export function cellsOf({ row: { cells }, table: { headings } }: TableRow, name: string): NamingCell[] {
  const found: NamingCell[] = [];
  headings.forEach((heading, index) => {
    if (heading?.column?.name === name && cells[index] && plain(cells[index]) !== '')
      found.push({ text: cells[index], heading: heading.text });
  });
  return found;
}

const ofPair = (pair: Pair, heading: string): Underlying => ({
  text: pairName(pair),
  heading,
  pair,
  keys: [plain(pairName(pair))],
});

function fromCurrencies(row: TableRow, names: readonly string[], join: typeof pairOf): Underlying | undefined {
  const cells = names.map((name) => cellsOf(row, name).at(0)).filter((cell) => cell !== undefined);
  if (cells.length < 2) return undefined;
  const [first, second] = cells.map(({ text }) => currenciesOf(readCurrency(text) ?? '')[0]);
  const pair = join(first, second);
  return pair && ofPair(pair, cells[0].heading);
}

function fromDescription({ row: { cells }, table: { headings } }: TableRow): Underlying | undefined {
  for (let index = 0; index < headings.length; index++) {
    const heading = headings[index];
    const pair = namesTrade(heading?.searched) ? pairIn(cells[index] ?? '') : undefined;
    if (heading && pair) return ofPair(pair, heading.text);
  }
  return undefined;
}

/** By its pair or underlying, or else its two currencies, or else the name of its instrument. */
export function underlyingOf(row: TableRow): Underlying | undefined {
  const cells = cellsOf(row, 'pair');
  if (cells.length === 0) {
    return (
      fromCurrencies(row, ['baseCurrency', 'quoteCurrency'], pairOf) ??
      fromCurrencies(row, ['callCurrency', 'putCurrency'], usualPair) ??
      fromDescription(row)
    );
  }
  const pair = cells.map(({ text }) => pairIn(text)).find(Boolean);
  return { ...cells[0], pair, keys: [...(pair ? [pairName(pair)] : []), ...cells.map(({ text }) => text)].map(plain) };
}
