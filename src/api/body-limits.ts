export const MEBIBYTE = 2 ** 20;

/** In bytes. `single` is the default; a route that takes many trades sets another as its `bodyLimit`. */
export const BODY_LIMITS = {
  single: 2 * MEBIBYTE,
  calibration: 16 * MEBIBYTE,
  batch: 32 * MEBIBYTE,
  job: 128 * MEBIBYTE,
} as const;

/** Of objects and lists within one another. The deepest valid request, a batch inside a job, has 8 levels. */
export const MAX_NESTING = 16;

export const mebibytes = (bytes: number): string => `${bytes / MEBIBYTE} MiB`;
