// Takes one subinterval's steps again to record them, and then transposes them from the last to the first.
import type { SurfaceGradient } from '../../../../market/smile/gradient/surface-gradient.ts';
import type { Surface } from '../../../../market/smile/surface.ts';
import { copyOf } from '../../../../numerics/doubles.ts';
import { timeAfter } from '../mesh/subintervals.ts';
import { LocalVolatilityGrid } from '../one-factor/grid.ts';
import { Rollback } from '../rollback.ts';
import type { RollbackPart } from '../stepper.ts';
import type { GridValues } from '../values/grid-values.ts';

interface RecordedStep {
  readonly from: number;
  readonly to: number;
  readonly stage: Float64Array;
  readonly values: Float64Array;
  /** In the middle of the step. */
  readonly spots: Float64Array;
  /** The same object for the steps that share them. */
  readonly variances: { readonly time: number; readonly values: Float64Array };
}

/** Is told of each time, earliest first. It may add to the masses, and takes those of the values on the boundaries. */
export interface StepListener {
  before(time: number, masses: GridValues): void;
  after(time: number, spots: Float64Array, low: number, high: number): void;
}

export class TransposedSteps extends LocalVolatilityGrid {
  byRate = 0;
  byCarry = 0;
  private readonly recorded: RecordedStep[] = [];
  private readonly rollback: Rollback;
  private readonly stage = this.arrays.padded('stage').subarray(0, this.values.length);

  constructor(surface: Surface, { terms, terminal, isSmooth }: RollbackPart) {
    super({ surface, slide: 0, kept: undefined }, terms);
    this.rollback = new Rollback(this, terms, terminal, isSmooth);
    for (let step = 1, from = terms.subinterval.to; step <= terms.steps; step++) {
      const to = timeAfter(terms.subinterval, step / terms.steps);
      if (to < from) this.rollback.step(from, to);
      from = to;
    }
  }

  override step(from: number, to: number): number {
    const { arrays, terms, lowBoundary, highBoundary } = this;
    const work = this.setStep(from, to);
    arrays.exports.stepByStages(lowBoundary[0], highBoundary[0], terms.american);
    const held = this.recorded.at(-1)?.variances;
    const variances =
      held?.time === this.varianceTime ? held : { time: this.varianceTime, values: copyOf(arrays.variances) };
    const spots = terms.nodes.moves ? copyOf(this.spots) : terms.nodes.spots;
    this.recorded.push({ from, to, stage: copyOf(this.stage), values: copyOf(this.values), spots, variances });
    return work;
  }

  /** Gives the masses at the subinterval's end, from those at its start. They last until the next grid is opened. */
  transpose(start: Float64Array, listener: StepListener, gradient: SurfaceGradient): GridValues {
    const { arrays, rollback, recorded } = this;
    const { exports } = arrays;
    const { market, american, nodes, subinterval } = this.terms;
    const byVariance = arrays.padded('byVariance').fill(0);
    const values = arrays.padded('masses').fill(0).subarray(0, start.length);
    const masses = { spots: rollback.spots, values, strikeNode: nodes.strikeNode };
    values.set(start);
    for (let step = recorded.length - 1; step >= 0; step--) {
      const { from, to, stage, values: stepped, spots, variances } = recorded[step];
      if (nodes.moves) {
        rollback.moveTo(to);
        arrays.spots.set(spots);
        exports.prepare();
      }
      listener.before(to, masses);
      arrays.values.set(stepped);
      arrays.variances.set(variances.values);
      this.stage.set(stage);
      exports.stepTransposed(from - to, market.rate, market.rate - market.dividendYield, american);
      this.byRate += exports.total(0);
      this.byCarry += exports.total(1);
      listener.after(to, rollback.spots, exports.total(2), exports.total(3));
      if (step > 0 && recorded[step - 1].variances === variances) continue;
      gradient.addLocalVariances(variances.time, spots, byVariance);
      byVariance.fill(0);
    }
    rollback.moveTo(subinterval.to);
    listener.before(subinterval.to, masses);
    return masses;
  }
}
