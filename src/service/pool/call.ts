import type { Progress } from '../../methods/method.ts';
import type { WorkItem } from '../../pricing/work-items.ts';
import type { Attachments } from '../attachments.ts';

/**
 * `quote`: a caller waits for one price. `bulk`: a caller waits for many pieces. `job`: nobody waits, and the queue
 * never refuses it, so its sender must bound it.
 */
export type Priority = 'quote' | 'bulk' | 'job';

/** The part of an AbortSignal that the pool uses. */
export interface Signal {
  readonly aborted: boolean;
  readonly reason: unknown;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
}

export interface RunOptions {
  /** `quote` by default. */
  readonly priority?: Priority;
  /** Rejects the run with its reason, at once, and frees the thread. */
  readonly signal?: Signal;
  /** Told the fraction of the work that is done, about 40 times a second. It must not throw. */
  readonly onProgress?: Progress;
}

export interface CallInput<Input> extends WorkItem<Input> {
  /** The task gets them beside its input. Each is sent only to a thread that lacks it. */
  readonly attachments?: Attachments | undefined;
}

/** One run of a task, from the queue to its answer. */
export interface Call extends CallInput<unknown> {
  readonly name: string;
  /** Raised when the call proves much slower than expected. */
  cost: number;
  readonly priority: Priority;
  readonly onProgress: Progress | undefined;
  readonly resolve: (output: unknown) => void;
  readonly reject: (reason: unknown) => void;
}
