// The grids of local volatility, with their adjoint and the moves of the spot that sticky quotes need.
import { NO_BUMP } from '../../market/bump.ts';
import type { LocalModel } from '../../market/models/local.ts';
import { refitCost } from '../../market/smile/cost.ts';
import { spotBumpOf } from '../../market/smile/terms.ts';
import type { Task } from '../method.ts';
import type { Scheme } from './scheme.ts';
import { adjointSweep } from './pde/adjoint/sweep.ts';
import { pdeScheme } from './pde/scheme.ts';
import type { PdeValuation } from './pde/values/valuation.ts';
import { wideSpotStep, withWideSpotBump } from './pde/wide-spot-bump.ts';
import { isAmericanWithFewDates, localVolatilityPde } from './pde/one-factor/local-volatility.ts';

/** Microseconds. A wide move's fits take some twenty times a bump's, and must stay well within a call's limit. */
const MAX_REFIT_COST = 300_000;

export function localScheme(task: Task<'lattice'>, model: LocalModel, spots: readonly number[]): Scheme<PdeValuation> {
  const { timeline } = task;
  const pde = localVolatilityPde(task, model, spots);
  const scheme = pdeScheme(task, pde, spots);
  // A second difference must span many hops of an exercise boundary.
  const spotBump = spotBumpOf(model.surface, timeline.exercise === 'european' ? 1 : 16);
  const own: Scheme<PdeValuation> = {
    spotBump,
    sweep: (level, wanted, spend) =>
      adjointSweep(pde.solver(NO_BUMP, level, spend), scheme.discretisation(level), wanted, spend),
    ...scheme,
  };
  // Beside a short first slice even that spans too few. Many dates make the wide one's grids too dear.
  const isWidened =
    isAmericanWithFewDates(timeline) && spots.length === 1 && refitCost(model.surface) <= MAX_REFIT_COST;
  const step = isWidened ? wideSpotStep(timeline, spotBump) : undefined;
  const schemeAt = (at: readonly number[]) => pdeScheme(task, localVolatilityPde(task, model, at, true), at);
  return step ? withWideSpotBump(own, schemeAt, spots[0], step) : own;
}
