// The trades that are nearest to a barrier, and those that were hit or have ended.
import { listed } from '../../src/sheets/text.ts';
import { type Child, type Column, element, exactly, note, notice, scroller, table } from '../dom.ts';
import { formatCount, formatDate, formatShort } from '../format.ts';
import type { PricedBook, PricedRow } from './job.ts';
import { dateOf } from '../markets.ts';

const SHOWN = 8;
/** In standard deviations: a level this near is about as likely to be touched as not. */
const CLOSE = 0.67;

type Near = NonNullable<PricedRow['nearestBarrier']> & { readonly name: string; readonly kind: string };

const COLUMNS: readonly Column<Near>[] = [
  { heading: 'Trade', kind: 'text', cell: ({ name }) => name },
  {
    heading: 'Barrier',
    kind: 'text',
    cell: ({ kind, level }) => `${kind} ${formatShort(level)}`,
  },
  { heading: 'Spot', kind: 'figure', cell: ({ spot }) => formatShort(spot) },
  {
    heading: 'Move',
    kind: 'figure',
    cell: ({ level, spot }) => `${level > spot ? '+' : ''}${(100 * (level / spot - 1)).toFixed(1)}%`,
  },
  {
    heading: 'Std devs',
    kind: 'figure',
    cell: ({ deviations }) =>
      element('span', { class: deviations < CLOSE && 'close' }, exactly(deviations, deviations.toFixed(2))),
  },
];

export function barriersOf({ results, book }: PricedBook): Child[] {
  const rows = results.flatMap((row, index) =>
    'error' in row ? [] : { ...row, name: String(row.id ?? `Trade ${index + 1}`) },
  );
  const near = rows.flatMap(({ nearestBarrier, name, readAs = '' }) => {
    const kind = /(?:one|no)-touch/.test(readAs) ? 'Touch' : nearestBarrier?.knock === 'in' ? 'KI' : 'KO';
    return nearestBarrier ? { ...nearestBarrier, name, kind } : [];
  });
  const since = dateOf(book.on?.previousMarkets).slice(0, 10);
  const period = since ? ` since ${formatDate(since)}` : '';
  // Without a date, a hit may be of any day.
  const hit = rows.filter(({ state, hit: date }) => (date ? date >= since : state.startsWith('knocked')));
  const ended = rows.filter(
    ({ state, paid }) => (state === 'expired' || state === 'called') && (paid?.at(-1)?.date ?? '') >= since,
  );
  const told = (title: string, some: typeof rows) =>
    some.length > 0 && notice(`${title}: ${listed(some.map(({ name }) => name))}.`);
  if (near.length + hit.length + ended.length === 0) return [];
  const rest = near.length > SHOWN ? `The nearest ${SHOWN} of ${formatCount(near.length)}. ` : '';
  return [
    near.length > 0 &&
      scroller(
        'Trades near a barrier',
        table(COLUMNS, near.sort((a, b) => a.deviations - b.deviations).slice(0, SHOWN)),
      ),
    near.length > 0 && note(`${rest}Standard deviations are of the spot, until the level is last watched.`),
    told(hit.every(({ hit: date }) => date) ? `Hit${period}` : 'Hit', hit),
    told(`Expired or called${period}`, ended),
  ];
}
