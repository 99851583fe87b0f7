// Stochastic-local volatility: Heston's coefficients with a leverage by row. The leverage's own grid is a third axis.
import type { Timeline } from '../../../../contract/timeline.ts';
import { hestonFitCost, type StochasticLocalModel } from '../../../../market/models/heston/stochastic.ts';
import { NO_BUMP, type MarketBump, shifted } from '../../../../market/interval.ts';
import { shiftedSurface } from '../../../../market/smile/terms.ts';
import { once } from '../../../../numerics/once.ts';
import type { Task } from '../../../method.ts';
import { toleranceOf } from '../../../valuation.ts';
import { sizingOf } from '../local/plan.ts';
import type { RefinementAxis, GridLevel, Scheme, WorkMeter } from '../../scheme.ts';
import { EXTRAPOLATION } from '../bound.ts';
import { costOf, WORK_LIMIT } from '../cost.ts';
import type { Coefficients, Dynamics } from '../dynamics.ts';
import { type Leverage, leverageCost } from '../../../../market/models/leverage/leverage.ts';
import {
  fillLeverages,
  type Leveraged,
  leveraged,
  misfitIn,
  misfitWarnings,
} from '../../../../market/models/leverage/leveraged.ts';
import type { Reading } from '../reading.ts';
import { twoFactorScheme } from '../scheme.ts';
import { varianceCoefficients, varianceDynamics } from './variance.ts';

const FIRST: GridLevel = [3, 3, 3];
/** The error falls about tenfold from one level of the leverage to the next. */
const CHANGE_SHARE = 0.5;
/** How many grids are solved on a new level of the leverage. */
const GRIDS_A_LEVEL = 7;
/** For the cost, which is wanted before any fit. */
const TYPICAL = { noise: 0.8, correlation: -0.6 };

const leverageAxis: RefinementAxis = {
  series: ([power, lines, level]) => [level, level - 1].map((each) => [power - 1, lines - 1, each]),
  errorOf: ([fine, coarse]) => CHANGE_SHARE * Math.abs(fine - coarse),
};

const coefficientsOf = (timeline: Timeline, { surface, variance }: Leveraged, leverage: Leverage): Coefficients => ({
  ...varianceCoefficients(timeline, variance),
  steady: false,
  fillRows(_, time, spots, volatilities) {
    fillLeverages(surface, leverage, time, spots, volatilities);
  },
});

/** The calibrations of one price. Each is charged as if it were not cached, so that no limit of work depends on that. */
class Calibrations {
  private readonly markets = new Map<MarketBump, Leveraged>();
  private readonly charged = new Map<MarketBump, number[]>();
  private readonly task: Task;
  private readonly model: StochasticLocalModel;

  constructor(task: Task, model: StochasticLocalModel) {
    [this.task, this.model] = [task, model];
  }

  market(shift = NO_BUMP): Leveraged {
    const { model, task } = this;
    const market =
      this.markets.get(shift) ??
      leveraged(shift === NO_BUMP ? model : { ...model, surface: shiftedSurface(model.surface, shift) }, () => {
        task.progress(0);
      });
    this.markets.set(shift, market);
    return market;
  }

  /** The work that a level of the leverage is still to be charged. */
  owed(level: number, shift = NO_BUMP): number {
    return this.charged.get(shift)?.includes(level)
      ? 0
      : this.market(shift).leverage(level).workTo(this.task.timeline.maturity);
  }

  coefficients(shift: MarketBump, level: number, spend: WorkMeter): Coefficients {
    const { timeline } = this.task;
    const market = this.market(shift);
    let owed = this.owed(level, shift);
    market.leverage(level).extendTo(timeline.maturity, (work) => {
      owed -= work;
      spend(work);
    });
    spend(owed);
    this.charged.set(shift, [...new Set(this.charged.get(shift)).add(level)]);
    return coefficientsOf(shifted(timeline, shift), market, market.leverage(level));
  }
}

/** Nothing is calibrated until a grid is solved. */
export function stochasticLocalScheme(
  task: Task<'lattice'>,
  model: StochasticLocalModel,
  spots: readonly number[],
): Scheme<Reading> {
  const { timeline } = task;
  const { maturity, exercise } = timeline;
  const tolerance = toleranceOf(timeline, task.options.tolerance);
  const calibrations = new Calibrations(task, model);
  const scheme = once(() => {
    const { surface, variance } = calibrations.market();
    const today = { low: Math.log(Math.min(...spots)), high: Math.log(Math.max(...spots)) };
    const sizing = sizingOf(timeline, surface, today);
    const dynamics: Dynamics = {
      ...varianceDynamics(sizing.timeline, variance),
      spreading: sizing.spreading,
      coefficients: (shift, level, spend) => calibrations.coefficients(shift, level[2], spend),
    };
    return twoFactorScheme(task, dynamics, spots);
  });
  const axis = (index: number): RefinementAxis => ({
    series: (level) => scheme().axes[index].series(level),
    errorOf: (results, level) => scheme().axes[index].errorOf(results, level),
  });
  const leverageAt = (level: GridLevel) => calibrations.market().leverage(level[2]);
  const expiries = model.surface.slices.map(({ expiry }) => expiry);
  const calibration = leverageCost(expiries, maturity, FIRST[2]) + (model.heston ? 0 : hestonFitCost(model.surface));
  const cost = calibration + costOf({ timeline, ...TYPICAL }, tolerance);
  return {
    cost,
    sharedShare: calibration / cost,
    workLimit: WORK_LIMIT,
    axes: [axis(0), axis(1), leverageAxis],
    first: FIRST,
    extrapolation: EXTRAPOLATION,
    minBumpLevel: exercise === 'european' ? 3 : 4,
    minBump: exercise === 'european' ? 0.002 : 0.02,
    work: (level) => scheme().work(level) + calibrations.owed(level[2]) / GRIDS_A_LEVEL,
    solve: (level, spend) => scheme().solve(level, spend),
    changes: (level, bumps, base, spend) => scheme().changes(level, bumps, base, spend),
    residualErrors(series, spot, level) {
      const doubts = scheme().residualErrors(series, spot, level);
      return { ...doubts, fixed: doubts.fixed + misfitIn(timeline, leverageAt(level)) };
    },
    details: (level) => ({ ...scheme().details(level), leverageFineness: 2 ** level[2] }),
    warnings: (level) => misfitWarnings(timeline, leverageAt(level), tolerance),
  };
}
