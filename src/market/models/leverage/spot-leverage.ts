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
let [logSpots, means] = [new Float64Array(), new Float64Array()];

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

  /** Writes L at rising spots. Only their part above the worth of the cash dividends still to come moves. */
  fill(time: number, spots: Float64Array, target: Float64Array): void {
    const { scale, floor } = this.surface.dividends.at(time);
    if (logSpots.length !== spots.length)
      [logSpots, means] = [new Float64Array(spots.length), new Float64Array(spots.length)];
    for (let i = 0; i < spots.length; i++) {
      logSpots[i] = Math.log(Math.max(spots[i] - floor, MIN_MONEYNESS * scale) / scale);
    }
    this.surface.variancesOfX(time, logSpots, target);
    means.fill(0);
    const mean = meanAt(this.variance, time);
    for (const { weight, leverage } of this.anchors) leverage.addMeans(time, logSpots, weight, means);
    for (let i = 0; i < spots.length; i++) {
      const square = target[i] / (mean * Math.max(means[i], MIN_MEAN));
      target[i] = Math.sqrt(square) * (spots[i] > floor ? 1 - floor / spots[i] : 0);
    }
  }
}
