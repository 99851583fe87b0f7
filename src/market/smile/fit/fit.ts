// Fits splines to all slices at once, free of arbitrage, and finds the quotes that no such surface comes near.
import { type Smile, varianceAt } from '../smile.ts';
import { Constraints, sliceWithArbitrage } from './constraints.ts';
import { Descent } from './descent.ts';
import { basesOf, type SliceBasis } from './knots.ts';
import type { FirstFit } from './no-arbitrage.ts';
import type { Spline } from './spline.ts';
import type { SliceTargets } from './targets.ts';

/**
 * The constraints start this weak and stiffen by this ratio, with a few steps at each stage. The set of those that are
 * violated then mostly shrinks, whereas a full step into stiff ones is stopped by the first that it meets.
 */
const CONTINUATION = { first: 1e-3, ratio: 3, stopping: { steps: 3, fraction: 1e-2 } };
/** The constraints' points to a piece of a spline. A fit is checked again on more than twice as many. */
const PARTS = 5;
/** Nearly all surfaces are done after the first try. Each further one has twice the points, and is this much stiffer. */
const TRIES = { count: 6, doublings: 3, stiffening: 2.5 };
const ROUGHLY = { steps: 3, fraction: 1e-2 };
const FULLY = { steps: 600, fraction: 1e-13 };
/** Rounds of reweighting. An outlier's weight falls below 1% in about three. */
const SCREENINGS = 5;
const RELEASE = { rounds: 4, miss: 1.3, steepness: 3 };
const GRADUATION = { rounds: 2, ratio: 3 };

export interface SplineFit {
  readonly splines: readonly Spline[];
  /** The total variances at the money by which the slices are interpolated. */
  readonly levels: readonly number[];
  /** By slice: the standard deviation of a residual near the money. */
  readonly noises: readonly number[];
  /** What a fit of nearly the same quotes starts from: the coefficients, and the try that succeeded. */
  readonly coefficients: Float64Array;
  readonly attempt: number;
  /** By slice and point. */
  readonly trust: readonly (readonly number[])[];
  /** Whether it reached its least cost, without which a difference of fits means nothing. */
  readonly settled: boolean;
  /** The slice that could not be freed of arbitrage, if there is one. */
  readonly failure?: number;
}

/** For each slice and point, how far the splines miss it, as a multiple of the most that is no outlier. */
export type Misses = (splines: readonly Smile[]) => number[][];

/** A forward far outside the quotes may leave the first fit no variance there. */
const MIN_LEVEL = 0.2;

/**
 * Weights that fall steeply at a miss of about 1. A gross outlier drags good quotes off too, which would not come back
 * once they were let go, so the first rounds let go of a slice's worst alone (graduated non-convexity).
 */
function trustAfter(round: number, trust: readonly number[], misses: readonly number[]): number[] {
  const unit = round < GRADUATION.rounds ? Math.max(Math.max(...misses) / GRADUATION.ratio ** (round + 1), 1) : 1;
  return trust.map((each, at) => each / Math.sqrt(1 + ((1.4 * misses[at]) / unit) ** 8));
}

const partsIn = (attempt: number): number => PARTS * 2 ** Math.min(attempt, TRIES.doublings);

export class SurfaceFit {
  readonly bases: readonly SliceBasis[];
  readonly first: FirstFit;
  private readonly descent: Descent;
  private readonly constraints = new Map<number, Constraints>();
  /** Whether the quotes are a broker's few, which are met to the last digits where they can be. */
  private readonly meetsQuotes: boolean;
  private trust: SplineFit['trust'];
  private approached = false;

  /** `progress` is called at every step. Without `standardised`, variance is linear in time at a fixed k. */
  constructor(slices: readonly SliceTargets[], standardised: boolean, progress: () => void) {
    this.bases = basesOf(slices);
    this.meetsQuotes = standardised && slices.every(({ isListed }) => !isListed);
    this.trust = this.bases.map((each) => each.trust);
    this.descent = new Descent(this.bases, progress);
    this.descent.solveUnconstrained();
    const splines = this.descent.splines.map((spline) => spline.copy());
    const levels = splines.map((spline, at) => Math.max(varianceAt(spline, 0), MIN_LEVEL * this.bases[at].level));
    this.first = { splines, levels: standardised ? levels : levels.map(() => 0) };
  }

