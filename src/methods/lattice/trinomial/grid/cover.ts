// Where a slab's grids lie, which is the same at every density and under every bump.
import { type Slab, wallsAt } from '../plan/slabs.ts';
import { type Coverage, type Frame, frameOf, type Wall } from './frame.ts';
import { type Mesh, meshOf, type Resolution } from './mesh.ts';

export interface Cover {
  readonly slab: Slab;
  /** Given where it is a wall. */
  readonly strike: Wall | undefined;
  /** They hold all that paths reach in the slab. */
  readonly frames: readonly Frame[];
  /** The spread that those frames can afford, and the one that the slab needs. Patches make up the difference. */
  readonly coarse: number;
  readonly fine: number;
}

export type Sizing = Pick<Resolution, 'anchor' | 'deviations' | 'density'>;

/** A slab wider than this many spreads is solved in patches. */
const MOST_SPREADS = 1500;

/** The frames that cover what is needed, one on either side of the strike if it is a wall. */
export function framesOf(slab: Slab, coverage: Coverage, strike: Wall | undefined): Frame[] {
  const { lower, upper } = wallsAt(slab.interval, slab.from);
  const sides = [];
  if (!strike || coverage(0).low < strike.at) sides.push(frameOf(coverage, lower, strike ?? upper, slab.freeVelocity));
  if (strike && coverage(0).high > strike.at) sides.push(frameOf(coverage, strike, upper, slab.freeVelocity));
  return sides.filter((frame) => frame !== undefined);
}

export function coverOf(slab: Slab, strike: Wall | undefined): Cover {
  const frames = framesOf(slab, (velocity) => slab.reach.swept(slab.interval, slab.to - slab.from, velocity), strike);
  const width = frames.reduce((sum, { low, high }) => sum + high - low, 0);
  const fine = Math.min(slab.spread, slab.coarsest);
  const affordable = Math.min(width / MOST_SPREADS, slab.coarsest);
  return { slab, strike, frames, coarse: affordable > 2 * fine ? affordable : fine, fine };
}

export function meshesOf(
  slab: Slab,
  frames: readonly Frame[],
  spread: number,
  { anchor, deviations, density }: Sizing,
): Mesh[] {
  return frames.map((frame) => {
    const endsOnStrike = frame.lowWall?.kind === 'strike' || frame.highWall?.kind === 'strike';
    const entered = slab.traced && (!slab.nested || endsOnStrike);
    return meshOf(frame, slab.from, slab.to, slab.interval, { spread, anchor, deviations, density, entered });
  });
}
