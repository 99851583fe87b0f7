// Fits all slices at once: least squares on the wishes, with a penalty wherever a condition falls short.
import type { Skyline } from '../../../numerics/skyline.ts';
import { Conditions, weakestOf } from './conditions.ts';
import { type Layout, layoutsOf, type Targets } from './layout.ts';
import { penalty, penaltySlope } from './penalty.ts';
import { normalMatrixOf, Rows } from './rows.ts';
import { Spline } from './spline.ts';
import { wishesOf } from './wishes.ts';

/**
 * The quotes and conditions get these shares of their weights at first. The fit is then smoother, so that noise at the
 * last quotes cannot fling a wing to where the conditions are far from linear. Powers of two scale without rounding.
 */
const SOFT = [2 ** -8, 2 ** -4];
const SOFT_PARTS = 2;
/** The points to a piece and the stiffness of each try. Most surfaces are done after the first. */
const TRIES = [
  { parts: 5, stiffness: 1 },
  { parts: 10, stiffness: 5 },
  { parts: 15, stiffness: 40 },
];
/** A fit must keep this share of each margin, also between the points at which it was held. */
const LEAST_MARGIN = 0.2;
/** A descent ends after so many steps, or when one would gain less than this share of the cost. */
const ROUGHLY = { steps: 4, share: 1e-3 };
const FULLY = { steps: 200, share: 1e-13 };
/** No gain under this is worth a step. Greeks are differences of fits, so these go to the last digits. */
const SETTLED = 1e-19;
/** A step that is this many times longer than Newton's may still be the best, where conditions let go. */
const LONGEST = 2;
const BISECTIONS = 14;
const MOST_RETREATS = 12;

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
  private readonly layouts: readonly Layout[];
  private readonly progress: () => void;
  private readonly wishes: Rows;
  private readonly touched: Rows;
  private readonly matrix: Skyline;
  /** The normal matrix of the wishes for smoothness. */
  private readonly smoothness: Float64Array;
  private readonly quotes: number;

  constructor(layouts: readonly Layout[], progress: () => void) {
    this.layouts = layouts;
    this.progress = progress;
    this.splines = layouts.map(({ basis }) => new Spline(basis.knots));
    this.wishes = wishesOf(layouts);
    this.touched = new Rows(layouts);
    this.matrix = normalMatrixOf(layouts);
    this.quotes = layouts.reduce((sum, { ks }) => sum + ks.length, 0);
    this.wishes.addSquares(this.matrix, this.quotes);
    this.smoothness = this.matrix.entries.slice();
    this.weights = new Float64Array(this.matrix.origins.length);
  }

  private setSplines(weights: Float64Array): void {
    this.layouts.forEach(({ basis, level, offset }, slice) => {
      basis.combine(this.splines[slice], level, weights, offset);
    });
  }

  private evaluate(trial: Trial, conditions: Conditions): void {
    const { weights, residuals, shortfalls } = trial;
    const { prices } = conditions;
    this.setSplines(weights);
    conditions.evaluate(this.splines, shortfalls);
    let cost = this.wishes.evaluate(weights, residuals) / 2;
    for (let at = 0; at < shortfalls.length; at++) if (shortfalls[at] > 0) cost += prices[at] * penalty(shortfalls[at]);
    trial.cost = cost;
  }

  /** Writes Newton's step from the last trial, and gives twice what it should gain. */
  private newton({ residuals, shortfalls }: Trial, conditions: Conditions, move: Float64Array): number {
    const { matrix, wishes, smoothness, touched } = this;
    touched.count = 0;
    conditions.linearise(shortfalls, touched);
    wishes.addDescent(residuals, move.fill(0));
    touched.addDescent(touched.residuals, move);
    matrix.entries.set(smoothness);
    wishes.addSquares(matrix, 0, this.quotes);
    touched.addSquares(matrix);
    return matrix.solve(move);
  }

  approach(): void {
    const conditions = new Conditions(this.layouts, SOFT_PARTS);
    for (const soft of SOFT) {
      this.wishes.scale(this.quotes, soft);
      this.descend(conditions, soft, ROUGHLY);
      this.wishes.scale(this.quotes, 1 / soft);
    }
  }

  /** Says whether it got to the least cost. */
  descend(conditions: Conditions, stiffness: number, { steps, share }: typeof FULLY): boolean {
    const { weights } = this;
    const move = new Float64Array(weights.length);
    let [now, next] = [0, 1].map(() => ({
      weights: weights.slice(),
      residuals: new Float64Array(this.wishes.count),
      shortfalls: new Float64Array(conditions.prices.length),
      cost: 0,
    }));
    conditions.stiffen(stiffness);
    this.evaluate(now, conditions);
    let settled = false;
    for (let step = 0; step < steps && !settled; step++) {
      this.progress();
      settled = this.newton(now, conditions, move) <= SETTLED + share * now.cost;
      for (let retreat = 0, length = 1; ; retreat++) {
        for (let at = 0; at < move.length; at++) next.weights[at] = now.weights[at] + length * move[at];
        if (settled) break;
        this.evaluate(next, conditions);
        const best = bestShare(now, next, conditions.prices, retreat === 0 ? LONGEST : 1);
        if ((next.cost <= now.cost * (1 + 1e-13) && best > 0.7 && best < 1.4) || retreat === MOST_RETREATS) break;
        length *= best >= 1.4 ? best : Math.min(Math.max(best, 0.1), 0.7);
      }
      if (!settled || share === FULLY.share) [now, next] = [next, now];
    }
    weights.set(now.weights);
    this.setSplines(weights);
    return settled;
  }
}

