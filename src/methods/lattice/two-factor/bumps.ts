import { type Shift, totalVariance } from '../../../contract/timeline.ts';
import type { Change } from '../../method.ts';
import { extrapolated } from './bound.ts';
import type { Ladder, Rung } from './ladder.ts';
import { coarser } from './refine.ts';

// One pair of bumps, as a share of the volatility, serves vega, vanna and volga. An American boundary hops from row
// to row as the volatility moves, so its pair must span many hops.
const SMOOTH_BUMP = 0.002;
const AMERICAN_BUMP = 0.02;
/** The fineness below which bumps gain too little from a coarser grid. */
const FINE_ENOUGH = { european: 8, bermudan: 16, american: 16 };

const combined = (first: Change[], firstWeight: number, second: Change[], secondWeight: number): Change[] =>
  first.map(({ price, delta }, spot) => ({
    price: firstWeight * price + secondWeight * second[spot].price,
    delta: firstWeight * delta + secondWeight * second[spot].delta,
  }));

function extrapolatedChanges(ladder: Ladder, rung: Rung, bump: Shift): Change[] {
  return combined(
    ladder.changes(rung, bump),
    extrapolated(1, 0),
    ladder.changes(coarser(rung), bump),
    extrapolated(0, 1),
  );
}

/** What each bump changes at each spot, on the grids that end at `finest`. */
export function changesOf(ladder: Ladder, finest: Rung, bumps: readonly Shift[]): Change[][] {
  const { exercise, intervals, maturity } = ladder.timeline;
  // The bound is about the error one rung down, where a solve is a quarter of the work.
  const rung = finest.fineness > FINE_ENOUGH[exercise] ? coarser(finest) : finest;
  const least = intervals.reduce((bound, { volatility }) => Math.min(bound, volatility), Infinity);
  // A bump sized by one quiet stretch of a curve would be lost in the rounding of the rest.
  const typical = Math.sqrt(totalVariance(ladder.timeline) / maturity);
  const size = Math.min(typical * (exercise === 'american' ? AMERICAN_BUMP : SMOOTH_BUMP), least / 10);
  let pair: Change[][] | undefined;
  return bumps.map((bump) => {
    if (bump.rate !== 0) return extrapolatedChanges(ladder, finest, bump);
    if (bump.dividendYield !== 0) return extrapolatedChanges(ladder, rung, bump);
    pair ??= [size, -size].map((volatility) => extrapolatedChanges(ladder, rung, { ...bump, volatility }));
    // The parabola through no change and the pair.
    const share = bump.volatility / size;
    return combined(pair[0], (share * (share + 1)) / 2, pair[1], (share * (share - 1)) / 2);
  });
}
