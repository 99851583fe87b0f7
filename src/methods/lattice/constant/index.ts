import type { Timeline } from '../../../contract/timeline.ts';
import type { Task } from '../../method.ts';
import { toleranceOf } from '../../valuation.ts';
import type { Engine } from '../engine.ts';
import { costOf, type Outline, outlineOf } from './effort.ts';
import { refine } from './refine.ts';

/** Nodes at a density of 1; six times as many fill about 200 MB. */
const MOST_NODES = 8e5;

let latest: { readonly timeline: Timeline; readonly outline: Outline } | undefined;

/** `obstacle`, `cost` and `solve` come one after the other for the same timeline, and share its outline. */
function outlineAtSpot(timeline: Timeline, asked: number | undefined): Outline {
  const tolerance = toleranceOf(timeline, asked);
  if (latest?.timeline !== timeline || latest.outline.tolerance !== tolerance) {
    latest = { timeline, outline: outlineOf(timeline, [timeline.spot], tolerance) };
  }
  return latest.outline;
}

const solveAtSpot = (task: Task<'lattice'>) =>
  refine(task, outlineAtSpot(task.timeline, task.options.tolerance), [task.timeline.spot])[0];

/** Explicit three-branch steps between barriers on nodes. docs/lattice.md describes the scheme and its error bound. */
export const oneFactorLattice: Engine = {
  obstacle: (timeline, { tolerance }) =>
    outlineAtSpot(timeline, tolerance).widest <= MOST_NODES
      ? undefined
      : 'The volatility is so low beside the drift that its grid would not fit in memory.',
  cost: ({ timeline, options, bumps }) => costOf(outlineAtSpot(timeline, options.tolerance), bumps.length),
  solveSpots(task, spots) {
    const { timeline, options, bumps } = task;
    if (spots.length === 1 && spots[0] === timeline.spot) return [solveAtSpot(task)];
    const alone = outlineAtSpot(timeline, options.tolerance);
    const together = outlineOf(timeline, spots, alone.tolerance);
    const sharingPays = costOf(together, bumps.length) <= spots.length * costOf(alone, bumps.length);
    if (sharingPays && together.widest <= MOST_NODES) return refine(task, together, spots);
    return spots.map((spot) => solveAtSpot({ ...task, timeline: { ...timeline, spot } }));
  },
};
