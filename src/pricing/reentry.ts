// The kernels' memory is shared, so a solve that starts inside another's progress callback would corrupt the outer one.
import type { Progress } from '../methods/method.ts';

let isReporting = false;

/** Throws inside a callback that this has guarded. That is a fault of the program, so it is no Refusal of one request. */
export function guardedProgress(progress: Progress | undefined): Progress {
  if (isReporting) {
    throw new Error(
      'Corridor cannot price or calibrate from inside a progress callback. Do so after the call returns.',
    );
  }
  return (fraction) => {
    isReporting = true;
    try {
      progress?.(fraction);
    } finally {
      isReporting = false;
    }
  };
}
