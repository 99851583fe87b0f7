import { EventEmitter } from 'node:events';
import type { Piscina } from 'piscina';
import { Refusal } from '../../input/refusal.ts';
import { ServiceError } from '../problem.ts';
import type { Call } from './call.ts';
import { type Control, ORDERS } from '../../../workers/control.ts';
import type { Failure, Message, Reply } from '../../../workers/messages.ts';
import { type Attachments, pick, SMALL_ATTACHMENT } from '../attachments.ts';

/** After this many milliseconds, the calls that share a message stop waiting for a slow one among them. */
const SHARING_PATIENCE = 25;
/** A quick call that has run for this many milliseconds was misjudged, and is not merely held up. */
const QUICK_PATIENCE = 250;
/** A thread that ignores a cancellation for this many milliseconds is killed. */
const CANCEL_PATIENCE = 1000;

export interface LaneOwner {
  readonly threads: Piscina;
  /** How many large attachments were sent. */
  readonly totals: { attachments: number };
  /** Takes back calls that have no answer through no fault of their own. */
  putBack(calls: readonly Call[]): void;
  threadLost(how: 'crashed' | 'killed'): void;
  freed(busyMilliseconds: number): void;
}

function errorOf(failure: Failure): unknown {
  if (failure.kind === 'fault') return failure.error;
  if (failure.kind === 'too-large') return new ServiceError(failure.kind, failure.detail);
  return new Refusal(failure.kind, failure.errors);
}

function crashOf(cause: unknown): ServiceError {
  const outOfMemory = (cause as { code?: string }).code === 'ERR_WORKER_OUT_OF_MEMORY';
  const detail = `The worker ${outOfMemory ? 'ran out of memory' : 'crashed'} on this request. No other was affected.`;
  return new ServiceError('internal', detail, { cause });
}

function attachmentsOf(calls: readonly Call[]): Attachments | undefined {
  if (!calls.some(({ attachments }) => attachments)) return undefined;
  return Object.fromEntries(calls.flatMap(({ attachments = {} }) => Object.entries(attachments)));
}

/** The right to one thread, and the message that it is working on. */
export class Lane {
  work: 'none' | 'quick' | 'long' = 'none';
  /** By their place in the message; undefined once answered, aborted or put back. */
  private calls: (Call | undefined)[] = [];
  private sentAs: 'quick' | 'long' = 'long';
  private sentAt = 0;
  private cancelledAt = Infinity;
  /** Piscina kills the thread when this emits `abort`. */
  private readonly killSwitch = new EventEmitter();

  constructor(
    private readonly index: number,
    private readonly control: Control,
    private readonly owner: LaneOwner,
  ) {}

  async send(calls: Call[], work: 'quick' | 'long'): Promise<void> {
    this.work = this.sentAs = work;
    this.calls = calls;
    this.sentAt = performance.now();
    this.cancelledAt = Infinity;
    this.control.reset();
    const names = calls.map(({ name }) => name);
    const message: Message = { lane: this.index, names, inputs: calls.map(({ input }) => input) };
    try {
      const attachments = attachmentsOf(calls);
      this.answer(await (attachments ? this.runAttached(message, attachments) : this.run(message)));
    } catch (error) {
      this.blame(error);
    }
    this.killSwitch.removeAllListeners();
    this.owner.putBack(this.release());
    this.work = 'none';
    this.owner.freed(performance.now() - this.sentAt);
  }

  /** Forgets a call if it is here, and stops the thread when nobody waits for it any more. */
  drop(call: Call): boolean {
    const index = this.calls.indexOf(call);
    if (index < 0) return false;
    this.calls[index] = undefined;
    this.cancelIfUnwanted();
    return true;
  }

  /** Gives up every call but the one at `keep`. */
  release(keep = -1): Call[] {
    const released = this.calls.filter((call, index): call is Call => call !== undefined && index !== keep);
    this.calls = this.calls.map((call, index) => (index === keep ? call : undefined));
    return released;
  }

  /** Called regularly while the lane is busy. */
  watch(now: number): void {
    const { current, progress } = this.control;
    // A thread that has not begun may still be loading, when it must not be killed, and will obey before it begins.
    if (current < 0) return;
    if (now - this.cancelledAt > CANCEL_PATIENCE) this.killSwitch.emit('abort');
    this.calls[current]?.onProgress?.(progress);
    if (this.work !== 'quick' && this.calls.length === 1) return;
    if (now - this.sentAt < SHARING_PATIENCE || this.cancelledAt <= now) return;
    // The answers already found are stuck in the thread, but tasks are pure, so another can find them again.
    this.control.order = ORDERS.stopAfterCurrent;
    this.work = 'long';
    this.owner.putBack(this.release(current));
    this.cancelIfUnwanted();
  }

  /** Stops a misjudged quick call, and sends it to wait with the long work that it has turned out to be. */
  evict(now: number): void {
    const elapsed = now - this.sentAt;
    if (this.sentAs !== 'quick' || this.work !== 'long' || elapsed < QUICK_PATIENCE) return;
    const calls = this.release();
    if (calls.length === 0) return;
    for (const call of calls) call.cost = 1000 * elapsed;
    this.owner.putBack(calls);
    this.cancelIfUnwanted();
  }

  private run(message: Message): Promise<Reply> {
    return this.owner.threads.run(message, { signal: this.killSwitch }) as Promise<Reply>;
  }

  /** Only a thread knows what it holds, so it is sent a large attachment once it has said that it lacks it. */
  private async runAttached(message: Message, attachments: Attachments): Promise<Reply> {
    const keys = Object.keys(attachments);
    const sent = keys.filter((key) => attachments[key].length <= SMALL_ATTACHMENT);
    for (;;) {
      const reply = await this.run({ ...message, attached: { keys, given: pick(attachments, sent) } });
      if (!reply.lacking) return reply;
      this.killSwitch.removeAllListeners();
      sent.push(...reply.lacking);
      this.owner.totals.attachments += reply.lacking.length;
    }
  }

  private cancelIfUnwanted(): void {
    if (this.calls.some((call) => call !== undefined)) return;
    this.control.order = ORDERS.cancel;
    this.cancelledAt = performance.now();
  }

  private take(index: number): Call | undefined {
    const call = this.calls[index];
    this.calls[index] = undefined;
    return call;
  }

  private answer({ outputs, failures }: Reply): void {
    for (const failure of failures) {
      this.take(failure.index)?.reject(errorOf(failure));
    }
    outputs.forEach((output, index) => this.take(index)?.resolve(output));
  }

  /** Only the call that was running fails. If none was, all do, since sending them again could go on for ever. */
  private blame(error: unknown): void {
    this.owner.threadLost((error as Error).name === 'AbortError' ? 'killed' : 'crashed');
    const { current } = this.control;
    for (const call of current < 0 ? this.release() : [this.take(current)]) call?.reject(crashOf(error));
  }
}
