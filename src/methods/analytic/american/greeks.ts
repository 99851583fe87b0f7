// Raises the level, under the market and each bump alike, until each spot's Greeks are within their targets.
import { bumpedOption } from '../../../contract/shapes.ts';
import { firstBounded } from './errors.ts';
import { type LevelGreeks, boundedGreeks } from './greek-bounds.ts';
import { type Put, putOf, steepnessOf } from './put.ts';
import { type LevelValuation, Solver, TERMS } from './solver.ts';
import type { AmericanTask } from './task.ts';

/** Leaves an error near rounding, since differences magnify it by up to 1e8. */
const LAST_STEP = 1e-6;
/** The last level spent on finding the spot's side of the boundary, whose error is then less than a bump moves it. */
const LAST_FOR_SIDE = 5;

/** Undefined for a spot at which a level or a bump cannot be solved. */
export function greeksOf(task: AmericanTask, put: Put, spots: readonly number[]): (LevelGreeks | undefined)[] {
  const best = spots.map((): LevelGreeks | undefined => undefined);
  const steepness = steepnessOf(put);
  const solvers = [new Solver(task.option, put, steepness)];
  for (const bump of task.bumps) {
    const option = bumpedOption(task.option, bump);
    const moved = putOf(option, spots);
    if (typeof moved === 'string') return best;
    solvers.push(new Solver(option, moved, steepness));
  }
  const valuations = spots.map(() => solvers.map((): LevelValuation[] => []));
  let open = [...spots.keys()];
  for (let level = 0; open.length > 0 && level < TERMS.length; level++) {
    for (const [market, solver] of solvers.entries()) {
      // A bump starts from the unbumped boundary, unless it dwarfs a tiny rate and so is too far from that.
      if (!solver.fit(level, LAST_STEP, solvers[0]) && !solver.fit(level, LAST_STEP)) return best;
      task.progress(0);
      for (const at of open) valuations[at][market].push(solver.valuationAt(spots[at]));
    }
    if (level < firstBounded(put)) continue;
    for (const at of open) best[at] = boundedGreeks(task, put, spots[at], valuations[at]);
    open = open.filter((at) => best[at]?.unresolved === 'levels' || (best[at]?.unresolved && level < LAST_FOR_SIDE));
  }
  return best;
}
