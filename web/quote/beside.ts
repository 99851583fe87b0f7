// The panel of the expiry, the forward and the comparisons.
import type { BatchResult } from '../../src/service/books/schemas.ts';
import { denominationOf } from '../desk.ts';
import { byId, element, exactly, fill, note, stat, withUnit } from '../dom.ts';
import { counted, formatDate } from '../format.ts';
import { Panel, type Priced } from '../panel.ts';
import { reasonOf } from '../wording.ts';
import { priceEach } from '../batch.ts';
import { type Comparison, comparisonsFor } from './comparisons.ts';
import { expiryOf } from './dates.ts';

function statOf({ key, name, figure }: Comparison, results: readonly BatchResult[], money?: string): HTMLElement {
  const failed = results.find((result) => 'error' in result);
  if (failed) {
    const errors = failed.error.errors.map(({ detail }) => ({ pointer: '', detail }));
    return stat(key, name, '–', reasonOf({ message: failed.error.detail, errors }));
  }
  const { value, text, note: remark, isMoney } = figure(results.filter((result) => 'price' in result));
  return stat(key, name, withUnit(exactly(value, text), isMoney && money), remark);
}

function expiryStat({ request }: Priced): HTMLElement {
  const { date, days } = expiryOf(request);
  const isDated = request.market.valuationDate !== undefined;
  const span = days < 0 ? `${counted(-days, 'day')} ago` : `${counted(days, 'day')}${isDated ? '' : ' from today'}`;
  return stat('expiry', 'Expiry', element('time', { datetime: date }, formatDate(date, true)), span);
}

export class BesidePanel extends Panel<BatchResult[][]> {
  private readonly figures = byId('comparisons', HTMLElement);

  constructor() {
    super('beside', 50);
  }

  protected async ask(priced: Priced, signal: AbortSignal): Promise<BatchResult[][]> {
    const comparisons = comparisonsFor(priced);
    const trades = [...new Set(comparisons.flatMap((each) => each.trades))];
    const results = trades.length > 0 ? await priceEach(trades, signal) : [];
    return comparisons.map((each) => each.trades.map((trade) => results[trades.indexOf(trade)]));
  }

  protected show(results: BatchResult[][], priced: Priced): void {
    const { money } = denominationOf(priced.request.market);
    const stats = comparisonsFor(priced).map((each, index) => statOf(each, results[index], money));
    fill(this.figures, element('dl', {}, expiryStat(priced), ...stats));
  }

  protected showNothing(reason: string): void {
    fill(this.figures, note(reason));
  }
}
