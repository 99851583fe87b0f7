// How a note ends: the chance of a call on each date, and of a loss.
import type { PriceAnswer, Probabilities } from '../../src/api/answer.ts';
import { post } from '../api.ts';
import { byId, type Column, element, exactly, fill, note, scroller, stat, table } from '../dom.ts';
import { Draft } from '../draft.ts';
import { isNote } from '../form/scheduled.ts';
import { formatBound, formatShare, formatShort, formatWithin } from '../format.ts';
import { Panel, type Priced } from '../panel.ts';
import { dateInWords, yearsTo } from './dates.ts';

interface CallDate {
  readonly date: string;
  readonly level: string;
  readonly chance: number;
  readonly soFar: number;
  /** Its place among the call dates, from 1, by which the bound on `soFar` grows. */
  readonly count: number;
}

/** Nobody reads a chance to more than a tenth of a point. */
const FINEST = 1e-3;

function callDatesOf({ request }: Priced, { called }: Probabilities): CallDate[] {
  const { observations } = request.contract;
  let [soFar, count] = [0, 0];
  return (Array.isArray(observations) ? observations : []).flatMap(({ time, callLevel, issuerCall }, index) => {
    if ((callLevel === undefined && !issuerCall) || yearsTo(request, time) < 0) return [];
    const level = [callLevel !== undefined && formatShort(callLevel), issuerCall && 'issuer']
      .filter(Boolean)
      .join(' or ');
    const chance = called[index];
    return { date: dateInWords(request, time), level, chance, soFar: (soFar += chance), count: ++count };
  });
}

const chanceOf = (chance: number, error: number) => exactly(chance, formatShare(chance, Math.max(FINEST, error)));

function bar(fraction: number): HTMLElement {
  const node = element('span', { class: 'bar' });
  node.style.setProperty('--share', `${fraction}`);
  return node;
}

function columnsFor(dates: readonly CallDate[], error: number): Column<CallDate>[] {
  const largest = Math.max(FINEST, ...dates.map(({ chance }) => chance));
  return [
    { heading: 'Date', kind: 'text', cell: ({ date }) => date },
    { heading: 'Level', kind: 'figure', cell: ({ level }) => level },
    { heading: 'Called then', kind: 'figure', cell: ({ chance }) => chanceOf(chance, error) },
    { heading: '', kind: 'text', cell: ({ chance }) => bar(chance / largest) },
    { heading: 'By then', kind: 'figure', cell: ({ soFar, count }) => chanceOf(soFar, count * error) },
  ];
}

export class CallsPanel extends Panel<Probabilities | undefined> {
  private readonly output = byId('call-figures', HTMLElement);

  constructor() {
    super('calls', 150);
  }

  protected async ask({ request, answer }: Priced, signal: AbortSignal): Promise<Probabilities | undefined> {
    if (!isNote(new Draft(request))) return undefined;
    if (answer.probabilities) return answer.probabilities;
    const body = { contract: request.contract, market: request.market, greeks: [], probabilities: true };
    if (!this.output.hasChildNodes()) fill(this.output, note('Being worked out…'));
    return (await post<PriceAnswer>('v1/price', body, signal)).probabilities;
  }

  protected show(chances: Probabilities | undefined, priced: Priced): void {
    if (!chances) {
      fill(this.output);
      return;
    }
    const { uncalled, loss, expectedLife, errorEstimate: error } = chances;
    const dates = callDatesOf(priced, chances);
    const lifeError = Math.max(0.01, dates.length * error * yearsTo(priced.request, priced.request.contract.maturity));
    const life = formatWithin(expectedLife, lifeError, 3);
    const figures = element(
      'dl',
      {},
      stat('uncalled', 'Never called', chanceOf(uncalled, error)),
      stat('loss', 'Repays under par', chanceOf(loss, error)),
      stat('life', 'Expected life', exactly(expectedLife, `${life} ${life === '1' ? 'year' : 'years'}`)),
    );
    const list = dates.length > 0 && scroller('Chance of a call by date', table(columnsFor(dates, error), dates));
    const doubt =
      error > FINEST &&
      note(`Each chance is within ${formatBound(100 * error)} percentage points, and rounded to that.`);
    fill(this.output, figures, list, doubt);
  }

  /** Other contracts have no such panel, whether or not they have a price. */
  protected showNothing(reason: string): void {
    fill(this.output, this.output.hasChildNodes() && note(reason));
  }
}
