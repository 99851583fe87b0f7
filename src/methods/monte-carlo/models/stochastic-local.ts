// Paths under stochastic-local volatility: the step of local volatility, on the clock of a random variance.
import type { Timeline } from '../../../contract/timeline.ts';
import { varianceProcess } from '../../../market/models/heston.ts';
import { hestonFitCost, type StochasticLocalModel } from '../../../market/models/stochastic-local.ts';
import { totalVariance } from '../../../market/interval.ts';
import type { SurfaceTerms } from '../../../market/smile/terms.ts';
import { once } from '../../../numerics/once.ts';
import { meanAt, meanOver, type SquareRootProcess } from '../../../numerics/square-root-process.ts';
import { leverageCost } from '../../../market/models/leverage/leverage.ts';
import { fillLeverages, leveraged, misfitWarnings } from '../../../market/models/leverage/calibration.ts';
import { afterDividend, type Leg, nearestLine } from '../legs.ts';
import { byOffset, localPathModel, tablesOf } from './local.ts';
import type { PathModel } from './paths.ts';
import { stepsForVariance, VARIANCE_STEP_COST, VariancePath } from './variance.ts';

/** Of the leverage. It errs by about 1e-5 of the spot, far under the noise of any affordable run. */
const LEVEL = 3;
/** A variance that is still to be fitted is taken to be as lively as an index's. ξ is a multiple of the volatility. */
const LIVELY = { meanReversion: 5, volatility: 6 };

function likelyVariance(timeline: Timeline, { heston, mixing }: StochasticLocalModel): SquareRootProcess {
  if (heston) return { ...varianceProcess(heston), volatility: mixing * heston.volatilityOfVariance };
  const today = totalVariance(timeline) / timeline.maturity;
  const volatility = mixing * LIVELY.volatility * Math.sqrt(today);
  return { today, longRun: today, meanReversion: LIVELY.meanReversion, volatility, correlation: 0 };
}

/** The tables are for a variance at its mean, and `paces` turns each step's clock into a share of that. */
function setUp(model: StochasticLocalModel, legs: readonly Leg[], progress: () => void) {
  const market = leveraged(model, progress);
  const { surface, variance } = market;
  const leverage = market.leverage(LEVEL);
  leverage.extendTo(legs[legs.length - 1].interval.to, progress);
  const localVariances = (time: number, logSpots: Float64Array, target: Float64Array) => {
    fillLeverages(surface, leverage, time, logSpots.map(Math.exp), target);
    target.set(target.map((each) => each * each * meanAt(variance, time)));
  };
  const paces = legs.flatMap(({ interval, first, end, years }) =>
    Array.from({ length: end - first }, (_, step) => {
      const [from, to] = [step, step + 1].map((steps) => Math.max(interval.from + steps * years, 0));
      return 1 / (years * meanOver(variance, from, to));
    }),
  );
  const tables = tablesOf(surface, legs, localVariances);
  return { tables, paces, roots: paces.map(Math.sqrt), path: new VariancePath(variance, legs) };
}

export function stochasticLocalPathModel(
  unbumped: Timeline,
  model: StochasticLocalModel,
  progress: () => void,
): PathModel {
  const { maturity } = unbumped;
  const local = localPathModel(unbumped, model.surface);
  const market = once(() => leveraged(model, progress));
  const expiries = model.surface.slices.map(({ expiry }) => expiry);
  const calibration = leverageCost(expiries, maturity, LEVEL) + (model.heston ? 0 : hestonFitCost(model.surface));
  return {
    stepsFor: (paths) =>
      Math.max(local.stepsFor(paths), stepsForVariance(unbumped, likelyVariance(unbumped, model), paths)),
    stepCost: local.stepCost + VARIANCE_STEP_COST,
    setupCost: (steps) => local.setupCost(steps) + calibration,
    correlation: () => market().variance.correlation,
    warnings: (allowed) => misfitWarnings(unbumped, market().leverage(LEVEL), allowed),
    paths({ spot }, shift, legs, draws) {
      const setUpAt = byOffset(model.surface, shift, (surface: SurfaceTerms) =>
        setUp({ ...model, surface }, legs, progress),
      );
      return {
        build(offset, moves, variances) {
          const { tables, paces, roots, path } = setUpAt(offset);
          path.build(draws);
          let x = Math.log(spot) + offset;
          for (const leg of legs) {
            const { first, end, years, rate, interval, hasLines } = leg;
            const halfCarry = 0.5 * (rate - interval.dividendYield) * years;
            for (let step = first; step < end; step++) {
              const [table, pace, root] = [tables[step], paces[step], roots[step]];
              const move =
                2 * halfCarry + table.move(x + halfCarry, root * path.shocks[step], pace * path.clocks[step]);
              moves[step] = move;
              if (hasLines) {
                const middle = x + 0.5 * move;
                const towards = 0.5 * (nearestLine(leg, step - first + 0.5, middle) - middle);
                const lever = root * table.spreadAt(middle + towards);
                variances[step] = lever * lever * path.clockTowards(step, years, towards / lever);
              }
              x += move;
            }
            x = afterDividend(interval, x);
          }
        },
      };
    },
  };
}
