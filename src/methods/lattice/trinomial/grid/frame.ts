import type { Range } from '../../../../numerics/range.ts';

/** A line that a grid must end on: a barrier, or the strike of an American digital. */
export interface Wall {
  /** Its log spot at the start of the slab. */
  readonly at: number;
  readonly slope: number;
  readonly kind: 'lower' | 'upper' | 'strike';
}

/** The stretch of log spot that a grid covers at the start of a slab. An end without a wall moves with the other. */
export interface Frame extends Range {
  readonly lowSlope: number;
  readonly highSlope: number;
  readonly lowWall: Wall | undefined;
  readonly highWall: Wall | undefined;
}

/** What a grid has to cover, as seen from a frame that moves at the given velocity. */
export type Coverage = (velocity: number) => Range;

/** Covers what is needed between two walls, ending on those that are in reach. Undefined if nothing is needed. */
export function frameOf(coverage: Coverage, below: Wall | undefined, above: Wall | undefined, freeVelocity: number) {
  const lowWall = below && coverage(below.slope).low < below.at ? below : undefined;
  const highWall = above && coverage(above.slope).high > above.at ? above : undefined;
  const velocity = (lowWall ?? highWall)?.slope ?? freeVelocity;
  const needed = coverage(velocity);
  const frame: Frame = {
    low: lowWall?.at ?? needed.low,
    high: highWall?.at ?? needed.high,
    lowSlope: velocity,
    highSlope: highWall?.slope ?? velocity,
    lowWall,
    highWall,
  };
  return frame.low < frame.high ? frame : undefined;
}
