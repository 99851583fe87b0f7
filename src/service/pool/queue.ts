import type { Call, Priority } from './call.ts';

/** Quotes of up to this many microseconds never wait behind longer work. */
const QUICK_COST = 20_000;
/** Sharing saves about 100 µs a call, so a message that is worth more than this gains little and delays its first. */
const SHARED_COST = 1000;
const MAX_SHARED = 64;

/** In order of urgency. */
export const RANKS = ['quick', 'quote', 'bulk', 'job'] as const;
export type Rank = (typeof RANKS)[number];

export const rankOf = (priority: Priority, cost: number): Rank =>
  priority === 'quote' && cost <= QUICK_COST ? 'quick' : priority;

/** The calls of one rank that wait for a thread, oldest first. */
export class Queue {
  /** Microseconds of accepted work that is not in `calls` yet. */
  promised = 0;
  private readonly calls: Call[] = [];
  private cost = 0;

  get length(): number {
    return this.calls.length;
  }

  /** In microseconds. */
  get backlog(): number {
    return this.cost + this.promised;
  }

  push(call: Call): void {
    this.calls.push(call);
    this.cost += call.cost;
  }

  putBack(call: Call): void {
    this.calls.unshift(call);
    this.cost += call.cost;
  }

  remove(call: Call): boolean {
    const index = this.calls.indexOf(call);
    if (index >= 0) this.cut(index, 1);
    return index >= 0;
  }

  /** The oldest calls: all of them by default. */
  take(count = this.calls.length): Call[] {
    return this.cut(0, count);
  }

  /** The oldest call, with as many after it as are worth sharing its message. */
  takeShared(): Call[] {
    const max = Math.min(this.calls.length, MAX_SHARED);
    let count = 1;
    let cost = this.calls[0].cost;
    while (count < max && (cost += this.calls[count].cost) <= SHARED_COST) count++;
    return this.cut(0, count);
  }

  private cut(from: number, count: number): Call[] {
    const taken = this.calls.splice(from, count);
    this.cost = this.calls.length === 0 ? 0 : taken.reduce((left, { cost }) => left - cost, this.cost);
    return taken;
  }
}
