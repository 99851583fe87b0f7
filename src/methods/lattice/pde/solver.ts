// What a model and its kernel give the one finite-difference stepper. Work is in microseconds.
import type { Timeline } from '../../../contract/timeline.ts';
import type { MarketBump } from '../../../market/bump.ts';
import type { Interval } from '../../../market/interval.ts';
import type { GridLevel, Scheme, WorkMeter } from '../scheme.ts';
import type { StepCost } from './cost.ts';
import type { FixingRun } from './fixing-runs.ts';
import type { MeshNodes } from './mesh/spot-nodes.ts';
import type { MeshSizing, PdeSubinterval } from './mesh/subintervals.ts';
import type { GridValues } from './values/grid-values.ts';
import type { PdeValuation } from './values/valuation.ts';

/** One state's grid over one subinterval. */
export interface GridTerms {
  readonly subinterval: PdeSubinterval;
  /** On this refinement. */
  readonly steps: number;
  /** Possibly bumped, unlike the interval that the mesh was made for. */
  readonly market: Interval;
  readonly nodes: MeshNodes;
  /** A sum of `LOW` and `HIGH`. */
  readonly barrierSides: number;
  readonly american: boolean;
}

/** A grid in a kernel's memory, which lasts until the next is opened. The caller fills its arrays before each step. */
export interface KernelGrid {
  /** By spot node, and within that by factor node. */
  readonly values: Float64Array;
  /** In the middle of the step. */
  readonly spots: Float64Array;
  /** What exercise pays at the end of the step, or −Infinity. */
  readonly obstacle: Float64Array;
  /** The sides that take a value at the end of the step. Any other takes ∂V/∂S in its middle. */
  readonly dirichletSides: number;
  /** By factor node. */
  readonly lowBoundary: Float64Array;
  readonly highBoundary: Float64Array;
  /** Takes the values from time `from` back to time `to`, and gives the work for each spot node. */
  step(from: number, to: number): number;
}

/** One model under one bump, on one level. */
export interface PdeSolver {
  readonly timeline: Timeline;
  /** 1 without a second factor. */
  readonly factorNodes: number;
  /** Whether values that are already smooth move to a new mesh by interpolation, which is cheaper than projection. */
  readonly interpolatesSmoothValues: boolean;
  /** Writes, by factor node, what 1 paid at maturity is worth at a time in an interval, if rates are random. */
  readonly fillDiscounts?: (time: number, target: Float64Array) => void;
  open(terms: GridTerms): KernelGrid;
  rollBackRun?(run: FixingRun, spend: WorkMeter): void;
  /** At today's factor and each of the spots. */
  valuations(grid: GridValues, spots: readonly number[]): Omit<PdeValuation, 'theta'>[];
}

/** A level starts with log₂ of the refinement in spot and time. */
export interface PdeModel extends Pick<
  Scheme,
  | 'cost'
  | 'workLimit'
  | 'bumpWork'
  | 'minGreekWork'
  | 'axes'
  | 'first'
  | 'minBumpLevel'
  | 'maxSharedLevel'
  | 'minBoundFraction'
  | 'bumpLevel'
  | 'minBump'
  | 'minVolatilityBump'
  | 'wideRateBump'
  | 'secondDifference'
> {
  /** Whether the short rate is a coordinate of the grid, so that its bumps need no solve. */
  readonly rateIsFactor: boolean;
  /** It may calibrate, so it waits for the first solve. */
  sizing(): MeshSizing;
  stepCost(level: GridLevel): StepCost;
  solver(bump: MarketBump, level: GridLevel, spend: WorkMeter): PdeSolver;
  /** The error in a price that no finer grid removes, truncation aside. */
  noise(price: number): number;
  details?(level: GridLevel): Record<string, number>;
}
