// When a trade began, when it expires to the minute, and whether it has ended.
import { offsetOf, readCut } from '../cells/cuts.ts';
import type { Ending } from '../cells/keywords.ts';
import { quoted } from '../text.ts';
import { isDate } from './observation-dates.ts';
import type { CellTime, RowTerms } from './row-terms.ts';

const dayIn = (time: unknown): string | undefined =>
  typeof time === 'string' && isDate(time) ? time.slice(0, 10) : undefined;

const todayOf = (terms: RowTerms): string | undefined => dayIn(terms.values('market').valuationDate);

/** A trade date stands for the start only beside a history. Without one, it moves no tenor and no fixing. */
export function startOf(terms: RowTerms, hasHistory: boolean): string | undefined {
  const { startDate, tradeDate } = terms.values('position');
  const unread = terms.unread.get('tradeDate');
  if (hasHistory && unread && startDate === undefined) terms.reject('tradeDate', unread);
  return dayIn(startDate ?? (hasHistory ? tradeDate : undefined));
}

/** The time of day counts where the valuation date has one. Otherwise time is in whole days. */
export function atCut(terms: RowTerms, maturity: CellTime | undefined): CellTime | undefined {
  const { expiryTime = '', cut = '' } = terms.values('contract') as Partial<Record<string, string>>;
  const ownZone = /T.*?(Z|[+-]\d\d:\d\d)$/.exec(String(terms.values('market').valuationDate))?.[1];
  const text = `${expiryTime} ${cut}`.trim();
  if (text === '' || !ownZone || !isDate(maturity) || maturity.length > 10) return maturity;
  const found = readCut(text);
  if (found) return `${maturity}T${found.time}:00${found.zone ? offsetOf(found.zone, maturity) : ownZone}`;
  const detail = `${quoted(text)} is not a time such as 10:00 NY, nor the cut of New York, Tokyo or the ECB.`;
  terms.reject(expiryTime ? 'expiryTime' : 'cut', detail);
  return maturity;
}

/** A barrier with the date of its hit has been touched. */
export function readHitDates(terms: RowTerms): void {
  for (const part of ['barrier', 'knockIn', 'knockOut'] as const) {
    const cells = terms.values(part);
    const [day, today] = [dayIn(cells.hitDate), todayOf(terms)];
    if (day === undefined) continue;
    const name = part === 'barrier' ? 'hitDate' : `${part}HitDate`;
    if (today !== undefined && day > today) terms.reject(name, 'This is after the valuation date.');
    if (cells.touched === 'false') terms.reject(name, 'Another cell says that the barrier has not been hit.');
    cells.touched ??= 'true';
    delete cells.hitDate;
    const heading = terms.headings.get(name);
    const state = part === 'barrier' ? 'touched' : `${part}Touched`;
    if (heading && !terms.headings.has(state)) terms.headings.set(state, heading);
  }
}

/** How a trade that is worth nothing has ended. One that ran its course on a history is replayed, for what it paid. */
export function endingOf(terms: RowTerms, isReplayed: boolean): Ending | undefined {
  const { ending } = terms;
  if (ending !== 'expired' && ending !== 'exercised') return ending;
  const { maturity, paymentDate } = terms.values('contract');
  const [expiry, payment, today = '9'] = [dayIn(maturity), dayIn(paymentDate), todayOf(terms)];
  const isPast = expiry !== undefined && expiry <= today;
  if (isReplayed && isPast) return undefined;
  if (ending === 'expired' && expiry !== undefined && !isPast)
    terms.reject('touched', `This says expired, but the trade runs until ${expiry}.`);
  else if (isPast && payment !== undefined && payment > today)
    terms.reject(
      'paymentDate',
      "This is still to come. What it pays needs the trade's start and a market with history.",
    );
  else return ending;
  return undefined;
}
