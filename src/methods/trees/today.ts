import { gapOf } from '../../numerics/lagrange.ts';
import type { Valuation } from '../method.ts';
import { type Claim, jumpsAtStrike, logStrikeOf } from './claim.ts';
import { layerAt, type Mesh, ON_LAYER } from './mesh.ts';
import { type Slice, valuationOn } from './slice.ts';
import { isExercised } from './solution.ts';

/**
 * An American digital that is exercised as soon as it is in the money has a corner at its strike, which no stencil may
 * span. This gives the slice on the spot's side of it, where that can be done.
 */
function besideStrike(claim: Claim, mesh: Mesh, slice: Slice, logStrike: number): Slice {
  const { spot } = claim.timeline;
  const { cash, shares, from, to } = claim.piece;
  const call = to === Infinity;
  const strike = call ? from : to;
  const { spots, values } = slice;
  const clear = (call ? 1 : -1) * ON_LAYER * mesh.spacing * strike;
  const paying = gapOf(spots, strike - clear) + (call ? 1 : 0);
  const inside = spots[0] < strike - Math.abs(clear) && strike + Math.abs(clear) < spots[spots.length - 1];
  if (!inside || !isExercised(values[paying], cash + shares * spots[paying])) return slice;
  const spotPays = spot >= from && spot < to;
  const layer = layerAt(mesh, logStrike, mesh.from);
  if (!spotPays && (mesh.drift !== 0 || Math.abs(layer - Math.round(layer)) > ON_LAYER)) return slice;
  const above = spotPays === call;
  const split = gapOf(spots, strike + (above ? 1 : -1) * Math.abs(clear)) + 1;
  const cut = (column: Float64Array, atStrike: number) =>
    Float64Array.from(above ? [atStrike, ...column.subarray(split)] : [...column.subarray(0, split), atStrike]);
  return { spots: cut(spots, strike), values: cut(values, cash + shares * strike), thetas: cut(slice.thetas, 0) };
}

/** Reads the first slice of a tree at today's spot. */
export function valuationToday(claim: Claim, mesh: Mesh, slice: Slice): Valuation {
  const { timeline } = claim;
  const logStrike = logStrikeOf(timeline);
  const cornered = claim.american && !claim.knocksIn && jumpsAtStrike(timeline) && logStrike !== undefined;
  const valuation = valuationOn(cornered ? besideStrike(claim, mesh, slice, logStrike) : slice, timeline.spot);
  return { ...valuation, theta: valuation.theta - mesh.drift * timeline.spot * valuation.delta };
}
