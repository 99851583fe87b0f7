// Bounds the error in spot and time, and that in the factor, by differences between grids. The weights are empirical
// margins, which the sweep of the bounds checks.
import { payoffAt } from '../../../../contract/payoff.ts';
import { exercisePayoffToday, hasContinuousBarrier, type Timeline } from '../../../../contract/timeline.ts';
import type { RefinementAxis } from '../../scheme.ts';
import { type ErrorWeights, richardsonAxis, SMOOTH_WEIGHTS } from '../richardson.ts';
import type { Dynamics } from './dynamics.ts';
import { COLLOCATED_LEVELS, isCollocated } from './factor-mesh.ts';

/** An exercise boundary lowers the order and adds noise. */
const ROUGH_WEIGHTS: ErrorWeights = { change: 1.25, earlierChange: 1 / 8, step: 1 / 8 };
/** A variance at full correlation ends the spot's density abruptly, which makes extrapolation unreliable. */
const SHARP_WEIGHTS: ErrorWeights = { change: 1.5, earlierChange: 1 / 8, step: 1 / 3 };
const FOUR_GRID_WEIGHTS = { smooth: SMOOTH_WEIGHTS, rough: ROUGH_WEIGHTS, sharp: SHARP_WEIGHTS };
const NEARLY_FULL = 0.95;
/** A bump needs fewer digits than a price, and may do with the coarsest three grids. Its own margin comes on top. */
const THREE_GRID_WEIGHTS = {
  smooth: { change: 1, earlierChange: 0, step: 1 / 10 },
  rough: { change: 2, earlierChange: 0, step: 1 / 5 },
  sharp: { change: 2, earlierChange: 0, step: 1 },
};
/** With the fewest factor nodes the error has not settled into its order. */
const COARSE_MARGIN = 3;
const COLLOCATED_MARGIN = 2;
/** The refinement in spot from which a barrier's boundary layer shows. */
const LAYER_POWER = 2;

export function spotAxis({ exercise }: Timeline, { factor, role }: Dynamics): RefinementAxis {
  const sharp = role === 'variance' && Math.abs(factor.correlation) > NEARLY_FULL;
  const kind = sharp ? 'sharp' : exercise === 'american' ? 'rough' : 'smooth';
  const [ofFourGrids, ofThreeGrids] = [FOUR_GRID_WEIGHTS[kind], THREE_GRID_WEIGHTS[kind]].map(richardsonAxis);
  return {
    ...ofFourGrids,
    errorOf: (results, level) => (level[0] > 2 ? ofFourGrids : ofThreeGrids).errorOf(results, level),
  };
}

/** The refinement in spot and time on which another axis's error is measured. Bumps share it with the first price. */
export const probingPower = (power: number): number => Math.max(power - 2, 1);

/**
 * The error in the factor hardly depends on the spot mesh. So a coarser one is solved with more factor nodes, and the
 * change both corrects the result and bounds what is left, as in a sparse grid's combination technique.
 */
export function factorAxis(timeline: Timeline, { factor, role }: Dynamics, spots: readonly number[]): RefinementAxis {
  const { exercise } = timeline;
  // Near full correlation nothing diffuses in one direction, and a barrier's singularity stays sharp along it.
  const correlation = Math.abs(factor.correlation);
  const [change, earlierChange] = exercise === 'american' || correlation > 0.8 ? [1.25, 1 / 2] : [1, 1 / 5];
  const margin = correlation > NEARLY_FULL ? 2 : 1;
  // At a low variance a barrier has a thin layer, and a coarser mesh shows only a third of its error in the factor.
  const minPower = role === 'variance' && hasContinuousBarrier(timeline) ? LAYER_POWER : 0;
  // Near an exercise boundary that error goes on growing with the spot's mesh, so only the price's own shows it.
  const today = exercisePayoffToday(timeline);
  const mayBeNearExercise = role === 'variance' && today && spots.some((spot) => payoffAt(today, spot) > 0);
  // One polynomial can miss an exercise boundary as the next does, so a mesh checks both.
  const collocated = (count: number) =>
    count > 0 ? [COLLOCATED_LEVELS, count] : exercise === 'american' ? [COLLOCATED_LEVELS, 0, 1] : [1, 0];
  return {
    // The grid that corrects comes first, and the level's own number of nodes second.
    series([power, count, ...rest], ofBumps) {
      const coarse = correlation > 0.8 ? power - 1 : probingPower(power);
      if (isCollocated(role, count)) return collocated(count).map((index) => [coarse, index, ...rest]);
      const ofPrice = mayBeNearExercise ? power : Math.max(coarse, Math.min(minPower, power - 1));
      const probe = ofBumps ? coarse : ofPrice;
      return [
        [probe, count + 1, ...rest],
        [probe, count, ...rest],
        [coarse, count - 1, ...rest],
        [coarse, count, ...rest],
      ];
    },
    correctionOf: ([finest, fine]) => finest - fine,
    errorOf([finest, fine, coarse = fine, besideCoarse = fine], [, count]) {
      if (isCollocated(role, count))
        return COLLOCATED_MARGIN * Math.max(Math.abs(finest - fine), Math.abs(coarse - fine));
      // The step from one polynomial to a mesh says little of the next.
      const earlier = isCollocated(role, count - 1) ? earlierChange / 4 : earlierChange;
      const changes = Math.max(change * Math.abs(finest - fine), earlier * Math.abs(besideCoarse - coarse));
      return margin * (count < 2 ? COARSE_MARGIN : 1) * changes;
    },
  };
}
