import { Random } from '../../numerics/random.ts';
import type { BumpedTask } from '../greeks/bumped-method.ts';
import type { Progress } from '../method.ts';
import { earlier, meetsAtMaturity, NO_STENCIL, type SpotStencil, spotStencil, timeBump } from './bumps.ts';
import { Draws } from './draws.ts';
import { entersMidStep, periodsOf, stepCounts } from './periods.ts';
import { pathModelOf } from './models/index.ts';
import { isLognormal, type PathModel } from './models/path-model.ts';
import { type PathWorkspace, OUTPUTS, PathScenario } from './scenario.ts';
import { pairsBefore, stepsOf } from './size.ts';

/** Above this variance of log spot, much of the stock's value lies in rare paths, so importance sampling starts. */
const IMPORTANCE_SAMPLING_VARIANCE = 1;

/** About a millisecond of work, so that a run can be stopped promptly and reporting costs nothing. */
const STEPS_BETWEEN_REPORTS = 100_000;

/** One scenario with the spots at which it is valued. */
export interface ScenarioRun {
  readonly scenario: PathScenario;
  readonly offsets: readonly number[];
  /** Set where its paths are steered to end where the unbumped ones do. */
  readonly jacobian?: number;
}

/** A batch's sums start with the matrix of products of the unbumped outputs. The sums of all outputs follow. */
export const PRODUCTS = OUTPUTS * OUTPUTS;

/** Draws a task's paths in antithetic pairs, a batch at a time. Each batch has a random stream of its own. */
export class Simulation {
  readonly steps: number;
  readonly stencil: SpotStencil;
  /** The unbumped market, then the task's bumps, then one and two `yearsBack` where theta needs them. */
  readonly runs: readonly ScenarioRun[];
  readonly yearsBack: number;
  readonly pathModel: PathModel;
  private readonly draws: Draws;
  /** The outputs of the current pair, and their known means (0 for the contract's). */
  private readonly outputs: Float64Array;
  private readonly means: Float64Array;

  constructor(private readonly task: BumpedTask<'monte-carlo'>) {
    const { timeline, slopes, bumps } = task;
    const pathModel = pathModelOf(timeline, () => {
      task.progress(0);
    });
    this.pathModel = pathModel;
    const counts = stepCounts(timeline, stepsOf(task, pathModel), pathModel.stepsInRootTime);
    const periods = periodsOf(timeline, counts);
    this.steps = periods[periods.length - 1].end;
    this.stencil = slopes ? spotStencil(timeline, pathModel, periods) : NO_STENCIL;
    this.yearsBack = slopes && !isLognormal(pathModel) ? timeBump(timeline, pathModel, periods) : 0;
    this.draws = new Draws(this.steps, pathModel.correlation?.(), entersMidStep(periods));
    const { offsets, meetingPeriod } = this.stencil;
    const [moves, bumpedMoves] = [new Float64Array(this.steps), new Float64Array(this.steps)];
    const workspace: PathWorkspace = { counts, draws: this.draws, pathModel, moves, bumpedMoves, meetingPeriod };
    const base = new PathScenario(timeline, workspace);
    const bumped = bumps.map((bump): ScenarioRun => {
      const scenario = new PathScenario(timeline, workspace, bump, bump.rate === 0 ? base : undefined);
      // A random rate can carry a bumped path too far to steer it back.
      const steered = meetsAtMaturity(timeline, pathModel, periods) && !(pathModel.shortRate && bump.rate !== 0);
      const jacobian = steered ? scenario.jacobianTo(base) : undefined;
      return { scenario, offsets: bump.volatility === 0 ? NO_STENCIL.offsets : offsets, jacobian };
    });
    const backInTime = (this.yearsBack > 0 ? [1, 2] : []).map((k) => ({
      scenario: new PathScenario(earlier(timeline, k * this.yearsBack), workspace),
      offsets: NO_STENCIL.offsets,
    }));
    this.runs = [{ scenario: base, offsets }, ...bumped, ...backInTime];
    this.means = Float64Array.from(
      this.runs.flatMap((run) => run.offsets.flatMap((x) => [0, Math.exp(x), run.scenario.plain.mean(Math.exp(x))])),
    );
    this.outputs = new Float64Array(this.means.length);
  }

  /** The sums of the batches from `first` up to but not including `end`, one after another. */
  batches(first: number, end: number, progress: Progress): number[] {
    const { options } = this.task;
    const { outputs, means } = this;
    const pairs = pairsBefore(options, end) - pairsBefore(options, first);
    const reportEvery = Math.ceil(STEPS_BETWEEN_REPORTS / ((this.steps + 10) * outputs.length));
    const all: number[] = [];
    let done = 0;
    for (let batch = first; batch < end; batch++) {
      const random = new Random(options.seed, batch);
      const sums = new Float64Array(PRODUCTS + outputs.length);
      for (let left = pairsBefore(options, batch + 1) - pairsBefore(options, batch); left > 0; left--) {
        if (done++ % reportEvery === 0) progress((done - 1) / pairs);
        for (let i = 0; i < outputs.length; i++) outputs[i] = -means[i];
        this.addPair(random);
        for (let i = 0; i < outputs.length; i++) sums[PRODUCTS + i] += outputs[i];
        for (let i = 0; i < OUTPUTS; i++)
          for (let j = 0; j < OUTPUTS; j++) sums[OUTPUTS * i + j] += outputs[i] * outputs[j];
      }
      all.push(...sums);
    }
    return all;
  }

  private addPair(random: Random): void {
    const { draws } = this;
    const base = this.runs[0].scenario;
    const sampling = base.variance > IMPORTANCE_SAMPLING_VARIANCE;
    draws.renew(random);
    this.addPath(sampling);
    draws.mirror();
    if (sampling) draws.shiftToStockMeasure(base.periods);
    this.addPath(sampling);
  }

  /** Under importance sampling half of the paths take the stock measure, and each is weighted against the mixture. */
  private addPath(sampling: boolean): void {
    const { runs, outputs } = this;
    const base = runs[0].scenario;
    base.build();
    const weight = sampling ? 1 / (1 + Math.exp(base.shock - base.variance / 2)) : 0.5;
    let at = 0;
    for (let index = 0; index < runs.length; index++) {
      const { scenario, offsets, jacobian } = runs[index];
      if (index > 0) scenario.build();
      if (jacobian !== undefined) scenario.endLike(base, jacobian);
      for (let spot = 0; spot < offsets.length; spot++, at += OUTPUTS) scenario.add(offsets[spot], weight, outputs, at);
    }
  }
}
