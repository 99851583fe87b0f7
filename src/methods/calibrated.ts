// What every method does alike on a surface: it is calibrated and checked first, at a cost, and its warnings are kept.
import { calibrate, calibrationCost } from '../market/smile/calibration.ts';
import type { Method, Prepared, Solution } from './method.ts';

/** A Greek's bumped fits start from the unbumped one, and take about this share of its work. */
const GREEK_SHARE = 0.5;

export const withCalibration = (method: Method): Method => ({
  ...method,
  prepare(task) {
    const { model, maturity } = task.timeline;
    if (!('surface' in model)) return method.prepare(task);
    // A fit does not know its share of the work, so it reports 0, which stands for no more than before.
    let done = 0;
    const progress = (share: number) => {
      task.progress((done = Math.max(done, share)));
    };
    const prepared = method.prepare({ ...task, progress });
    if (typeof prepared === 'string') return prepared;
    const { cost, sharedCost = 0, solve, solveSpots, blocks } = prepared;
    /** Calibrates, and gives what adds its warnings to a solution. */
    const start = () => {
      const { surface, warnings } = calibrate(model.surface, () => {
        progress(0);
      });
      surface.check(maturity);
      return (solution: Solution): Solution => ({ ...solution, warnings: [...warnings, ...(solution.warnings ?? [])] });
    };
    const sharing: Prepared['solveSpots'] =
      solveSpots &&
      ((spots) => {
        const finish = start();
        return solveSpots(spots).map(finish);
      });
    const fits = calibrationCost(model.surface) * (1 + GREEK_SHARE * task.greeks.length);
    return {
      cost: cost + fits,
      sharedCost: sharedCost + fits,
      solve: () => start()(solve()),
      // Under sticky quotes each spot has a surface of its own.
      solveSpots: model.surface.sticky === 'model' ? sharing : undefined,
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
