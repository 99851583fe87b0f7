// A state's values along a barrier that leads to it. Every state takes the same time steps, so they need no interpolation
// in time.
import type { ContinuousBarrier } from '../../../contract/states.ts';
import { logLevelAt } from '../../../contract/timeline.ts';
import type { Interval } from '../../../market/interval.ts';
import type { BoundaryValue } from './rollback.ts';
import { type GridValues, interpolate } from './values/grid-values.ts';

export const NOT_SAMPLED: BoundaryValue = (_, target) => {
  target.fill(NaN);
};

export class BarrierSamples {
  /** Falling, as they were added. */
  private readonly times: number[] = [];
  /** By time, and within that by factor node. */
  private readonly values: number[] = [];
  private readonly onBarrier: Float64Array;
  private cell = 0;
  private lastRead = 0;

  constructor(
    readonly barrier: ContinuousBarrier,
    private readonly interval: Interval,
    factorNodes: number,
  ) {
    this.onBarrier = new Float64Array(factorNodes);
  }

  /** A time that comes twice, on two meshes, keeps the values of the second. */
  add(time: number, grid: GridValues): void {
    const { times, values, onBarrier } = this;
    this.cell = interpolate(
      grid,
      Math.exp(logLevelAt(this.barrier, this.interval, time)),
      onBarrier,
      this.cell < grid.spots.length - 1 ? this.cell : 0,
    );
    if (times.length === 0 || times[times.length - 1] !== time) times.push(time);
    for (let j = 0; j < onBarrier.length; j++) values[(times.length - 1) * onBarrier.length + j] = onBarrier[j];
  }

  /** Times are mostly read in the order in which they were added. */
  readonly valuesAt: BoundaryValue = (time, target) => {
    const { times, values } = this;
    let at = this.lastRead;
    while (at > 0 && times[at] < time) at--;
    while (at < times.length - 1 && times[at] > time) at++;
    this.lastRead = at;
    for (let j = 0; j < target.length; j++) target[j] = times[at] === time ? values[at * target.length + j] : NaN;
  };
}
