// What a model with a square-root factor, a short rate or a variance, must give.
import type { Timeline } from '../../../../contract/timeline.ts';
import type { MarketBump } from '../../../../market/bump.ts';
import type { Interval } from '../../../../market/interval.ts';
import type { AdiGrid } from '../../../../numerics/pde/adi.ts';
import type { SquareRootProcess } from '../../../../numerics/square-root-process.ts';
import type { GridLevel, WorkMeter } from '../../scheme.ts';
import type { MeshSizing } from '../mesh/subintervals.ts';

/** At the node (i, j) the spot's variance is volatilities[i]²·variances[j]. `levels` holds the factor on its nodes. */
export interface Coefficients {
  /** Possibly bumped from the one that the meshes were made for. */
  readonly timeline: Timeline;
  readonly factor: SquareRootProcess;
  /** Whether the volatilities stay the same throughout an interval. */
  readonly steady: boolean;
  /** Diffusion is added where a cell's Péclet number would pass this. */
  readonly peclet: number;
  fillByFactor(interval: Interval, levels: Float64Array, target: Pick<AdiGrid, 'rates' | 'variances'>): void;
  fillBySpot(
    interval: Interval,
    time: number,
    spots: Float64Array,
    volatilities: Float64Array,
    logSpots?: Float64Array,
  ): void;
  /** Of a random rate: writes what 1 paid at maturity is worth at a time. */
  discountsOn?(levels: Float64Array): (time: number, target: Float64Array) => void;
}

export interface Dynamics extends MeshSizing {
  readonly maturity: number;
  readonly factor: SquareRootProcess;
  readonly role: 'rate' | 'variance';
  /** Room to leave beside the factor's likely levels, even if it never moves. */
  readonly margin: number;
  /** How much further the factor's root drifts by maturity under the share measure. */
  readonly shareMeasureDrift: number;
  coefficients(bump: MarketBump, level: GridLevel, spend: WorkMeter): Coefficients;
}
