import type { Shift } from '../../../contract/timeline.ts';
import type { Change } from '../../method.ts';
import { extrapolated } from './bound.ts';
import type { Ladder, Rung } from './ladder.ts';
import { coarser } from './refine.ts';

/** An American boundary hops from row to row as the volatility moves; a bump of this share of it spans many hops. */
const WIDE_BUMP = 0.02;
/** From this fineness on, those hops are small even one rung down. */
const FINE_ENOUGH = 32;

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
  const { exercise, intervals } = ladder.timeline;
  // The bound is about the error one rung down, which is enough for a smooth problem and a quarter of the work.
  const rung = exercise !== 'european' && finest.fineness < FINE_ENOUGH ? finest : coarser(finest);
  const size = WIDE_BUMP * intervals.reduce((least, { volatility }) => Math.min(least, volatility), Infinity);
  let wide: Change[][] | undefined;
  return bumps.map((bump) => {
    if (bump.rate !== 0) return extrapolatedChanges(ladder, finest, bump);
    if (exercise !== 'american' || bump.dividendYield !== 0) return extrapolatedChanges(ladder, rung, bump);
    wide ??= [size, -size].map((volatility) => extrapolatedChanges(ladder, rung, { ...bump, volatility }));
    // The parabola through no change and the two wide bumps.
    const share = bump.volatility / size;
    return combined(wide[0], (share * (share + 1)) / 2, wide[1], (share * (share - 1)) / 2);
  });
}
