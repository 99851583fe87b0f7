// The leverage at today's spot: that spot's own local variance, over an E[v | X] that is interpolated between those of the
// surface's anchors. A tick then costs no calibration.
import type { Surface } from '../../smile/surface.ts';
import { meanAt, type SquareRootProcess } from '../../../numerics/square-root-process.ts';
import type { Leverage } from './leverage.ts';

/** Of the forward. A spot nearer than this to the dividends' worth is taken to be this far. */
const MIN_MONEYNESS = 1e-30;
/** Negative weights could take a mean to 0 where there is no density. */
const MIN_MEAN = 1e-4;

export interface WeightedLeverage {
  readonly weight: number;
  readonly leverage: Leverage;
}

// Shared, since each use ends before the next begins.
let scratch = new Float64Array();

export class SpotLeverage {
  constructor(
    private readonly surface: Surface,
    private readonly variance: SquareRootProcess,
    readonly anchors: readonly WeightedLeverage[],
  ) {}

  extendTo(time: number, spend: (work: number) => void): void {
    for (const { leverage } of this.anchors) leverage.extendTo(time, spend);
  }

  misfitTo(time: number): number {
    return this.anchors.reduce((sum, { weight, leverage }) => sum + weight * leverage.misfitTo(time), 0);
  }

  /**
   * Writes L at rising spots, whose logarithms may be given. Only their part above the worth of the cash dividends still to
   * come moves.
   */
  fill(time: number, spots: Float64Array, target: Float64Array, logSpots?: Float64Array): void {
    const { scale, floor } = this.surface.dividends.at(time);
    const count = spots.length;
    if (scratch.length < 2 * count) scratch = new Float64Array(4 * count);
    const logs = scratch.subarray(0, count);
    const means = scratch.subarray(count, 2 * count).fill(0);
    const origin = Math.log(scale);
    if (logSpots && floor === 0) for (let i = 0; i < count; i++) logs[i] = logSpots[i] - origin;
    else for (let i = 0; i < count; i++) logs[i] = Math.log(Math.max(spots[i] - floor, MIN_MONEYNESS * scale)) - origin;
    this.surface.variancesOfX(time, logs, target);
    const mean = meanAt(this.variance, time);
    for (const { weight, leverage } of this.anchors) leverage.addMeans(time, logs, weight, means);
    for (let i = 0; i < count; i++)
      target[i] = Math.sqrt(target[i] / (mean * (means[i] > MIN_MEAN ? means[i] : MIN_MEAN)));
    for (let i = 0; floor > 0 && i < count; i++) target[i] *= spots[i] > floor ? 1 - floor / spots[i] : 0;
  }
}
