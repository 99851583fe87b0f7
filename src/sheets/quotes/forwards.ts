// The forwards that a table of volatilities has beside its quotes: outright, or in points.
import { tidy } from '../cells/numbers.ts';
import { plain } from '../text.ts';
import { type Cell, faultAt, isBlank, QuoteReader, type Table, transposed } from './cells.ts';
import { keyOf } from './headings.ts';

export interface Forward {
  readonly time: number | string;
  readonly value: number;
}

const OUTRIGHT = /^(?:impl(?:ied)?)?(?:f|fwds?|forwards?|outrights?)(?:price|rate|outright)?(?:mid)?$/;
const POINTS = /^(?:fwd|forward|swap)(?:points|pts|pips)(?:mid)?$/;

const isOutright = ({ text }: Cell): boolean => OUTRIGHT.test(plain(text));
const isForward = (cell: Cell): boolean => isOutright(cell) || POINTS.test(plain(cell.text));

/** Each has its heading first. */
interface ForwardColumns {
  readonly expiries: readonly Cell[];
  readonly all: Table;
}

/** The table without its columns or rows of forwards, and those. */
export function takeForwards(table: Table): { table: Table; columns?: ForwardColumns } {
  const runsAcross = !table[0].some(isForward);
  const columns = runsAcross ? table : transposed(table);
  const [all, rest] = [true, false].map((wanted) => columns.filter(([heading]) => isForward(heading) === wanted));
  if (all.length === 0) return { table };
  if (rest.length < 2) throw faultAt(all[0][0], 'has no volatilities beside it.');
  const expiries = rest.find(([heading]) => keyOf(heading) === 'expiry') ?? rest[0];
  return { table: runsAcross ? rest : transposed(rest), columns: { expiries, all } };
}

/** Outrights come before points, which need a spot and a pip. `unread` has the headings of the other columns. */
export function forwardsIn(
  columns: ForwardColumns | undefined,
  spot: number | undefined,
  pip: number | undefined,
): { forwards?: Forward[]; unread: string[] } {
  if (!columns) return { unread: [] };
  const { expiries, all } = columns;
  const used = all.find(([heading]) => isOutright(heading)) ?? (spot && pip ? all[0] : undefined);
  const unread = all.filter((column) => column !== used).map(([{ text }]) => text);
  if (!used) return { unread };
  const [heading, ...cells] = used;
  // A comma before three digits may part thousands, and so does not show the decimal mark.
  const marked = cells.filter(({ text }) => !/^\d{1,3}(?:,\d{3})+(?:\.\d+)?$/.test(text));
  const reader = new QuoteReader([expiries], marked);
  const byTime = new Map<Forward['time'], number>();
  for (const [row, cell] of cells.entries()) {
    if (isBlank(cell)) continue;
    const [time, written] = [reader.expiry(expiries[row + 1], expiries[0]), reader.number(cell, 'money')];
    const value = isOutright(heading) ? written : tidy(Number(spot) + written * Number(pip));
    if ((byTime.get(time) ?? value) !== value) throw faultAt(cell, 'is a second forward for its expiry.');
    byTime.set(time, value);
  }
  return byTime.size > 0 ? { forwards: [...byTime].map(([time, value]) => ({ time, value })), unread } : { unread };
}
