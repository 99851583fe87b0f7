// The caller's side of the TR-BDF2 kernel, assembly/tr-bdf2.ts, which documents its exports.
import { Kernel } from '../kernel.ts';

interface TrBdf2Exports {
  setArrays(first: number, distance: number, spotNodes: number): void;
  prepare(): void;
  step(duration: number, rate: number, lowBoundary: number, highBoundary: number, american: boolean): number;
}

const ARRAYS = 19;
/** The first six are shared with the kernel; the sixth says where the holder exercises. */
const SHARED_ARRAYS = 6;

let kernel: Kernel<TrBdf2Exports> | undefined;

/** One grid in the kernel's memory, which lasts until the next is made. */
export function trBdf2Arrays(spotNodes: number) {
  kernel ??= new Kernel('tr-bdf2');
  const { exports, firstFree } = kernel;
  const stride = (spotNodes + 3) & ~1;
  const doubles = kernel.reserve(firstFree + ARRAYS * stride).fill(0, firstFree, firstFree + SHARED_ARRAYS * stride);
  const array = (index: number) => doubles.subarray(firstFree + index * stride, firstFree + index * stride + spotNodes);
  doubles.fill(-Infinity, firstFree + 4 * stride, firstFree + 5 * stride);
  exports.setArrays(8 * firstFree, 8 * stride, spotNodes);
  return { exports, values: array(0), spots: array(1), drifts: array(2), variances: array(3), obstacle: array(4) };
}
