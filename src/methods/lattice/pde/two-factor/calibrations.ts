// The leverages of one price and its bumps. Each is charged as if it were not cached, so that no limit of work depends on that.
import type { Timeline } from '../../../../contract/timeline.ts';
import { bumped, BumpMap, type MarketBump, NO_BUMP } from '../../../../market/bump.ts';
import { type LeverageCalibration, leveraged } from '../../../../market/models/leverage/calibration.ts';
import type { StochasticLocalModel } from '../../../../market/models/stochastic-local.ts';
import { asFarBump } from '../../../../market/smile/terms.ts';
import type { Task } from '../../../method.ts';
import type { WorkMeter } from '../../scheme.ts';
import type { Coefficients } from './dynamics.ts';
import { varianceCoefficients } from './variance.ts';

/**
 * Gives each inner node the leverage at its spot times 1 + `move`, by the parabola through it and its neighbours. Read anew
 * from the surface, it would give gamma the error of sampling the shortest smile.
 */
function slide(spots: Float64Array, leverages: Float64Array, move: number): void {
  for (let i = 1, below = leverages[0]; i < spots.length - 1; i++) {
    const down = spots[i] - spots[i - 1];
    const up = spots[i + 1] - spots[i];
    const shift = move * spots[i];
    const left = (leverages[i] - below) / down;
    const right = (leverages[i + 1] - leverages[i]) / up;
    below = leverages[i];
    leverages[i] += (shift * (left * (up - shift) + right * (down + shift))) / (down + up);
  }
}

export class Calibrations {
  private readonly markets = new BumpMap<LeverageCalibration & { timeline: Timeline }>();
  private readonly charged = new Set<string>();

  /** `slightMove` is the fraction of the spot by which sticky quotes are moved under a fixed spot. */
  constructor(
    private readonly task: Task,
    private readonly model: StochasticLocalModel,
    private readonly slightMove = 0,
  ) {}

  market(bump = NO_BUMP): LeverageCalibration & { timeline: Timeline } {
    return this.markets.ensure(bump, () => {
      const { surface: own } = this.model;
      const timeline = bumped({ ...this.task.timeline, model: this.model }, bump);
      const progress = () => {
        this.task.progress(0);
      };
      const surface = asFarBump(timeline.model.surface, own, bump);
      if (surface) return { ...leveraged({ ...timeline.model, surface }, progress), timeline };
      const origin = bump.spot === 0 ? undefined : this.market(bump.plus('spot', -bump.spot)).timeline.model.surface;
      return { ...leveraged(timeline.model, progress, origin), timeline };
    });
  }

  /** The work that a level of the leverage is still to be charged under some bumps. One anchor's is much like another's. */
  owed(level: number, bumps: readonly MarketBump[]): number {
    const keys = new Set(bumps.flatMap((bump) => this.market(bump).anchorKeys));
    const count = [...keys].filter((key) => !this.charged.has(`${level}:${key}`)).length;
    return count && count * this.market().leverage(level).anchors[0].leverage.workTo(this.task.timeline.maturity);
  }

  coefficients(bump: MarketBump, level: number, spend: WorkMeter): Coefficients {
    // A surface that moves with the forward only slides along the spot.
    const slides = this.model.surface.slices[0].type !== 'grid' && !this.market().surface.dividends.paysCash;
    const move = slides && Math.abs(bump.spot) <= this.slightMove ? bump.spot : 0;
    const unslid = bump.plus('spot', -move);
    const market = this.market(unslid);
    const [{ timeline, variance }, leverage] = [market, market.leverage(level)];
    let owed = this.owed(level, [unslid]);
    leverage.extendTo(timeline.maturity, (work) => {
      owed -= work;
      spend(work, true);
    });
    spend(owed, true);
    for (const key of market.anchorKeys) this.charged.add(`${level}:${key}`);
    return {
      ...varianceCoefficients(timeline, variance),
      steady: false,
      fillBySpot(_, time, spots, volatilities, logSpots) {
        leverage.fill(time, spots, volatilities, logSpots);
        if (move !== 0) slide(spots, volatilities, -move / (1 + move));
      },
    };
  }
}
