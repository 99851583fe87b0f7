// Gives the markets of a request the histories in a file.
import { isoDate } from '../../input/fields.ts';
import { isRecord } from '../../input/shapes.ts';
import type { WrittenHistory } from '../../market/history.ts';
import { noSuchMarket } from '../../pricing/portfolio/position.ts';
import { inCase } from '../../pricing/work-items.ts';
import type { FileOptions } from '../../sheets/options.ts';
import { readHistoryFile } from '../../sheets/read-history.ts';
import { listed, plain, quoted, unreadable } from '../../sheets/text.ts';

type Json = Record<string, unknown>;

export interface HistoryFile {
  readonly bytes: Uint8Array;
  /** The market that it is for, where the file does not say. */
  readonly name?: string | undefined;
}

/** A day that is malformed has none, and so stays for the schema to refuse. */
const dateOf = (day: unknown): string => (isRecord(day) ? (isoDate.safeParse(day.date).data ?? '') : '');

/** A file may run on to today or later, and those days are left out. Its days replace the market's own. */
export function withDays(market: unknown, days: WrittenHistory): unknown {
  if (!isRecord(market)) return market;
  const { valuationDate, history = [] } = market;
  if (!Array.isArray(history)) return market;
  const dates = new Set(days.map(dateOf));
  const all = [...(history as unknown[]).filter((day) => !dates.has(dateOf(day))), ...days];
  const today = typeof valuationDate === 'string' ? valuationDate.slice(0, 10) : undefined;
  return { ...market, history: today === undefined ? all : all.filter((day) => dateOf(day) < today) };
}

/** The file may hold other markets too. */
function daysByMarket({ bytes, name }: HistoryFile, names: readonly string[], options: FileOptions) {
  const inFile = readHistoryFile(bytes, options);
  if (name !== undefined && !names.includes(name)) throw unreadable(noSuchMarket(name, names));
  const sole = name ?? (names.length === 1 && inFile.has('') ? names[0] : undefined);
  if (sole !== undefined && inFile.size === 1) return new Map([[sole, [...inFile.values()][0]]]);
  if (inFile.has('')) throw unreadable('Say which market each day is of, in a column market.');
  const found = new Map<string, WrittenHistory>();
  for (const [written, days] of inFile) {
    const alike = names.includes(written) ? [written] : names.filter((each) => plain(each) === plain(written));
    if (alike.length === 1 && (name ?? alike[0]) === alike[0])
      found.set(alike[0], [...(found.get(alike[0]) ?? []), ...days]);
  }
  if (found.size > 0) return found;
  const wanted = listed((name === undefined ? names : [name]).map((each) => quoted(each)));
  throw unreadable(`It is of ${listed([...inFile.keys()].map((each) => quoted(each)))}, and not of ${wanted}.`);
}

export function withHistoryFile(markets: unknown, file: HistoryFile, options: FileOptions): unknown {
  if (!isRecord(markets)) return markets;
  const found = inCase(
    () => 'In the history',
    () => daysByMarket(file, Object.keys(markets), options),
  );
  const added: Json = Object.fromEntries([...found].map(([name, days]) => [name, withDays(markets[name], days)]));
  return { ...markets, ...added };
}
