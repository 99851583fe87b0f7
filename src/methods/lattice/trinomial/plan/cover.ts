// Where a subinterval's meshes lie, which is the same at every density and under every bump.
import { type TrinomialSubinterval, barriersAt } from './subintervals.ts';
import { type MovingDomain, type MeshSpan, spanOf, type MeshBarrier } from './span.ts';

export interface SubintervalCover {
  readonly subinterval: TrinomialSubinterval;
  /** Given where the strike acts as a barrier. */
  readonly strike: MeshBarrier | undefined;
  /** Together they cover the subinterval's domain. */
  readonly spans: readonly MeshSpan[];
  /** The length scale that those spans can afford, and the one that is needed. Refined meshes bridge the two. */
  readonly coarse: number;
  readonly fine: number;
}

/** A domain wider than this many length scales gets a coarse mesh with local refinement, to bound the node count. */
const MAX_LENGTH_SCALES_WIDE = 1500;

/** The spans that cover a domain: one, or one on either side of a strike that acts as a barrier. */
export function spansOf(subinterval: TrinomialSubinterval, domainAt: MovingDomain, strike?: MeshBarrier): MeshSpan[] {
  const { interval, from, freeVelocity } = subinterval;
  const { lower, upper } = barriersAt(interval, from);
  const sides = [];
  if (!strike || domainAt(0).low < strike.at) sides.push(spanOf(domainAt, freeVelocity, lower, strike ?? upper));
  if (strike && domainAt(0).high > strike.at) sides.push(spanOf(domainAt, freeVelocity, strike, upper));
  return sides.filter((span) => span !== undefined);
}

export function coverOf(subinterval: TrinomialSubinterval, strike: MeshBarrier | undefined): SubintervalCover {
  const { interval, from, to, domain, lengthScale, coarsest } = subinterval;
  const spans = spansOf(subinterval, (velocity) => domain.swept(interval, to - from, velocity), strike);
  const width = spans.reduce((sum, { low, high }) => sum + high - low, 0);
  const fine = Math.min(lengthScale, coarsest);
  const affordable = Math.min(width / MAX_LENGTH_SCALES_WIDE, coarsest);
  return { subinterval, strike, spans, coarse: affordable > 2 * fine ? affordable : fine, fine };
}
