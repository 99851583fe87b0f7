// Fits all slices at once, by Gauss-Newton on the objective with a penalty wherever a no-arbitrage constraint is
// violated.
import { bisect } from '../../../numerics/search.ts';
import type { Skyline } from '../../../numerics/skyline.ts';
import { Constraints, weakestOf } from './constraints.ts';
import { type SliceBasis, basesOf, type SliceTargets } from './knots.ts';
import { penalty, penaltySlope } from './penalty.ts';
import { normalMatrixOf, SparseRows } from './rows.ts';
import { Spline } from './spline.ts';
import { objectiveOf } from './objective.ts';

/**
 * The quotes and constraints get these shares of their weights at first. The fit is then smoother, so that noise at the
 * last quotes cannot fling a wing to where the constraints are far from linear. Powers of two scale without rounding.
 */
const SOFT = [2 ** -8, 2 ** -4];
const SOFT_PARTS = 2;
/** The points to a piece and the stiffness of each try. Most surfaces are done after the first. */
const TRIES = [
  { parts: 5, stiffness: 1 },
  { parts: 10, stiffness: 5 },
  { parts: 15, stiffness: 40 },
];
/** A fit must keep this fraction of each margin, also between the points at which it was held. */
const MIN_MARGIN = 0.2;
/** A descent ends after so many steps, or when one would gain less than this fraction of the cost. */
const ROUGHLY = { steps: 4, fraction: 1e-3 };
const FULLY = { steps: 200, fraction: 1e-13 };
/** No gain under this is worth a step. Greeks are differences of fits, so these go to the last digits. */
const SETTLED = 1e-19;
/** A step that is this many times longer than Newton's may still be the best, where constraints let go. */
const LONGEST = 2;
/** The line search need only place a step to about 1%. */
const BISECTIONS = 8;
const MAX_RETREATS = 12;

/** The weights of the B-splines, which add to a flat smile at each slice's level, and what they give. */
interface Trial {
  readonly weights: Float64Array;
  readonly residuals: Float64Array;
  readonly shortfalls: Float64Array;
  cost: number;
}

class Fitting {
  readonly splines: Spline[];
  readonly weights: Float64Array;
  private readonly bases: readonly SliceBasis[];
  private readonly progress: () => void;
  private readonly objective: SparseRows;
  private readonly active: SparseRows;
  private readonly matrix: Skyline;
  /** The normal matrix of the smoothness penalty. */
  private readonly smoothness: Float64Array;
  private readonly quotes: number;

  constructor(bases: readonly SliceBasis[], progress: () => void) {
    this.bases = bases;
    this.progress = progress;
    this.splines = bases.map(({ basis }) => new Spline(basis.knots));
    this.objective = objectiveOf(bases);
    this.active = new SparseRows(bases);
    this.matrix = normalMatrixOf(bases);
    this.quotes = bases.reduce((sum, { ks }) => sum + ks.length, 0);
    this.objective.addSquares(this.matrix, this.quotes);
    this.smoothness = this.matrix.entries.slice();
    this.weights = new Float64Array(this.matrix.origins.length);
  }

  private setSplines(weights: Float64Array): void {
    this.bases.forEach(({ basis, level, offset }, slice) => {
      basis.combine(this.splines[slice], level, weights, offset);
    });
  }

  private evaluate(trial: Trial, constraints: Constraints): void {
    const { weights, residuals, shortfalls } = trial;
    const { multipliers } = constraints;
    this.setSplines(weights);
    constraints.evaluate(this.splines, shortfalls);
    let cost = this.objective.evaluate(weights, residuals) / 2;
    for (let at = 0; at < shortfalls.length; at++)
      if (shortfalls[at] > 0) cost += multipliers[at] * penalty(shortfalls[at]);
    trial.cost = cost;
  }

  /** Writes Newton's step from the last trial, and gives twice what it should gain. */
  private newton({ residuals, shortfalls }: Trial, constraints: Constraints, move: Float64Array): number {
    const { matrix, objective, smoothness, active } = this;
    active.count = 0;
    constraints.linearise(shortfalls, active);
    objective.addDescent(residuals, move.fill(0));
    active.addDescent(active.residuals, move);
    matrix.entries.set(smoothness);
    objective.addSquares(matrix, 0, this.quotes);
    active.addSquares(matrix);
    return matrix.solve(move);
  }

