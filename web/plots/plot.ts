import type { PriceRequestInput } from '../../src/contract/schemas/request.ts';
import { byId } from '../dom.ts';
import { Latest } from '../latest.ts';
import { Chart } from './chart.ts';

/** A panel that plots something about the request that was last priced. */
export abstract class Plot<Answer> {
  protected readonly panel: HTMLElement;
  protected readonly chart: Chart;
  private readonly latest: Latest;
  private readonly delay: number;
  private request: PriceRequestInput | undefined;

  /** `delay` is in milliseconds: a dear plot waits longer for the typing to end. */
  constructor(id: string, delay: number) {
    this.panel = byId(id, HTMLElement);
    this.chart = new Chart(this.panel);
    this.latest = new Latest(this.panel);
    this.delay = delay;
  }

  update(request: PriceRequestInput): void {
    this.request = request;
    void this.latest.run({
      delay: this.delay,
      ask: (signal) => this.ask(request, signal),
      show: (answer) => {
        this.show(answer, request);
      },
      fail: ({ message }) => {
        this.showNothing(message);
      },
    });
  }

  /** The request has changed, and is not priced yet. */
  expire(): void {
    this.request = undefined;
    this.latest.expire();
  }

  /** The request has no price. */
  clear(): void {
    this.request = undefined;
    this.latest.cancel();
    this.showNothing('Nothing to plot until the request has a price.');
  }

  protected refresh(): void {
    if (this.request) this.update(this.request);
  }

  protected showNothing(reason: string): void {
    this.chart.clear(reason);
  }

  protected abstract ask(request: PriceRequestInput, signal: AbortSignal): Promise<Answer>;

  protected abstract show(answer: Answer, request: PriceRequestInput): void;
}
