import { type Failure, failureOf } from './api.ts';

export const pause = (milliseconds: number) => new Promise((resolve) => setTimeout(resolve, milliseconds));

interface Errand<Answer> {
  /** Milliseconds to wait first, in case the user types on. */
  readonly delay: number;
  readonly ask: (signal: AbortSignal) => Promise<Answer>;
  readonly show: (answer: Answer) => void;
  readonly fail: (failure: Failure) => void;
}

/** Fills one panel from the API. A new errand aborts the one before, whose answer is then never shown. */
export class Latest {
  private readonly panel: HTMLElement;
  private controller = new AbortController();

  constructor(panel: HTMLElement) {
    this.panel = panel;
  }

  cancel(): void {
    this.controller.abort();
    this.panel.ariaBusy = 'false';
  }

  /** Drops what is on its way, and marks what the panel shows as out of date. */
  expire(): void {
    this.cancel();
    this.panel.ariaBusy = 'true';
  }

  async run<Answer>({ delay, ask, show, fail }: Errand<Answer>): Promise<void> {
    this.expire();
    this.controller = new AbortController();
    const { signal } = this.controller;
    try {
      await pause(delay);
      signal.throwIfAborted();
      const answer = await ask(signal);
      signal.throwIfAborted();
      show(answer);
    } catch (error) {
      if (signal.aborted) return;
      fail(failureOf(error));
    }
    this.panel.ariaBusy = 'false';
  }
}
