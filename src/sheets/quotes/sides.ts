// Bids and asks in a table of volatilities, however it lays them out, as one cell for each quote.
import { plain } from '../text.ts';
import { type Cell, faultAt, HoldsPrices, isBlank, type Table, transposed } from './cells.ts';
import { keyOf } from './headings.ts';

const SIDE = /(?<!\p{L})(?:bid|ask|offer)(?!\p{L})/iu;
const FIGURE = String.raw`[-+−]?\d*[.,]?\d+%?`;
const TWO_WAY = new RegExp(`^(${FIGURE})\\s*/\\s*(${FIGURE})$`);
const OPTION_KIND = /^(?:c|p|calls?|puts?)$/i;

/** `bidIV` has a side too. */
const parted = (text: string): string => text.replace(/(?<=[a-z])(?=[A-Z])/g, ' ');

function sideOf({ text }: Cell): 'bid' | 'ask' | undefined {
  // "Bid/Ask" heads cells that hold both.
  const sides = parted(text).match(new RegExp(SIDE, 'giu')) ?? [];
  if (sides.length !== 1) return undefined;
  return sides[0].toLowerCase() === 'bid' ? 'bid' : 'ask';
}

const nameOf = ({ text }: Cell): string =>
  parted(text)
    .replace(new RegExp(SIDE, 'giu'), ' ')
    .replace(/^[\s_/-]+|[\s_/-]+$|\([\s/]*\)/g, '')
    .replace(/\s+/g, ' ')
    .trim();

const isBareSide = (cell: Cell): boolean => sideOf(cell) !== undefined && nameOf(cell) === '';

function twoWay(bid: Cell, ask: Cell): Cell {
  if (isBlank(bid) && isBlank(ask)) return bid;
  if (isBlank(bid) || isBlank(ask))
    throw faultAt(isBlank(bid) ? ask : bid, 'is one side alone, and has no mid. Fill in the other, or clear it.');
  // In 7.1/7.3% the sign is for both.
  const text = ask.text.endsWith('%') && !bid.text.endsWith('%') ? `${bid.text}%` : bid.text;
  return { ...bid, text, ask };
}

/** A second line of headings that says Bid and Ask joins the first, whose cells span several columns. */
function withOneHeader(table: Table): Table {
  const [first, second, ...rows] = table;
  if (second.filter(isBareSide).length < 2 || rows.length === 0) return table;
  const header = second.map((cell, at) => {
    const isSide = isBareSide(cell) || /^mid$/i.test(cell.text);
    const above = isSide ? first.slice(0, at + 1).findLast(({ text }) => text !== '') : first[at];
    return { ...cell, text: `${above?.text ?? ''} ${cell.text}`.trim() };
  });
  return [header, ...rows];
}

/** Beside a strike, a bare Bid is a price unless its cells are percentages. */
function checkVolatilities([header, ...rows]: Table): void {
  const keys = header.map((cell) => keyOf({ ...cell, text: nameOf(cell) }));
  const bid = header.findIndex((cell) => sideOf(cell) === 'bid');
  if (bid < 0 || !keys.includes('strike') || keys.includes('volatility')) return;
  if (header[bid].text.includes('%') || rows.some((row) => row[bid].text.endsWith('%'))) return;
  const namesKinds =
    header.some(({ text }) => /call|put/i.test(text)) || rows[0].some(({ text }) => OPTION_KIND.test(text));
  if (namesKinds || header.filter((cell) => sideOf(cell) === 'bid').length > 1)
    throw new HoldsPrices('These are prices of options, and no volatilities.');
  throw faultAt(
    header[bid],
    'could be a price. Head volatilities Bid Vol and Ask Vol, or give prices a column Call/Put.',
  );
}

function withJoinedColumns(table: Table): Table {
  const columns = transposed(table);
  const headings = table[0];
  if (!headings.some((cell) => sideOf(cell))) return table;
  const find = (name: string, side: string | undefined) =>
    columns.find(([cell]) => sideOf(cell) === side && plain(nameOf(cell).replace(/\bmid\b/i, '')) === plain(name));
  const joined = columns.flatMap((column) => {
    const [heading, ...cells] = column;
    const [side, name] = [sideOf(heading), nameOf(heading)];
    if (!side) return [column];
    // The table's own mids come first, and its sides are then left unread.
    const mids = name === '' ? undefined : find(name, undefined);
    if (mids) return [];
    const other = find(name, side === 'bid' ? 'ask' : 'bid');
    if (!other) throw faultAt(heading, `has no ${side === 'bid' ? 'ask' : 'bid'} beside it.`);
    if (side === 'ask') return [];
    const text = /^%?$/.test(name) ? `Vol ${name}`.trim() : name;
    return [[{ ...heading, text }, ...cells.map((cell, row) => twoWay(cell, other[row + 1]))]];
  });
  return transposed(joined.map(([heading, ...cells]) => [withoutMid(heading), ...cells]));
}

/** `90% Mid` heads a strike. */
const withoutMid = (heading: Cell): Cell => ({ ...heading, text: heading.text.replace(/(?<=\S)\s+mid$/i, '') });

function withSplitCells([header, ...rows]: Table): Table {
  const split = (cell: Cell, column: number): Cell => {
    const match = column > 0 && keyOf(header[column]) !== 'expiry' && TWO_WAY.exec(cell.text);
    return match ? twoWay({ ...cell, text: match[1] }, { ...cell, text: match[2] }) : cell;
  };
  const named = (cell: Cell) => (SIDE.test(cell.text) && !sideOf(cell) ? { ...cell, text: nameOf(cell) } : cell);
  return [header.map(named), ...rows.map((row) => row.map(split))];
}

/** Where sides run down the table, an expiry or a strike may stand only on the first of its two rows. */
export function withMids(table: Table): Table {
  const runsDown = table.slice(1).filter((row) => row.slice(0, 2).some((cell) => sideOf(cell))).length > 1;
  const headed = withOneHeader(runsDown ? transposed(table) : table);
  checkVolatilities(headed);
  const joined = withJoinedColumns(headed);
  return withSplitCells(runsDown ? transposed(joined) : joined);
}
