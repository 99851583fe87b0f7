// What the fit of a chain kept and left out, in words and in tables.
import type { CalibrationAnswer } from '../../src/api/calibration.ts';
import { groupByReason } from '../../src/sheets/chain/reasons.ts';
import { type Child, type Column, element, note, notice, scroller, table } from '../dom.ts';
import { counted, formatCount, formatExpiry, formatShare, formatShort, formatWithin } from '../format.ts';
import { reworded } from '../wording.ts';
import type { FileChain } from './chain.ts';

/** Of each reason. */
const MAX_LISTED = 200;

export const indexOfQuote = (pointer: string): number => Number(pointer.split('/')[3]);

type Smile = CalibrationAnswer['smiles'][number];

function expiryTable({ smiles, quotes }: CalibrationAnswer, read: FileChain, money: string | undefined): HTMLElement {
  const own = (smile: Smile) => quotes.filter(({ expiry }) => expiry === smile.expiry);
  const written = (smile: Smile) => read.quotes.at(indexOfQuote(own(smile).at(0)?.pointer ?? ''))?.expiry;
  const count = (smile: Smile, wanted: boolean) => own(smile).filter(({ inside }) => inside === wanted).length;
  const columns: Column<Smile>[] = [
    { heading: 'Expiry', kind: 'text', cell: (smile) => formatExpiry(written(smile) ?? smile.expiry) },
    { heading: 'Forward', unit: money, kind: 'figure', cell: ({ forward }) => formatWithin(forward, 0, 5) },
    { heading: 'ATM vol', kind: 'figure', cell: ({ atTheMoney }) => formatShare(atTheMoney, 1e-4) },
    { heading: 'Fitted', kind: 'figure', cell: (smile) => formatCount(own(smile).length) },
    {
      heading: 'In spread',
      kind: 'figure',
      cell: (smile) => (count(smile, true) + count(smile, false) > 0 ? formatCount(count(smile, true)) : '–'),
    },
  ];
  return scroller('The fit by expiry', table(columns, smiles));
}

function droppedLists({ dropped }: CalibrationAnswer, { quotes, places }: FileChain): HTMLElement[] {
  const groups = groupByReason(dropped).map(({ reason, pointers }) => ({
    reason,
    indices: pointers.map(indexOfQuote),
  }));
  const side = (price: number | undefined) => (price ? formatShort(price) : '–');
  const columns: Column<number>[] = [
    { heading: 'In the file', kind: 'text', cell: (at) => places[at] },
    { heading: 'Expiry', kind: 'text', cell: (at) => formatExpiry(quotes[at].expiry) },
    { heading: 'Option', kind: 'text', cell: (at) => `${formatShort(quotes[at].strike)} ${quotes[at].option}` },
    { heading: 'Bid', kind: 'figure', cell: (at) => side(quotes[at].bid ?? quotes[at].price) },
    { heading: 'Ask', kind: 'figure', cell: (at) => side(quotes[at].ask ?? quotes[at].price) },
  ];
  return groups.map(({ reason, indices }) =>
    element(
      'details',
      { class: 'dropped' },
      element('summary', {}, `${formatCount(indices.length)} left out. ${reworded(reason)}`),
      scroller(reason, table(columns, indices.slice(0, MAX_LISTED))),
      indices.length > MAX_LISTED && note(`And ${formatCount(indices.length - MAX_LISTED)} more.`),
    ),
  );
}

export function reportOn(answer: CalibrationAnswer, read: FileChain, money: string | undefined): Child[] {
  const { quotes, smiles, dropped, warnings, market } = answer;
  const rate = typeof market?.rate === 'number' ? `a rate of ${formatShort(100 * market.rate)}%` : 'the rates';
  const dividends = market?.dividends?.length ? counted(market.dividends.length, 'dividend') : 'no dividends';
  return [
    element(
      'p',
      {},
      `${counted(quotes.length, 'quote')} of ${counted(smiles.length, 'expiry', 'expiries')} are fitted, and ` +
        `${formatCount(dropped.length)} left out, with ${rate} and ${dividends}, as under Market.`,
    ),
    ...warnings.map(({ message }) => notice(reworded(message))),
    element(
      'div',
      { class: 'columns' },
      expiryTable(answer, read, money),
      element('div', { class: 'stack' }, ...droppedLists(answer, read)),
    ),
  ];
}