  /**
   * Brings the constraints in. Beside a forward far from the money of its quotes, the fit without them can be so far under
   * 0 that the steps crawl or overflow. Flat smiles have a positive density, and are then the better start.
   */
  private approach(): void {
    const { descent } = this;
    const constraints = this.constraintsWith(PARTS);
    const stiffen = () => {
      descent.reweigh();
      for (let stiffness = CONTINUATION.first; stiffness < 1; stiffness *= CONTINUATION.ratio) {
        descent.descend(constraints, stiffness, CONTINUATION.stopping);
      }
    };
    this.approached = true;
    stiffen();
    if (descent.beatsFlatSmiles(constraints)) return;
    descent.moveTo(new Float64Array(descent.coefficients.length));
    stiffen();
  }

  /** Iteratively reweighted least squares. */
  screen(missesOn: Misses): void {
    const { descent, bases } = this;
    this.approach();
    descent.reweigh();
    for (let round = 0; ; round++) {
      descent.descend(this.constraintsWith(PARTS), 1, ROUGHLY);
      const misses = missesOn(descent.splines);
      if (round === SCREENINGS || misses.every((ofSlice) => ofSlice.every((miss) => miss < 0.5))) return;
      descent.reweigh(bases.map(({ trust }, slice) => trustAfter(round, trust, misses[slice])));
    }
  }

  /**
   * Lets go of the quotes that a far scenario has put out of reach, whose pull on the constraints would stall the descent.
   * None is missed by that much in the request's own market, so a small move changes no weight.
   */
  release(missesOn: Misses): void {
    const { descent, bases } = this;
    this.approach();
    for (let round = 0; round < RELEASE.rounds; round++) {
      const excesses = missesOn(descent.splines).map((ofSlice) =>
        ofSlice.map((miss) => Math.max(miss - RELEASE.miss, 0)),
      );
      if (excesses.every((ofSlice) => ofSlice.every((excess) => excess === 0))) return;
      this.trust = bases.map(({ trust }, slice) =>
        trust.map((each, at) => each / (1 + (RELEASE.steepness * excesses[slice][at]) ** 2)),
      );
      descent.reweigh(this.trust);
      descent.descend(this.constraintsWith(PARTS), 1, ROUGHLY);
    }
  }

  /** To the last digits. A bump starts from the fit `near` it, and keeps its try unchecked, so that it sees no jump. */
  finish(near?: SplineFit): SplineFit {
    const { descent } = this;
    const isNear = near?.coefficients.length === descent.coefficients.length;
    const trust =
      isNear && this.bases[0].isListed && near.trust.every((each, at) => each.length === this.trust[at].length)
        ? near.trust
        : this.trust;
    const own = descent.coefficients.slice();
    if (isNear) descent.moveTo(near.coefficients);
    else if (!this.approached) this.approach();
    descent.reweigh(trust);
    for (let attempt = near?.attempt ?? 0; ; attempt++) {
      const parts = partsIn(attempt);
      const descend = () => descent.descend(this.constraintsWith(parts), TRIES.stiffening ** attempt, FULLY);
      let settled = descend();
      // On the knots of another anchor, coefficients can be so far from these quotes that the first steps overflow.
      if (isNear && !settled) {
        descent.moveTo(own);
        this.approach();
        settled = descend();
      }
      const failure =
        near && settled ? undefined : sliceWithArbitrage(this.bases, this.first, descent.splines, 2 * parts + 1);
      if (failure === undefined || attempt === TRIES.count - 1) {
        if (this.meetsQuotes) descent.meetQuotes();
        const splines = descent.splines.map((spline) => spline.copy());
        return {
          splines,
          levels: this.first.levels,
          noises: this.bases.map(({ weights }) => weights.noise),
          coefficients: descent.coefficients.slice(),
          attempt,
          trust,
          settled,
          failure,
        };
      }
    }
  }

  /** Solves the normal equations at a finished fit of the same quotes. */
  normalSolverAt({ coefficients, trust, attempt }: SplineFit): (values: Float64Array) => void {
    this.descent.moveTo(coefficients);
    this.descent.reweigh(trust);
    return this.descent.normalSolver(this.constraintsWith(partsIn(attempt)), TRIES.stiffening ** attempt);
  }

  private constraintsWith(parts: number): Constraints {
    const constraints = this.constraints.get(parts) ?? new Constraints(this.bases, this.first, parts);
    this.constraints.set(parts, constraints);
    return constraints;
  }
}
