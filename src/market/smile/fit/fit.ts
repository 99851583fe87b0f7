// Fits all slices at once, by least squares in which a condition counts only while it falls short.
import type { Skyline } from '../../../numerics/skyline.ts';
import { Conditions } from './conditions.ts';
import { type Layout, layoutsOf, type Targets } from './layout.ts';
import { normalMatrixOf, Rows } from './rows.ts';
import { Spline } from './spline.ts';
import { wishesOf } from './wishes.ts';

/** Conditions are met softly at first, which takes far fewer steps than meeting them at once. */
const SOFT = [3e-3, 2e-2, 0.15];
/** The points to a piece and the stiffness of each try. Nearly every surface is done after the first. */
const TRIES = [
  { parts: 5, stiffness: 1 },
  { parts: 10, stiffness: 5 },
  { parts: 20, stiffness: 40 },
];
/** A fit must keep this share of each margin, also between the points at which it was held. */
const LEAST_MARGIN = 0.2;
/** A descent ends after so many steps, or when one would gain less than this share of the sum of squares. */
const ROUGHLY = { steps: 4, share: 1e-3 };
const FULLY = { steps: 120, share: 1e-13 };
/** No gain under this is worth a step. Gamma takes second differences of fits. */
const SETTLED = 1e-19;
const BISECTIONS = 30;
const MOST_RETREATS = 12;

class Fitting {
  readonly splines: Spline[];
  private readonly layouts: readonly Layout[];
  private readonly wishes: Rows;
  private readonly shortfalls: Rows;
  private readonly matrix: Skyline;
  private readonly wishMatrix: Float64Array;
  /** Of the B-splines, which add to a flat smile at each slice's level. */
  weights: Float64Array;
  private cleanRows = 0;

  constructor(layouts: readonly Layout[]) {
    this.layouts = layouts;
    this.splines = layouts.map(({ basis }) => new Spline(basis.knots));
    this.wishes = wishesOf(layouts);
    this.shortfalls = new Rows(layouts);
    this.matrix = normalMatrixOf(layouts);
    this.wishes.addSquares(this.matrix);
    this.wishMatrix = this.matrix.entries.slice();
    this.weights = new Float64Array(this.matrix.origins.length);
  }

  /** The best share of the way between two sets of residuals, if each went straight from one to the other. */
  private bestShare(from: Float64Array, to: Float64Array): number {
    const { count } = this.wishes;
    let [slope, curvature] = [0, 0];
    const turning: number[] = [];
    for (let at = 0; at < from.length; at++) {
      if (at < count || (from[at] > 0 && to[at] > 0)) {
        slope += from[at] * (to[at] - from[at]);
        curvature += (to[at] - from[at]) ** 2;
      } else if (from[at] > 0 || to[at] > 0) turning.push(at);
    }
    const slopeAt = (share: number) => {
      let sum = slope + share * curvature;
      for (const at of turning) sum += Math.max(from[at] + share * (to[at] - from[at]), 0) * (to[at] - from[at]);
      return sum;
    };
    let [low, high] = [0, 1];
    if (slopeAt(0.99) <= 0) return 1;
    for (let halving = 0; halving < BISECTIONS && high > 1.001 * low; halving++) {
      if (slopeAt((low + high) / 2) > 0) high = (low + high) / 2;
      else low = (low + high) / 2;
    }
    return high;
  }

  /** The rows of the factor before any shortfall's are those of the wishes alone, and are kept from step to step. */
  private factor(): void {
    const { matrix, wishMatrix, shortfalls } = this;
    const clean = Math.min(shortfalls.firstColumn(), this.weights.length);
    const from = Math.min(clean, this.cleanRows);
    const start = from === 0 ? 0 : matrix.origins[from - 1] + from;
    matrix.entries.set(wishMatrix.subarray(start), start);
    shortfalls.addSquares(matrix);
    matrix.factor(from);
    this.cleanRows = clean;
  }

  /** Gauss and Newton's steps, each as long as is best. */
  descend(conditions: Conditions, stiffness: number, { steps, share }: typeof FULLY, progress: () => void): void {
    const { layouts, splines, wishes, shortfalls, matrix } = this;
    const evaluate = (weights: Float64Array, residuals: Float64Array) => {
      layouts.forEach(({ basis, level, offset }, slice) => {
        basis.combine(splines[slice], level, weights, offset);
      });
      wishes.evaluate(weights, residuals);
      conditions.evaluate(splines, stiffness, residuals, wishes.count);
      let sum = 0;
      for (let at = 0; at < residuals.length; at++)
        if (at < wishes.count || residuals[at] > 0) sum += residuals[at] ** 2;
      return sum;
    };
    let [residuals, tried] = [0, 1].map(() => new Float64Array(wishes.count + conditions.count));
    let squares = evaluate(this.weights, residuals);
    for (let step = 0; step < steps; step++) {
      progress();
      shortfalls.count = 0;
      conditions.linearise(stiffness, residuals, wishes.count, shortfalls);
      const descent = new Float64Array(this.weights.length);
      wishes.addDescent(residuals, descent);
      shortfalls.addDescent(shortfalls.residuals, descent);
      this.factor();
      const move = descent.slice();
      matrix.solve(move);
      const gain = move.reduce((sum, each, at) => sum + each * descent[at], 0);
      if (!(gain > SETTLED + share * squares)) {
        if (gain > 0 && share === FULLY.share)
          evaluate((this.weights = this.weights.map((weight, at) => weight + move[at])), tried);
        return;
      }
      for (let retreat = 0, length = 1; ; retreat++) {
        const weights = this.weights.map((weight, at) => weight + length * move[at]);
        const after = evaluate(weights, tried);
        const best = this.bestShare(residuals, tried);
        if ((after <= squares * (1 + 1e-13) && best > 0.7) || retreat === MOST_RETREATS) {
          [this.weights, squares, residuals, tried] = [weights, after, tried, residuals];
          break;
        }
        length *= Math.min(Math.max(best, 0.1), 0.7);
      }
    }
  }
}

export interface Fit {
  readonly splines: readonly Spline[];
  /** What a fit of nearly the same quotes starts from: the weights, and the try that succeeded. */
  readonly weights: Float64Array;
  readonly attempt: number;
  /** Where the fit could not be freed of arbitrage, if anywhere. */
  readonly failure?: { readonly slice: number; readonly k: number };
}

/** `progress` is called at every step. A bump starts from the fit `near` it and keeps its try, so that it sees no jump. */
export function fitSplines(slices: readonly Targets[], progress: () => void, near?: Fit): Fit {
  const layouts = layoutsOf(slices);
  const fitting = new Fitting(layouts);
  const { splines } = fitting;
  for (let attempt = near?.attempt ?? 0; ; attempt++) {
    const { parts, stiffness } = TRIES[attempt];
    const conditions = new Conditions(layouts, parts);
    if (attempt === near?.attempt && near.weights.length === fitting.weights.length) fitting.weights = near.weights;
    else if (attempt === 0) for (const soft of SOFT) fitting.descend(conditions, soft, ROUGHLY, progress);
    fitting.descend(conditions, stiffness, FULLY, progress);
    const weakest = new Conditions(layouts, 2 * parts + 1).weakest(splines);
    const fit = { splines, weights: fitting.weights, attempt };
    if (weakest.left >= (near ? LEAST_MARGIN / 2 : LEAST_MARGIN)) return fit;
    if (attempt === TRIES.length - 1) return { ...fit, failure: weakest };
  }
}
