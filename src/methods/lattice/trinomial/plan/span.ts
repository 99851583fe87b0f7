import type { Range } from '../../../../numerics/range.ts';

export interface MovingLevel {
  /** Its log spot at the start of the subinterval. */
  readonly at: number;
  readonly slope: number;
}

/** A level that a mesh must end on: a barrier, or the strike of an American digital, which acts as one. */
export interface MeshBarrier extends MovingLevel {
  readonly kind: 'lower' | 'upper' | 'strike';
}

/** The log spots that a mesh covers at the start of a subinterval. An open boundary moves with the other one. */
export interface MeshSpan extends Range {
  readonly lowSlope: number;
  readonly highSlope: number;
  readonly lowBarrier: MeshBarrier | undefined;
  readonly highBarrier: MeshBarrier | undefined;
}

/** The domain that a mesh has to cover, in coordinates that move at the given velocity. */
export type MovingDomain = (velocity: number) => Range;

/** The span of the domain between two barriers, ending on those that it reaches. Undefined if that is empty. */
export function spanOf(domainAt: MovingDomain, freeVelocity: number, below?: MeshBarrier, above?: MeshBarrier) {
  const lowBarrier = below && domainAt(below.slope).low < below.at ? below : undefined;
  const highBarrier = above && domainAt(above.slope).high > above.at ? above : undefined;
  const velocity = (lowBarrier ?? highBarrier)?.slope ?? freeVelocity;
  const needed = domainAt(velocity);
  const span: MeshSpan = {
    low: lowBarrier?.at ?? needed.low,
    high: highBarrier?.at ?? needed.high,
    lowSlope: velocity,
    highSlope: highBarrier?.slope ?? velocity,
    lowBarrier,
    highBarrier,
  };
  return span.low < span.high ? span : undefined;
}
