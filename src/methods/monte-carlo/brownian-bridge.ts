import { meetsLowerFirst, missedFarBarrier, missesBarrier, staysInside } from './hitting.ts';
import type { Corridor } from './periods.ts';

/**
 * A step of a path, or a part of one, as a Brownian bridge between one state's barriers. It is reused by `set`.
 * Here and in the other per-path classes, fields start as numbers: V8 boxes each write to one that starts undefined.
 */
export class BrownianBridge {
  /** How far inside the lower and the upper barrier it starts and ends. */
  overLower = 0;
  underUpper = 0;
  endOverLower = 0;
  endUnderUpper = 0;
  variance = 0;

  /** Times are in steps from the start of the period, and `variance` is that of one step. */
  set(corridor: Corridor, variance: number, start: number, from: number, end: number, to: number): this {
    const { lower, upper, lowerRise, upperRise } = corridor;
    this.overLower = from - (lower + start * lowerRise);
    this.underUpper = upper + start * upperRise - from;
    this.endOverLower = to - (lower + end * lowerRise);
    this.endUnderUpper = upper + end * upperRise - to;
    this.variance = (end - start) * variance;
    return this;
  }

  /** The probability of no hit. */
  survival(): number {
    const { overLower, underUpper, endOverLower, endUnderUpper, variance } = this;
    if (underUpper === Infinity) return missesBarrier(overLower, endOverLower, variance);
    if (overLower === Infinity) return missesBarrier(underUpper, endUnderUpper, variance);
    const width = overLower + underUpper;
    const endWidth = endOverLower + endUnderUpper;
    return endWidth > 0 ? staysInside(overLower / width, endOverLower / endWidth, variance / (width * endWidth)) : 0;
  }

  /** The probability that the first hit is on the lower barrier, given that of any. */
  lowerFirst(anyHit: number): number {
    const { overLower, underUpper, endOverLower, endUnderUpper, variance } = this;
    if (underUpper === Infinity || overLower <= 0) return anyHit;
    if (overLower === Infinity || underUpper <= 0) return 0;
    const width = overLower + underUpper;
    const endWidth = Math.max(endOverLower + endUnderUpper, 1e-9 * width);
    return Math.min(anyHit, meetsLowerFirst(overLower / width, endOverLower / endWidth, variance / (width * endWidth)));
  }

  /** Given a first hit on one barrier at a fraction of the bridge, the probability of having missed the other. */
  missedOther(lower: boolean, fraction: number): number {
    const width = this.overLower + this.underUpper;
    if (width === Infinity) return 1;
    const widthThen = width + fraction * (this.endOverLower + this.endUnderUpper - width);
    const start = (lower ? this.overLower : this.underUpper) / width;
    return missedFarBarrier(start, (fraction * this.variance) / (width * widthThen));
  }
}
