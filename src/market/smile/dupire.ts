// The caller's side of the kernel for local variance, assembly/dupire.ts, which documents its exports.
import { Kernel } from '../../numerics/kernel.ts';
import type { ForwardParts } from './affine-dividends.ts';
import type { Bracket } from './interpolation.ts';
import type { Smile } from './smile.ts';

interface DupireExports {
  setArrays(first: number, distance: number, points: number): void;
  fromLogSpots(logScale: number): void;
  fromSpots(floor: number, scale: number): void;
  scaleByFractions(): void;
  fillSpline(smile: number, table: number, bytes: number): void;
  fillSvi(smile: number, table: number): void;
  clearEarlier(): void;
  lowerEarlier(level: number): void;
  dupire(...terms: [number, number, number, number, number, number, number, number]): number;
}

/** Total variance that falls by less than this fraction a year is level. */
const LEVEL = 1e-12;
const ARRAYS = 11;
/** Room for the table of one smile, which is ample for the pieces of four anchors' splines. */
const TABLE_DOUBLES = 4096;

/** One for each thread. Each use ends before the next begins. */
class DupireKernel {
  private readonly kernel = new Kernel<DupireExports>('dupire');
  /** The smiles whose tables are in the kernel's memory. */
  private readonly loaded: (Smile | undefined)[] = [];
  private readonly first = this.kernel.firstFree + 2 * TABLE_DOUBLES;
  private stride = 0;
  /** By their number of points. */
  private views = new Map<number, { ks: Float64Array; variances: Float64Array }>();

  /** Starts on some rising logs of X. Gives them, and where their variances will be. */
  open(points: Float64Array): { ks: Float64Array; variances: Float64Array } {
    const { kernel, first } = this;
    const count = points.length;
    if (count >= this.stride) {
      this.stride = 2 * count + 2;
      const end = first + ARRAYS * this.stride;
      kernel.reserve(end).fill(0, first, end);
      this.views = new Map();
    }
    let views = this.views.get(count);
    if (!views) {
      const [ks, variances] = [first, first + this.stride].map((at) => kernel.doubles.subarray(at, at + count));
      this.views.set(count, (views = { ks, variances }));
    }
    views.ks.set(points);
    kernel.exports.setArrays(8 * first, 8 * this.stride, count);
    return views;
  }

  /** The same on spots, which are worked out only if they are needed and not given. */
  openOnSpots({ scale, floor }: ForwardParts, logSpots: Float64Array, spots?: Float64Array) {
    const views = this.open(floor === 0 ? logSpots : (spots ?? logSpots.map(Math.exp)));
    if (floor === 0) this.kernel.exports.fromLogSpots(Math.log(scale));
    else this.kernel.exports.fromSpots(floor, scale);
    return views;
  }

  /** Without a least density an arbitrage gives NaN. Gives whether there is one. */
  fillVariances({ earlier, later, blend, rate }: Bracket, minDensity: number): boolean {
    const { exports } = this.kernel;
    this.fill(1, later);
    if (earlier === undefined) exports.clearEarlier();
    else if (typeof earlier === 'number') exports.lowerEarlier(earlier);
    else this.fill(0, earlier);
    const { fraction, lead, leadSlope, growth, softness } = blend;
    return exports.dupire(fraction, lead, leadSlope, growth, softness, rate, minDensity, LEVEL) !== 0;
  }

  private fill(slot: number, smile: Smile): void {
    const { exports, firstFree, doubles } = this.kernel;
    const table = smile.table();
    const at = firstFree + slot * TABLE_DOUBLES;
    if (this.loaded[slot] !== smile) doubles.set(table, at);
    this.loaded[slot] = smile;
    if (smile.kind === 'svi') exports.fillSvi(slot, 8 * at);
    else exports.fillSpline(slot, 8 * at, table.byteLength);
  }

  /** Takes the variances of X to those of the spot, after `openOnSpots` above a floor. */
  scaleToSpot(): void {
    this.kernel.exports.scaleByFractions();
  }
}

let kernel: DupireKernel | undefined;

export const dupireKernel = (): DupireKernel => (kernel ??= new DupireKernel());
