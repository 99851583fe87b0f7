const MEBIBYTE = 2 ** 20;

/** In bytes. `single` is the default; a route that takes many trades sets another as its `bodyLimit`. */
export const BODY_LIMITS = {
  single: 2 * MEBIBYTE,
  batch: 32 * MEBIBYTE,
  job: 128 * MEBIBYTE,
} as const;

/** Of objects and lists within one another. The deepest valid request, a batch inside a job, has 8 levels. */
export const DEEPEST_NESTING = 16;

/** A 118 MB job peaked at 1.1 GB: about 200 MB for the service at rest, and 8 bytes for each of the body. */
const RESTING_MEGABYTES = 200;
const MEMORY_A_BYTE = 8;

/** The bytes that large bodies may add up to while they are read or worked on. A quarter of memory is left to jobs. */
export function bodyBudget(memoryMegabytes = Infinity): number {
  const fitting = Math.floor((0.75 * memoryMegabytes - RESTING_MEGABYTES) / MEMORY_A_BYTE) * MEBIBYTE;
  return Math.max(BODY_LIMITS.single, Math.min(fitting, 2 * BODY_LIMITS.job));
}

export const mebibytes = (bytes: number): string => `${bytes / MEBIBYTE} MiB`;
