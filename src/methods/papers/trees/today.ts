import { jumpsAtStrike } from '../../../contract/payoff.ts';
import { locate } from '../../../numerics/lagrange.ts';
import type { Valuation } from '../../method.ts';
import { type TreeContract, logStrikeOf } from './contract.ts';
import { layerAt, logSpotAt, type TreeMesh, ON_LAYER } from './mesh.ts';
import { type TimeSlice, valuationOn } from './slice.ts';
import { isExercised } from './solution.ts';

/**
 * An American digital that is exercised as soon as it is in the money has a kink there, which no stencil may span. This
 * gives the slice on the spot's side of it. From out of the money, the kink is the first layer that pays.
 */
function besideKink(contract: TreeContract, mesh: TreeMesh, slice: TimeSlice, logStrike: number): TimeSlice {
  const { spots, values, thetas } = slice;
  const { cash, shares, from, to } = contract.piece;
  const inwards = to === Infinity ? 1 : -1;
  const spotPays = contract.timeline.spot >= from && contract.timeline.spot < to;
  const firstPaying = inwards * Math.ceil(inwards * layerAt(mesh, logStrike, mesh.from) - ON_LAYER);
  const kink = Math.exp(spotPays ? logStrike : logSpotAt(mesh, firstPaying, mesh.from));
  const slack = ON_LAYER * mesh.spacing * kink;
  if (kink - slack <= spots[0] || kink + slack >= spots[spots.length - 1]) return slice;
  const [lastBelow, firstAbove] = [locate(spots, kink - slack), locate(spots, kink + slack) + 1];
  const paying = inwards > 0 ? lastBelow + 1 : firstAbove - 1;
  if (!isExercised(values[paying], cash + shares * spots[paying])) return slice;
  const keepAbove = spotPays === inwards > 0;
  const cut = (column: Float64Array, atKink: number) =>
    Float64Array.from(
      keepAbove ? [atKink, ...column.subarray(firstAbove)] : [...column.subarray(0, lastBelow + 1), atKink],
    );
  return { spots: cut(spots, kink), values: cut(values, cash + shares * kink), thetas: cut(thetas, 0) };
}

/** Reads the first slice of a tree at today's spot. */
export function valuationToday(contract: TreeContract, mesh: TreeMesh, slice: TimeSlice): Valuation {
  const { timeline } = contract;
  const logStrike = logStrikeOf(timeline);
  const kinked = contract.american && !contract.knocksIn && jumpsAtStrike(timeline) && logStrike !== undefined;
  const valuation = valuationOn(kinked ? besideKink(contract, mesh, slice, logStrike) : slice, timeline.spot);
  return { ...valuation, theta: valuation.theta - mesh.drift * timeline.spot * valuation.delta };
}
