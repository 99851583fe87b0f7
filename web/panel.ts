import type { PriceAnswer } from '../src/api/answer.ts';
import type { PriceRequestInput } from '../src/api/request.ts';
import { byId } from './dom.ts';
import { Latest } from './latest.ts';
import { reasonOf } from './wording.ts';

export interface Priced {
  readonly request: PriceRequestInput;
  readonly answer: PriceAnswer;
}

/** Says something about the request that was last priced. It asks the service only while it is in view. */
export abstract class Panel<Answer> {
  protected readonly panel: HTMLElement;
  private readonly latest: Latest;
  private readonly delay: number;
  private priced: Priced | undefined;
  private stale = false;

  /** `delay` is in milliseconds: a dear panel waits longer for the typing to end. */
  constructor(id: string, delay: number) {
    this.panel = byId(id, HTMLElement);
    this.latest = new Latest(this.panel);
    this.delay = delay;
  }

  update(priced: Priced): void {
    this.priced = priced;
    this.refresh();
  }

  /** The request has changed, and is not priced yet. */
  expire(): void {
    this.priced = undefined;
    this.latest.expire();
  }

  /** The request has no price. */
  clear(): void {
    this.priced = undefined;
    this.latest.cancel();
    this.showNothing('Nothing to show until the request has a price.');
  }

  refresh(): void {
    this.stale = true;
    this.catchUp();
  }

  catchUp(): void {
    const { priced } = this;
    if (!priced || !this.stale || this.panel.hidden) return;
    this.stale = false;
    void this.latest.run({
      delay: this.delay,
      ask: (signal) => this.ask(priced, signal),
      show: (answer) => {
        this.show(answer, priced);
      },
      fail: (failure) => {
        this.showNothing(reasonOf(failure));
      },
    });
  }

  protected abstract ask(priced: Priced, signal: AbortSignal): Promise<Answer>;

  protected abstract show(answer: Answer, priced: Priced): void;

  protected abstract showNothing(reason: string): void;
}
