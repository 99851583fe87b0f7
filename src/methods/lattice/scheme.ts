// What refinement needs to know of a model's grids. Work is in microseconds of one core.
import type { MarketBump } from '../../market/bump.ts';
import type { ValueChange, Solution, Valuation } from '../method.ts';
import type { IntervalGradient, SweepTerms } from './gradient.ts';

export { SMOOTH_BUMP } from '../greeks/bump-sizes.ts';

/** What one grid gives at one spot. */
export interface GridValuation extends Valuation {
  /** Whether the holder exercises now, so that no bump changes anything. */
  readonly exercised?: boolean;
}

/** One grid: for each axis, how far it is refined. */
export type GridLevel = readonly number[];

/** Told of work as it is done. It throws to cancel. A calibration is told as if it were not cached. */
export type WorkMeter = (work: number, isCalibration?: boolean) => void;

/** A direction in which grids are refined. */
export interface RefinementAxis {
  /** The grids whose results show a level's error along this axis, finest first. Those of bumps may be coarser. */
  series(level: GridLevel, ofBumps: boolean): GridLevel[];
  /** Bounds that error, given one figure from each of those grids. */
  errorOf(results: readonly number[], level: GridLevel): number;
  /** What those figures add to the first axis's result, if this axis has grids that are finer than the level's own. */
  correctionOf?(results: readonly number[]): number;
}

/** What may be wrong with a result, besides what differences between grids show directly. */
export interface ResidualErrors {
  /** The least error to assume along the first axis, in price, delta and gamma. */
  readonly price: number;
  readonly delta?: number;
  readonly gamma: number;
  /** The least error to assume in price along each further axis. */
  readonly further?: readonly number[];
  /** In price units, from what no finer grid removes: the grids' ends, and rounding. */
  readonly fixed: number;
  /** Given if the spot may be on either side of an exercise boundary: the values on the side that was not read. */
  readonly otherSide?: Valuation;
}

/** The grids for one task at some spots. Results come as one for each spot. */
export interface Scheme<Result extends GridValuation = GridValuation> {
  /** The likely work for the price alone. */
  readonly cost: number;
  /** The fraction of that, and of a bump's work, which is a calibration that other prices in the market use too. */
  readonly calibrationFraction?: number;
  /** The likely work of one bump on all its grids over that of the price, if that is not the usual. */
  readonly bumpWork?: number;
  /** Refinement starts no grid that would take its work beyond this. */
  readonly workLimit: number;
  /** The work that a group of Greeks may take however cheap the price was, if that is more than the usual. */
  readonly minGreekWork?: number;
  /** The first is that of spot and time. */
  readonly axes: readonly RefinementAxis[];
  readonly first: GridLevel;
  /** Richardson's extrapolation adds this multiple of the last change along the first axis; 0 for none. */
  readonly extrapolation: number;
  /** The coarsest level along the first axis whose error can be judged. Bumps may start there. */
  readonly minBumpLevel: number;
  /** Of the tolerance, for the least bound, where the usual one is too little. */
  readonly minBoundFraction?: number;
  /** Up to this level, by default that one, a Greek's bumps start on the price's own grids and not on coarser ones. */
  readonly maxSharedLevel?: number;
  /**
   * The least bump, as a fraction of its parameter's natural size, that rises above the noise of one grid:
   * `SMOOTH_BUMP` where only rounding makes any, and more where an exercise boundary hops between nodes.
   */
  readonly minBump: number;
  /** The same for the volatility, if that needs more. */
  readonly minVolatilityBump?: number;
  /** Those two for a second difference, if it needs more. */
  readonly secondDifference?: { readonly minLevel: number; readonly minBump: number };
  /** A larger one that the rhos take where it reaches no kink. */
  readonly wideRateBump?: number;
  /** Under sticky quotes, the fraction of the spot by which to move the surface for delta and gamma. */
  readonly spotBump?: number;
  /** A far larger one to try first, which moves the spot too. Gamma must not jump within it, as at an exercise boundary. */
  readonly wideSpotBump?: { readonly step: number; isSmooth(level: GridLevel, spend: WorkMeter): boolean };
  /** Bumps start a level under this along the first axis. It is the price's level if not given. */
  bumpLevel?(priced: GridLevel): GridLevel;
  /** Infinity for a level that does not exist. */
  work(level: GridLevel): number;
  /** What a level and its bumps still need besides their grids, such as a calibration that many grids share. */
  setupWork?(level: GridLevel, bumps: readonly MarketBump[]): number;
  solve(level: GridLevel, spend: WorkMeter): Result[];
  /** For each bump, what it changes on the very grid that gave `base`. It is asked on several levels. */
  changes(level: GridLevel, bumps: readonly MarketBump[], base: readonly Result[], spend: WorkMeter): ValueChange[][];
  /** Under local volatility: every first derivative of the price at the first spot, on one grid. */
  sweep?(level: GridLevel, wanted: SweepTerms, spend: WorkMeter): IntervalGradient;
  /** The work of `changes` over that of `solve`, if that is not the number of bumps. */
  solvesFor?(bumps: readonly MarketBump[]): number;
  /** Given one spot's valuations along the first axis, once the level's grids along every axis are solved. */
  residualErrors(series: readonly Result[], spot: number, level: GridLevel): ResidualErrors;
  details(level: GridLevel): Solution['details'];
  warnings?(level: GridLevel): Solution['warnings'];
}
