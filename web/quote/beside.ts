// The panel of comparisons.
import type { BatchResult } from '../../src/service/books/schemas.ts';
import { post } from '../api.ts';
import { desk } from '../desk.ts';
import { byId, element, exactly, fill, note, stat } from '../dom.ts';
import { Panel, type Priced } from '../panel.ts';
import { reasonOf } from '../wording.ts';
import { type Comparison, comparisonsFor } from './comparisons.ts';

function statOf({ key, name, figure }: Comparison, results: readonly BatchResult[]): HTMLElement {
  const failed = results.find((result) => 'error' in result);
  if (failed) {
    const errors = failed.error.errors.map(({ detail }) => ({ pointer: '', detail }));
    return stat(key, name, '–', reasonOf({ message: failed.error.detail, errors }));
  }
  const { value, text, note: remark } = figure(results.filter((result) => 'price' in result));
  return stat(key, name, exactly(value, text), remark);
}

export class BesidePanel extends Panel<HTMLElement[]> {
  private readonly figures = byId('comparisons', HTMLElement);

  constructor() {
    super('beside', 50);
  }

  protected async ask(priced: Priced, signal: AbortSignal): Promise<HTMLElement[]> {
    const comparisons = comparisonsFor(priced, desk.product);
    if (comparisons.length === 0) return [];
    const { market } = priced.request;
    const contracts = [...new Set(comparisons.flatMap((each) => each.contracts))];
    const requests = contracts.map((contract) => ({ contract, market, greeks: [] }));
    const { results } = await post<{ results: BatchResult[] }>('v1/price/batch', { requests }, signal);
    return comparisons.map((each) =>
      statOf(
        each,
        each.contracts.map((contract) => results[contracts.indexOf(contract)]),
      ),
    );
  }

  protected show(stats: HTMLElement[]): void {
    fill(this.figures, stats.length > 0 ? element('dl', {}, ...stats) : note('There is no barrier.'));
  }

  protected showNothing(reason: string): void {
    fill(this.figures, note(reason));
  }
}
