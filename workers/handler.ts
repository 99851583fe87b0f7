import { workerData } from 'node:worker_threads';
import { Refusal } from '../src/input/refusal.ts';
import type { Progress } from '../src/methods/method.ts';
import { ServiceError } from '../src/service/problem.ts';
import { Control, ORDERS } from './control.ts';
import type { Failure, Message, Reply } from './messages.ts';
import { type Attachments, RecentAttachments } from '../src/service/attachments.ts';

/** Pure and synchronous, so that the pool may run it again. Its input and output must survive structuredClone. */
export type WorkerTask = (input: never, progress: Progress, attachments: Attachments) => unknown;

/** Thrown by `progress` to unwind a task. A task that catches errors must let this one through. */
export class Cancelled extends Error {}

/** Of JSON, which takes up to four times as much again once it is parsed. */
const HELD_BYTES = 8 * 2 ** 20;
const NONE: Attachments = {};

function failureOf(index: number, error: unknown): Failure {
  if (error instanceof ServiceError && error.code === 'too-large')
    return { index, kind: error.code, detail: error.message };
  return error instanceof Refusal ? { index, kind: error.kind, errors: error.errors } : { index, kind: 'fault', error };
}

/** The function that piscina calls with each message. */
export function handlerFor(tasks: Readonly<Record<string, WorkerTask>>): (message: Message) => Reply {
  const controls = Control.lanesOf(workerData as SharedArrayBuffer);
  const recent = new RecentAttachments(HELD_BYTES);
  return ({ lane, names, inputs, attached }) => {
    const lacking = attached && recent.lacking(attached.keys, attached.given);
    if (lacking?.length) return { outputs: [], failures: [], lacking };
    const attachments = attached ? recent.use(attached.keys, attached.given) : NONE;
    const control = controls[lane];
    const progress: Progress = (fraction) => {
      if (control.order === ORDERS.cancel) throw new Cancelled();
      control.progress = fraction;
    };
    const outputs: unknown[] = [];
    const failures: Failure[] = [];
    for (let index = 0; index < names.length && control.order === ORDERS.carryOn; index++) {
      control.progress = 0;
      control.current = index;
      try {
        outputs.push(tasks[names[index]](inputs[index] as never, progress, attachments));
      } catch (error) {
        if (error instanceof Cancelled) break;
        outputs.push(undefined);
        failures.push(failureOf(index, error));
      }
    }
    return { outputs, failures };
  };
}
