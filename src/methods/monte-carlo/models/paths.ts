import type { Warning } from '../../../api/answer.ts';
import type { Timeline } from '../../../contract/timeline.ts';
import type { MarketBump } from '../../../market/interval.ts';
import type { Draws } from '../draws.ts';
import type { Leg } from '../legs.ts';

/** Makes the paths of one market, bumped or not, whose variance differs from path to path. */
export interface Paths {
  /**
   * Writes the path of the present draws from a log spot that is moved by `offset`: each step's move in log spot,
   * without dividends, and the variance of the Brownian bridge that stands for the step beside a barrier.
   */
  build(offset: number, moves: Float64Array, variances: Float64Array): void;
}

/** What a model with such paths gives the simulation. */
export interface PathModel {
  /** The steps that keep the bias near half a standard error at worst, for so many paths. */
  stepsFor(paths: number): number;
  /** Microseconds for one step of one path, and to get ready for paths of so many steps from one spot. */
  readonly stepCost: number;
  setupCost(steps: number): number;
  /** Given if it needs the common draws too: their correlation with the spot. It may calibrate. */
  correlation?(): number;
  /** Of what the model itself gets wrong by more than `allowed`, in price units. */
  warnings?(allowed: number): Warning[];
  /** The timeline and its legs have the shift in their rates already. */
  paths(timeline: Timeline, shift: MarketBump, legs: readonly Leg[], draws: Draws): Paths;
}
