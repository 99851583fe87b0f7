// What every method does alike on a surface: it is calibrated and checked first, at a cost, and its warnings are kept.
import { calibrate } from '../market/smile/calibration.ts';
import { calibrationCost, refitCost } from '../market/smile/cost.ts';
import { isExact } from '../market/smile/svi.ts';
import type { SurfaceTerms } from '../market/smile/terms.ts';
import { isSlope } from './greeks/differences.ts';
import type { Method, Prepared, Solution, Task } from './method.ts';
import { toleranceOf } from './valuation.ts';

/** A Greek's bumped fits move so little that they take about this fraction of a refit's work. */
const GREEK_FRACTION = 0.5;

/** A fit has detail that all of a lattice's grids can step over alike, so no bound is under this fraction of the tolerance. */
const MIN_BOUND_FRACTION = 0.6;

function withMinBound(solution: Solution, { timeline, options }: Task, terms: SurfaceTerms): Solution {
  if (options.type !== 'lattice' || isExact(terms)) return solution;
  const tolerance = Math.min(toleranceOf(timeline, options.tolerance), toleranceOf(timeline, undefined));
  return { ...solution, errorEstimate: Math.max(solution.errorEstimate ?? 0, MIN_BOUND_FRACTION * tolerance) };
}

/** Microseconds that each price spends on a slice and on a strike even if the fit is cached, to read them and find it. */
const LOOKUP_COST = { slice: 20, strike: 0.55 };
/** A Greek looks up about two bumped fits, and reads nothing again. */
const GREEK_LOOKUPS = 1.25;

const lookupCost = ({ slices }: SurfaceTerms): number =>
  slices.reduce(
    (sum, slice) => sum + LOOKUP_COST.slice + (slice.type === 'grid' ? LOOKUP_COST.strike * slice.strikes.length : 0),
    0,
  );

export const withCalibration = (method: Method): Method => ({
  ...method,
  prepare(task) {
    const { model, maturity } = task.timeline;
    const terms = model.surface;
    if (!terms) return method.prepare(task);
    // A fit does not know its fraction of the work, so it reports 0, which stands for no more than before.
    let done = 0;
    const progress = (fraction: number) => {
      task.progress((done = Math.max(done, fraction)));
    };
    const prepared = method.prepare({ ...task, progress });
    if (typeof prepared === 'string') return prepared;
    const { cost, sharedCost = 0, solve, solveSpots, blocks } = prepared;
    /** Calibrates, and gives what finishes a solution. */
    const start = () => {
      const calibration = calibrate(terms, () => {
        progress(0);
      });
      calibration.surface.check(maturity);
      const warnings = calibration.warnings();
      return (solution: Solution): Solution => ({
        ...withMinBound(solution, task, terms),
        warnings: [...warnings, ...(solution.warnings ?? [])],
      });
    };
    const sharing: Prepared['solveSpots'] =
      solveSpots &&
      ((spots) => {
        const finish = start();
        return solveSpots(spots).map(finish);
      });
    const refitted = task.greeks.filter((greek) => !isSlope(greek));
    const fits = calibrationCost(terms) + refitCost(terms) * GREEK_FRACTION * refitted.length;
    return {
      fallback: prepared.fallback,
      cost: cost + fits + lookupCost(terms) * (1 + GREEK_LOOKUPS * task.greeks.length),
      sharedCost: sharedCost + fits,
      solve: () => start()(solve()),
      // Under sticky quotes each spot has a surface of its own.
      solveSpots: terms.sticky === 'model' ? sharing : undefined,
      blocks: blocks && {
        count: blocks.count,
        solve(index) {
          start();
          return blocks.solve(index);
        },
        combine: (parts) => start()(blocks.combine(parts)),
      },
    };
  },
});
