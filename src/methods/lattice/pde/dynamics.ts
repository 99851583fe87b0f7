// What a model gives the two-factor stepper. The second factor is a square-root process, a short rate or a variance.
import type { Timeline } from '../../../contract/timeline.ts';
import type { Interval, MarketBump } from '../../../market/interval.ts';
import type { SquareRootProcess } from '../../../numerics/square-root-process.ts';
import type { GridLevel, WorkMeter } from '../scheme.ts';

/** At a node, the spot's variance is its row's volatility squared times its line's variance. */
export interface Coefficients {
  /** Possibly bumped from the one that was planned for. */
  readonly timeline: Timeline;
  readonly factor: SquareRootProcess;
  /** Whether the rows' volatilities stay the same throughout an interval. */
  readonly steady: boolean;
  /** Diffusion is added where a cell's Péclet number would pass this. */
  readonly peclet: number;
  /** `levels` holds the factor on each line. */
  fillLines(interval: Interval, levels: Float64Array, target: { rates: Float64Array; variances: Float64Array }): void;
  fillRows(interval: Interval, time: number, spots: Float64Array, volatilities: Float64Array): void;
  /** Writes what 1 paid at maturity is worth on each line. */
  fillDiscounts(time: number, levels: Float64Array, target: Float64Array): void;
}

/** How the log spot moves over one interval. */
export interface Spread {
  /** How far it may have strayed by the interval's end, beyond its drifts. */
  readonly down: number;
  readonly up: number;
  /** A year. */
  readonly drifts: { readonly least: number; readonly likely: number; readonly most: number };
  /** The distance over which its density bends at the interval's end. */
  readonly deviation: number;
}

/** Is told each interval in turn, with the highest log spot that drift alone leads to at its start. */
export type Spreading = (interval: Interval, top: number) => Spread;

export interface Dynamics {
  /** Its volatilities size the grids. */
  readonly timeline: Timeline;
  readonly factor: SquareRootProcess;
  readonly role: 'rate' | 'variance';
  /** How much the factor's noise moves the spot by maturity, against the spot's own noise, up to 1. */
  readonly noise: number;
  /** The width of the layer beside a barrier, as a share of a standard deviation. */
  readonly layerShare: number;
  /** Room to leave beside the factor's likely levels, even if it never moves. */
  readonly margin: number;
  /** How far the factor's root moves by maturity in the eyes of what is paid in shares. */
  readonly pull: number;
  spreading(deviations: number): Spreading;
  coefficients(shift: MarketBump, level: GridLevel, spend: WorkMeter): Coefficients;
}