/** The best share of the way from one trial to another, if all that they give went in a straight line. */
function bestShare(from: Trial, to: Trial, prices: Float64Array, most: number): number {
  let [slope, curvature] = [0, 0];
  for (let at = 0; at < from.residuals.length; at++) {
    const change = to.residuals[at] - from.residuals[at];
    slope += from.residuals[at] * change;
    curvature += change * change;
  }
  const [before, after] = [from.shortfalls, to.shortfalls];
  const touched: number[] = [];
  for (let at = 0; at < before.length; at++)
    if (before[at] > 0 || before[at] + most * (after[at] - before[at]) > 0) touched.push(at);
  let [low, high] = [0, most];
  for (let halving = 0; halving < BISECTIONS && high > 1.05 * low; halving++) {
    const share = (low + high) / 2;
    let sum = slope + share * curvature;
    for (const at of touched) {
      const change = after[at] - before[at];
      sum += prices[at] * change * penaltySlope(Math.max(before[at] + share * change, 0));
    }
    if (sum > 0) high = share;
    else low = share;
  }
  return high;
}

export interface Fit {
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
  readonly near: Fit | undefined;
  /** Whether splines are so far from the quotes that a stiffer try is of no use. */
  readonly isHopeless: (splines: readonly Spline[]) => boolean;
}

export function fitSplines(slices: readonly Targets[], { progress, near, isHopeless }: FitOptions): Fit {
  const layouts = layoutsOf(slices);
  const fitting = new Fitting(layouts, progress);
  const { splines, weights } = fitting;
  for (let attempt = near?.attempt ?? 0; ; attempt++) {
    const { parts, stiffness } = TRIES[attempt];
    if (attempt === near?.attempt && near.weights.length === weights.length) weights.set(near.weights);
    else if (attempt === 0) fitting.approach();
    const settled = fitting.descend(new Conditions(layouts, parts), stiffness, FULLY);
    const weakest = weakestOf(layouts, splines, 2 * parts + 1);
    const fit = { splines, weights, attempt };
    if (settled && weakest.left >= (near ? LEAST_MARGIN / 2 : LEAST_MARGIN)) return fit;
    if (attempt === TRIES.length - 1 || isHopeless(splines)) return { ...fit, failure: weakest };
  }
}
