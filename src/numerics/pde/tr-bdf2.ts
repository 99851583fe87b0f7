// The caller's side of the TR-BDF2 kernel, assembly/tr-bdf2.ts, which documents its exports.
import { Kernel } from '../kernel.ts';

interface TrBdf2Exports {
  setArrays(first: number, distance: number, spotNodes: number): void;
  prepare(): void;
  slideVariances(move: number): void;
  guessExercise(): void;
  setStep(duration: number, rate: number, carry: number, american: boolean): void;
  step(lowBoundary: number, highBoundary: number): void;
  steps(count: number, lowRise: number, highRise: number): void;
  stepByStages(lowBoundary: number, highBoundary: number, american: boolean): number;
  stepTransposed(duration: number, rate: number, carry: number, american: boolean): void;
  total(index: number): number;
}

const PADDED = { stage: 14, masses: 20, byVariance: 21 };

/** The arrays of one mesh in the kernel's memory. */
export interface TrBdf2Arrays {
  readonly exports: TrBdf2Exports;
  readonly values: Float64Array;
  readonly spots: Float64Array;
  readonly speeds: Float64Array;
  readonly variances: Float64Array;
  readonly obstacle: Float64Array;
  /** Another array, with its spare nodes. */
  padded(name: keyof typeof PADDED): Float64Array;
  /** Whether the kernel has the differences on `spots`. The caller sets it. */
  isPrepared: boolean;
}

const ARRAYS = 22;
/** The meshes that were used last keep their arrays, since daily fixings come back to each of them hundreds of times. */
const KEPT_MESHES = 4;

interface Slot extends TrBdf2Arrays {
  readonly mesh: object;
  readonly first: number;
  readonly stride: number;
}

let kernel: Kernel<TrBdf2Exports> | undefined;
let [slots, slotSize, nextSlot]: [Slot[], number, number] = [[], 0, 0];

function newSlot(mesh: object, spotNodes: number): Slot {
  kernel ??= new Kernel('tr-bdf2');
  const stride = (spotNodes + 7) & ~3;
  if (ARRAYS * stride > slotSize) {
    [slots, slotSize, nextSlot] = [[], 1.5 * ARRAYS * stride, 0];
    kernel.reserve(kernel.firstFree + KEPT_MESHES * slotSize);
  }
  const { exports, doubles, firstFree } = kernel;
  const first = firstFree + nextSlot * slotSize;
  const array = (index: number) => doubles.subarray(first + index * stride, first + index * stride + spotNodes);
  // Up to the differences, which must be 0 on the spare nodes.
  doubles.fill(0, first, first + 10 * stride).fill(-Infinity, first + 4 * stride, first + 5 * stride);
  const padded = (name: keyof typeof PADDED) =>
    doubles.subarray(first + PADDED[name] * stride, first + (PADDED[name] + 1) * stride);
  const slot = {
    exports,
    values: array(0),
    spots: array(1),
    speeds: array(2),
    variances: array(3),
    obstacle: array(4),
    padded,
    isPrepared: false,
    mesh,
    first,
    stride,
  };
  slots[nextSlot] = slot;
  nextSlot = (nextSlot + 1) % KEPT_MESHES;
  return slot;
}

/** Points the kernel at the arrays of a mesh, which last until those of another are asked for. */
export function trBdf2Arrays(mesh: object, spotNodes: number): TrBdf2Arrays {
  const slot = slots.find((each) => each.mesh === mesh) ?? newSlot(mesh, spotNodes);
  slot.exports.setArrays(8 * slot.first, 8 * slot.stride, spotNodes);
  return slot;
}