  approach(): void {
    const constraints = new Constraints(this.bases, SOFT_PARTS);
    for (const soft of SOFT) {
      this.objective.scale(this.quotes, soft);
      this.descend(constraints, soft, ROUGHLY);
      this.objective.scale(this.quotes, 1 / soft);
    }
  }

  /** Says whether it got to the least cost. */
  descend(constraints: Constraints, stiffness: number, { steps, fraction }: typeof FULLY): boolean {
    const { weights } = this;
    const move = new Float64Array(weights.length);
    let [now, next] = [0, 1].map(() => ({
      weights: weights.slice(),
      residuals: new Float64Array(this.objective.count),
      shortfalls: new Float64Array(constraints.multipliers.length),
      cost: 0,
    }));
    constraints.stiffen(stiffness);
    this.evaluate(now, constraints);
    let settled = false;
    for (let step = 0; step < steps && !settled; step++) {
      this.progress();
      settled = this.newton(now, constraints, move) <= SETTLED + fraction * now.cost;
      for (let retreat = 0, length = 1; ; retreat++) {
        for (let at = 0; at < move.length; at++) next.weights[at] = now.weights[at] + length * move[at];
        if (settled) break;
        this.evaluate(next, constraints);
        const best = lineSearch(now, next, constraints.multipliers, retreat === 0 ? LONGEST : 1);
        if ((next.cost <= now.cost * (1 + 1e-13) && best > 0.7 && best < 1.4) || retreat === MAX_RETREATS) break;
        length *= best >= 1.4 ? best : Math.min(Math.max(best, 0.1), 0.7);
      }
      if (!settled || fraction === FULLY.fraction) [now, next] = [next, now];
    }
    weights.set(now.weights);
    this.setSplines(weights);
    return settled;
  }
}

/** The best share of the way from one trial to another, if all that they give went in a straight line. */
function lineSearch(from: Trial, to: Trial, multipliers: Float64Array, max: number): number {
  let [slope, curvature] = [0, 0];
  for (let at = 0; at < from.residuals.length; at++) {
    const change = to.residuals[at] - from.residuals[at];
    slope += from.residuals[at] * change;
    curvature += change * change;
  }
  const [before, after] = [from.shortfalls, to.shortfalls];
  const active: number[] = [];
  for (let at = 0; at < before.length; at++)
    if (before[at] > 0 || before[at] + max * (after[at] - before[at]) > 0) active.push(at);
  const descends = (fraction: number) => {
    let sum = slope + fraction * curvature;
    for (const at of active) {
      const change = after[at] - before[at];
      sum += multipliers[at] * change * penaltySlope(Math.max(before[at] + fraction * change, 0));
    }
    return !(sum > 0);
  };
  return bisect(descends, 0, max, BISECTIONS).high;
}

export interface SplineFit {
  readonly splines: readonly Spline[];
  /** What a fit of nearly the same quotes starts from: the weights, and the try that succeeded. */
  readonly weights: Float64Array;
  readonly attempt: number;
  /** Where the fit could not be freed of arbitrage, if anywhere. */
  readonly failure?: { readonly slice: number; readonly k: number };
}

export interface FitOptions {
  /** Is called at every step. */
  readonly progress: () => void;
  /** A bump starts from the fit near it and keeps its try, so that it sees no jump. */
  readonly near: SplineFit | undefined;
  /** Whether splines are so far from the quotes that a stiffer try is of no use. */
  readonly isHopeless: (splines: readonly Spline[]) => boolean;
}

export function fitSplines(slices: readonly SliceTargets[], { progress, near, isHopeless }: FitOptions): SplineFit {
  const bases = basesOf(slices);
  const fitting = new Fitting(bases, progress);
  const { splines, weights } = fitting;
  for (let attempt = near?.attempt ?? 0; ; attempt++) {
    const { parts, stiffness } = TRIES[attempt];
    if (attempt === near?.attempt && near.weights.length === weights.length) weights.set(near.weights);
    else if (attempt === 0) fitting.approach();
    const settled = fitting.descend(new Constraints(bases, parts), stiffness, FULLY);
    const weakest = weakestOf(bases, splines, 2 * parts + 1);
    const fit = { splines, weights, attempt };
    if (settled && weakest.left >= (near ? MIN_MARGIN / 2 : MIN_MARGIN)) return fit;
    if (attempt === TRIES.length - 1 || isHopeless(splines)) return { ...fit, failure: weakest };
  }
}
