import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

// Node has this global, but TypeScript declares it only together with the DOM.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: { memory: KernelMemory } };
};

interface KernelMemory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}

const PAGE_BYTES = 65_536;

/** A compiled file of an `assembly/` folder, with its memory seen as one array of doubles that the caller lays out. */
export class Kernel<Exports> {
  readonly exports: Exports;
  /** The first index of `doubles` past the module's own constants; a multiple of two, so aligned for SIMD. */
  readonly firstFree: number;
  /** All of the memory. Index i is at address 8i. `reserve` may replace it, which empties the old view. */
  doubles: Float64Array;
  private readonly memory: KernelMemory;

  constructor(name: string) {
    const bytes = readFileSync(createRequire(import.meta.url).resolve(`#kernels/${name}`));
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes));
    this.exports = exports as Exports;
    this.memory = exports.memory;
    this.doubles = new Float64Array(this.memory.buffer);
    this.firstFree = this.doubles.length;
  }

  /** Makes indices below `end` usable, keeping their contents. */
  reserve(end: number): Float64Array {
    if (end > this.doubles.length) {
      this.memory.grow(Math.ceil((8 * (end - this.doubles.length)) / PAGE_BYTES));
      this.doubles = new Float64Array(this.memory.buffer);
    }
    return this.doubles;
  }
}
