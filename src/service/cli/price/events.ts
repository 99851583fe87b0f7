// What a desk looks for after its run: the trades that were hit, that ended, and that are near a barrier.
import type { Contract } from '../../../contract/schema.ts';
import { readTerms, type Terms } from '../../../contract/terms.ts';
import type { Market } from '../../../market/schema.ts';
import { nearestBarrier } from '../../../pricing/distance.ts';
import type { CheckedPosition } from '../../../pricing/portfolio/position.ts';
import { valuationDay } from '../../../pricing/portfolio/previous.ts';
import type { Run } from '../../../pricing/portfolio/runs.ts';
import { rowName } from '../../../sheets/files/sheet.ts';
import type { PlacedRow } from '../../books/rows.ts';
import type { BatchResult } from '../../books/schemas.ts';
import { piecesOf } from '../../books/pieces.ts';
import type { Work } from '../../books/work.ts';
import { aligned, shown } from '../totals.ts';

type Priced = Pick<Exclude<BatchResult, { error: unknown }>, 'id' | 'state' | 'hit'>;
type Outcome = Priced | { readonly error: string };

/** All that is needed of a result, since a large book's results would not fit in memory as objects. */
export const outcomeOf = (result: BatchResult): Outcome =>
  'error' in result ? { error: result.error.detail } : { id: result.id, state: result.state, hit: result.hit };

interface Trade {
  readonly placed: PlacedRow<object>;
  readonly contract: Contract;
  readonly market: Market;
  readonly marketName?: string;
  /** The day of its earlier market. What happened before is no news. */
  readonly since?: string;
}

/** `rank` puts the most pressing first. */
interface Line {
  readonly rank: number;
  readonly cells: string[];
}

const LINES_SHOWN = 20;
const NEAREST_SHOWN = 5;
const MAX_HELD = 100;

/** As they were checked and handed to the threads. */
function* tradesOf(work: Work): Generator<Trade> {
  for (const { input: chunk } of work.chunks) {
    if (work.type === 'batch') {
      for (const { input: placed } of piecesOf<PlacedRow | null>(work, chunk)) {
        if (placed && 'request' in placed.row) yield { placed, ...placed.row.request };
      }
      continue;
    }
    for (const { input: run } of piecesOf<Run<PlacedRow<CheckedPosition>>>(work, chunk)) {
      const [{ market, name: marketName }, since] = [run, run.previous && valuationDay(run.previous)];
      for (const { input: placed } of run.positions) {
        if (market && 'contract' in placed.row)
          yield { placed, contract: placed.row.contract, market, marketName, since };
      }
    }
  }
}

const dated = (date: string | undefined, what: string): Line => ({
  rank: date === undefined ? -Infinity : -Date.parse(date),
  cells: [what, date ?? 'today'],
});

function hitOf({ since = '' }: Trade, { state, hit }: Priced, { past, barriers }: Terms): Line | undefined {
  if (past && hit !== undefined)
    return hit >= since
      ? dated(hit, past.hits.out === hit || state === 'knocked-out' ? 'knocked out' : 'knocked in')
      : undefined;
  const barrier = barriers.find(({ knock }) => state === `knocked-${knock}`);
  if (!barrier) return undefined;
  const what = `knocked ${barrier.knock}`;
  if (!barrier.touched) return dated(undefined, what);
  return since ? undefined : { rank: Infinity, cells: [what, 'earlier'] };
}

function endOf({ since = '' }: Trade, { state }: Priced, { past, maturity }: Terms): Line | undefined {
  if (past?.ending) return past.ending.date >= since ? dated(past.ending.date, state) : undefined;
  if (state === 'called') return dated(undefined, state);
  return maturity === 0 ? dated(undefined, 'expires') : undefined;
}

function distanceOf(terms: Terms): Line | undefined {
  const nearest = nearestBarrier(terms);
  if (!nearest) return undefined;
  const { knock, level, deviations } = nearest;
  return {
    rank: deviations,
    cells: [`knock-${knock} at ${shown(level)}`, `spot ${shown(terms.market.spot)}`, deviations.toFixed(2)],
  };
}

const byRank = (a: Line, b: Line): number => (a.rank === b.rank ? 0 : a.rank - b.rank);

function section(title: string, lines: Line[], max: number, countsAll = true): string[] {
  if (lines.length === 0) return [`${title}: none`];
  const rows = lines.sort(byRank).slice(0, max);
  const more = countsAll && lines.length > max ? [`and ${lines.length - max} more`] : [];
  const table = aligned(
    rows.map(({ cells }) => cells),
    rows[0].cells.length - 1,
  );
  return [`${title}:`, ...[...table, ...more].map((line) => `  ${line}`)];
}

export function eventsOf(work: Work, results: readonly Outcome[]): string[] {
  const [hits, ends, nearest]: Line[][] = [[], [], []];
  const earlierDays = new Set<string>();
  for (const trade of tradesOf(work)) {
    const { index, fileRow, sheet, state: closed } = trade.placed;
    const result = results[index];
    if (trade.since) earlierDays.add(trade.since);
    if ('error' in result) continue;
    const name = String(result.id ?? (fileRow === undefined ? `Trade ${index + 1}` : rowName(fileRow, sheet)));
    const add = (lines: Line[], line: Line | undefined) => {
      if (line) lines.push({ ...line, cells: [name, ...(trade.marketName ? [trade.marketName] : []), ...line.cells] });
    };
    if (closed) {
      if (!trade.since && closed !== 'closed') add(ends, { rank: Infinity, cells: [closed, 'earlier'] });
      continue;
    }
    const terms = readTerms(trade.contract, trade.market);
    add(hits, hitOf(trade, result, terms));
    add(ends, endOf(trade, result, terms));
    if (result.state !== 'called') add(nearest, distanceOf(terms));
    if (nearest.length > MAX_HELD) nearest.sort(byRank).length = NEAREST_SHOWN;
  }
  const period =
    earlierDays.size === 0 ? '' : ` from ${earlierDays.size === 1 ? [...earlierDays][0] : 'the earlier day'} on`;
  return [
    ...section(`Hit${period}`, hits, LINES_SHOWN),
    ...section(`Expired or called${period}`, ends, LINES_SHOWN),
    ...section('Nearest to a barrier, in standard deviations until it is last watched', nearest, NEAREST_SHOWN, false),
  ];
}
