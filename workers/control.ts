const ORDER = 0;
const CURRENT = 1;
const PROGRESS = 2;
// A cache line each, so that threads do not slow one another by writing their progress.
const LANE_BYTES = 64;
const FULL_PROGRESS = 2 ** 30;

export const ORDERS = { carryOn: 0, stopAfterCurrent: 1, cancel: 2 } as const;
export type Order = (typeof ORDERS)[keyof typeof ORDERS];

/** The shared memory through which the pool steers and watches a busy thread, which cannot read messages. */
export class Control {
  private readonly cells: Int32Array;

  static allocate(lanes: number): SharedArrayBuffer {
    return new SharedArrayBuffer(lanes * LANE_BYTES);
  }

  static lanesOf(memory: SharedArrayBuffer): Control[] {
    return Array.from({ length: memory.byteLength / LANE_BYTES }, (_, lane) => new Control(memory, lane));
  }

  private constructor(memory: SharedArrayBuffer, lane: number) {
    this.cells = new Int32Array(memory, lane * LANE_BYTES, 3);
  }

  reset(): void {
    this.order = ORDERS.carryOn;
    this.current = -1;
    this.progress = 0;
  }

  get order(): Order {
    return Atomics.load(this.cells, ORDER) as Order;
  }

  set order(order: Order) {
    Atomics.store(this.cells, ORDER, order);
  }

  /** Which of the message's calls is running; -1 before the first. */
  get current(): number {
    return Atomics.load(this.cells, CURRENT);
  }

  set current(index: number) {
    Atomics.store(this.cells, CURRENT, index);
  }

  /** The fraction of the current call that is done. */
  get progress(): number {
    return this.cells[PROGRESS] / FULL_PROGRESS;
  }

  set progress(fraction: number) {
    this.cells[PROGRESS] = Math.min(Math.max(fraction, 0), 1) * FULL_PROGRESS;
  }
}
