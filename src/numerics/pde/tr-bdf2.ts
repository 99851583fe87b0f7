import { Kernel } from '../kernel.ts';

/** The exports of assembly/local.ts, which documents them. */
interface LocalExports {
  setArrays(first: number, distance: number, rows: number): void;
  prepare(): void;
  step(duration: number, rate: number, lowEdge: number, highEdge: number, american: boolean): number;
}

const ARRAYS = 19;
/** The first six are shared with the kernel; the sixth says where the holder exercises. */
const SHARED_ARRAYS = 6;

let kernel: Kernel<LocalExports> | undefined;

/** One grid in the kernel's memory, which lasts until the next is made. */
export function rowsOf(rows: number) {
  kernel ??= new Kernel('tr-bdf2');
  const { exports, firstFree } = kernel;
  const stride = (rows + 3) & ~1;
  const doubles = kernel.reserve(firstFree + ARRAYS * stride).fill(0, firstFree, firstFree + SHARED_ARRAYS * stride);
  const array = (index: number) => doubles.subarray(firstFree + index * stride, firstFree + index * stride + rows);
  doubles.fill(-Infinity, firstFree + 4 * stride, firstFree + 5 * stride);
  exports.setArrays(8 * firstFree, 8 * stride, rows);
  return { exports, values: array(0), spots: array(1), drifts: array(2), variances: array(3), obstacle: array(4) };
}
