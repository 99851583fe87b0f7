import { jumpsAtStrike } from '../../../contract/payoff.ts';
import { locate } from '../../../numerics/lagrange.ts';
import type { Valuation } from '../../method.ts';
import { type Claim, logStrikeOf } from './claim.ts';
import { layerAt, logSpotAt, type Mesh, ON_LAYER } from './mesh.ts';
import { type Slice, valuationOn } from './slice.ts';
import { isExercised } from './solution.ts';

/**
 * An American digital that is exercised as soon as it is in the money has a corner there, which no stencil may span.
 * This gives the slice on the spot's side of it. Seen from outside, the corner is the first layer that pays.
 */
function besideCorner(claim: Claim, mesh: Mesh, slice: Slice, logStrike: number): Slice {
  const { spots, values, thetas } = slice;
  const { cash, shares, from, to } = claim.piece;
  const inwards = to === Infinity ? 1 : -1;
  const spotPays = claim.timeline.spot >= from && claim.timeline.spot < to;
  const firstPaying = inwards * Math.ceil(inwards * layerAt(mesh, logStrike, mesh.from) - ON_LAYER);
  const corner = Math.exp(spotPays ? logStrike : logSpotAt(mesh, firstPaying, mesh.from));
  const slack = ON_LAYER * mesh.spacing * corner;
  if (corner - slack <= spots[0] || corner + slack >= spots[spots.length - 1]) return slice;
  const [lastBelow, firstAbove] = [locate(spots, corner - slack), locate(spots, corner + slack) + 1];
  const paying = inwards > 0 ? lastBelow + 1 : firstAbove - 1;
  if (!isExercised(values[paying], cash + shares * spots[paying])) return slice;
  const keepAbove = spotPays === inwards > 0;
  const cut = (column: Float64Array, atCorner: number) =>
    Float64Array.from(
      keepAbove ? [atCorner, ...column.subarray(firstAbove)] : [...column.subarray(0, lastBelow + 1), atCorner],
    );
  return { spots: cut(spots, corner), values: cut(values, cash + shares * corner), thetas: cut(thetas, 0) };
}

/** Reads the first slice of a tree at today's spot. */
export function valuationToday(claim: Claim, mesh: Mesh, slice: Slice): Valuation {
  const { timeline } = claim;
  const logStrike = logStrikeOf(timeline);
  const cornered = claim.american && !claim.knocksIn && jumpsAtStrike(timeline) && logStrike !== undefined;
  const valuation = valuationOn(cornered ? besideCorner(claim, mesh, slice, logStrike) : slice, timeline.spot);
  return { ...valuation, theta: valuation.theta - mesh.drift * timeline.spot * valuation.delta };
}
