import type { FieldError, RefusalKind } from '../src/input/refusal.ts';
import type { Attachments } from '../src/service/attachments.ts';

/** Calls for one thread to make in order. `names` and `inputs` run in parallel, which clones faster than pairs. */
export interface Message {
  readonly lane: number;
  readonly names: readonly string[];
  readonly inputs: readonly unknown[];
  /** The keys of the attachments that the calls need, and some of those. */
  readonly attached?: { readonly keys: readonly string[]; readonly given: Attachments };
}

/** An error loses its class between threads, so a failure travels as a value. */
export type Failure =
  | { readonly index: number; readonly kind: RefusalKind; readonly errors: readonly FieldError[] }
  | { readonly index: number; readonly kind: 'too-large'; readonly detail: string }
  | { readonly index: number; readonly kind: 'fault'; readonly error: unknown };

/** `outputs` is shorter than the message when the thread was told to stop. */
export interface Reply {
  readonly outputs: readonly unknown[];
  readonly failures: readonly Failure[];
  /** The keys of attachments without which the thread made no call. */
  readonly lacking?: readonly string[];
}
