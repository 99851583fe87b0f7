import { meetsLowerFirst, missedFarLine, missesLine, staysInside } from './bridge.ts';
import type { Corridor } from './legs.ts';

/** A step of a path, or a part of one, as a Brownian bridge between one state's lines. It is set anew for each. */
export class Passage {
  /** How far inside the lower and the upper line it starts and ends. */
  overLower = 0.5;
  underUpper = 0.5;
  endOverLower = 0.5;
  endUnderUpper = 0.5;
  variance = 0.5;

  /** Times are in steps from the start of the leg, and `variance` is that of one step. */
  set(corridor: Corridor, variance: number, start: number, from: number, end: number, to: number): this {
    const { lower, upper, lowerRise, upperRise } = corridor;
    this.overLower = from - (lower + start * lowerRise);
    this.underUpper = upper + start * upperRise - from;
    this.endOverLower = to - (lower + end * lowerRise);
    this.endUnderUpper = upper + end * upperRise - to;
    this.variance = (end - start) * variance;
    return this;
  }

  /** The chance of no hit. */
  survival(): number {
    const { overLower, underUpper, endOverLower, endUnderUpper, variance } = this;
    if (underUpper === Infinity) return missesLine(overLower, endOverLower, variance);
    if (overLower === Infinity) return missesLine(underUpper, endUnderUpper, variance);
    const width = overLower + underUpper;
    const endWidth = endOverLower + endUnderUpper;
    return endWidth > 0 ? staysInside(overLower / width, endOverLower / endWidth, variance / (width * endWidth)) : 0;
  }

  /** The chance that the first hit is on the lower line, given that of any. */
  lowerFirst(anyHit: number): number {
    const { overLower, underUpper, endOverLower, endUnderUpper, variance } = this;
    if (underUpper === Infinity || overLower <= 0) return anyHit;
    if (overLower === Infinity || underUpper <= 0) return 0;
    const width = overLower + underUpper;
    const endWidth = Math.max(endOverLower + endUnderUpper, 1e-9 * width);
    return Math.min(anyHit, meetsLowerFirst(overLower / width, endOverLower / endWidth, variance / (width * endWidth)));
  }

  /** For a path that first meets one line after a share of the passage, the chance that it has missed the other. */
  missedOther(lower: boolean, share: number): number {
    const width = this.overLower + this.underUpper;
    if (width === Infinity) return 1;
    const widthThen = width + share * (this.endOverLower + this.endUnderUpper - width);
    return missedFarLine(
      (lower ? this.overLower : this.underUpper) / width,
      (share * this.variance) / (width * widthThen),
    );
  }
}
