// Gauss-Newton on all slices at once: the objective, with a penalty wherever a no-arbitrage constraint is violated.
import type { Skyline } from '../../../numerics/skyline.ts';
import type { Constraints } from './constraints.ts';
import type { SliceBasis } from './knots.ts';
import { lineSearch, type Trial } from './line-search.ts';
import { fillQuoteRows, smoothnessRows } from './objective.ts';
import { penalty } from './penalty.ts';
import { normalMatrixOf, SparseRows } from './rows.ts';
import { Spline } from './spline.ts';
import { countCalibration } from '../../../numerics/work-meter.ts';

/** A descent ends after so many steps, or when one would gain less than this fraction of the cost. */
export interface Stopping {
  readonly steps: number;
  readonly fraction: number;
}

/** No gain under this is worth a step. Greeks are differences of fits, so these go to the last digits. */
const SETTLED = 1e-19;
/** A step that is this many times longer than Newton's may still be the best, where constraints let go. */
const LONGEST = 2;
const MAX_RETREATS = 12;
/**
 * Where steps keep being cut short by constraints that they run into, they are made smoother, by Levenberg and
 * Marquardt's rule with the smoothness penalty as the metric.
 */
const DAMPING = { after: 20, ratio: 3, relief: 2 };
/** Paired quotes are nearly linear, and this many solves meet them well enough for a first fit. */
const PAIRED_SOLVES = 3;

/** A residual well under this, 0.01 basis points at a volatility of 20%, is the smoothness penalty's doing alone. */
const ALL_BUT_MET = 1e-5;

/** Microseconds of a step, for each constraint and each entry of the normal matrix. */
const STEP_COST = 0.05;

export class Descent {
  readonly splines: Spline[];
  readonly coefficients: Float64Array;
  private readonly bases: readonly SliceBasis[];
  private readonly progress: () => void;
  private readonly hasPaired: boolean;
  private readonly quotes: SparseRows;
  private readonly smoothness: SparseRows;
  private readonly active: SparseRows;
  private readonly matrix: Skyline;
  /** The normal matrices of the smoothness penalty, and of the whole objective. */
  private readonly ofSmoothness: Float64Array;
  private readonly ofObjective: Float64Array;
  private trust: readonly (readonly number[])[];

  constructor(bases: readonly SliceBasis[], progress: () => void) {
    this.bases = bases;
    this.progress = progress;
    this.hasPaired = bases.some(({ paired }) => paired);
    this.splines = bases.map(({ basis }) => new Spline(basis.knots));
    this.trust = bases.map(({ trust }) => trust);
    this.quotes = new SparseRows(bases);
    this.smoothness = smoothnessRows(bases);
    this.active = new SparseRows(bases);
    this.matrix = normalMatrixOf(bases);
    this.smoothness.addSquares(this.matrix);
    this.ofSmoothness = this.matrix.entries.slice();
    this.ofObjective = this.matrix.entries.slice();
    this.coefficients = new Float64Array(this.matrix.origins.length);
  }

  /** Starts from other coefficients. */
  moveTo(coefficients: Float64Array): void {
    this.coefficients.set(coefficients);
    this.setSplines(coefficients);
  }

  /** Multiplies the weight of each point by its trust. */
  reweigh(trust = this.trust): void {
    this.trust = trust;
    this.linearise(this.splines);
  }

  /** The least objective with no constraints, which does not depend on where it stood. */
  solveUnconstrained(): void {
    const { matrix, quotes } = this;
    for (let solve = 0; solve < (this.hasPaired ? PAIRED_SOLVES : 1); solve++) {
      this.linearise(solve === 0 ? undefined : this.splines);
      const solution = new Float64Array(this.coefficients.length);
      quotes.addDescent(quotes.residuals, solution);
      matrix.solve(solution);
      this.moveTo(solution);
    }
  }

  /** Whether it stands at a lower cost than that of flat smiles, under the constraints as they were last stiffened. */
  beatsFlatSmiles(constraints: Constraints): boolean {
    const [flat, own] = [new Float64Array(this.coefficients.length), this.coefficients].map((coefficients) => {
      const trial = this.trialOf(coefficients, constraints);
      this.evaluate(trial, constraints);
      return trial.cost;
    });
    return own <= flat;
  }

  /** Says whether it got to the least cost. */
  descend(constraints: Constraints, stiffness: number, { steps, fraction }: Stopping): boolean {
    const move = new Float64Array(this.coefficients.length);
    let [now, next] = [0, 1].map(() => this.trialOf(this.coefficients.slice(), constraints));
    constraints.stiffen(stiffness);
    this.evaluate(now, constraints);
    let [settled, damping] = [false, 0];
    for (let step = 0; step < steps && !settled && !Number.isNaN(now.cost); step++) {
      this.progress();
      countCalibration(STEP_COST * (constraints.multipliers.length + this.matrix.entries.length));
      if (this.hasPaired) {
        this.linearise(this.splines);
        this.measure(now, constraints);
      }
      const gain = this.newton(now, constraints, damping, move);
      settled = (1 + damping) * gain <= SETTLED + fraction * now.cost;
      let length = 1;
      for (let retreat = 0; ; retreat++) {
        for (let at = 0; at < move.length; at++) next.coefficients[at] = now.coefficients[at] + length * move[at];
        if (settled) break;
        this.evaluate(next, constraints);
        const best = lineSearch(now, next, constraints.multipliers, retreat === 0 ? LONGEST : 1);
        if ((next.cost <= now.cost * (1 + 1e-13) && best > 0.7 && best < 1.4) || retreat === MAX_RETREATS) break;
        length *= best >= 1.4 ? best : Math.min(Math.max(best, 0.1), 0.7);
      }
      if (step >= DAMPING.after)
        damping = length < 0.7 ? DAMPING.ratio * (damping + 1) : damping > 1 ? damping / DAMPING.relief : 0;
      // A step that gains a little may still be long enough to cross a constraint.
      if (!settled || fraction < 1e-10) [now, next] = [next, now];
    }
    this.moveTo(now.coefficients);
    return settled;
  }

  /** One step of the method of multipliers from the least cost, on the quotes that are all but met. It meets them. */
  meetQuotes(): void {
    const { matrix, quotes, active, coefficients } = this;
    const [residuals, move] = [new Float64Array(quotes.count), new Float64Array(coefficients.length)];
    quotes.evaluate(coefficients, residuals);
    quotes.addDescent(
      residuals.map((residual) => residual / (1 + (residual / ALL_BUT_MET) ** 4)),
      move,
    );
    matrix.entries.set(this.ofObjective);
    active.addSquares(matrix);
    matrix.solve(move);
    this.moveTo(move.map((step, at) => coefficients[at] + step));
  }

  /** At the least cost: solves the normal equations, with the constraints that bind there, for any right-hand side. */
  normalSolver(constraints: Constraints, stiffness: number): (values: Float64Array) => void {
    const { matrix, active } = this;
    const shortfalls = new Float64Array(constraints.multipliers.length);
    constraints.stiffen(stiffness);
    constraints.evaluate(this.splines, shortfalls);
    active.count = 0;
    constraints.linearise(shortfalls, active);
    matrix.entries.set(this.ofObjective);
    active.addSquares(matrix);
    return (values) => void matrix.solve(values);
  }

  private linearise(smiles: readonly Spline[] | undefined): void {
    const { matrix, quotes } = this;
    fillQuoteRows(quotes, this.bases, smiles, (slice) => this.trust[slice]);
    matrix.entries.set(this.ofSmoothness);
    quotes.addSquares(matrix);
    this.ofObjective.set(matrix.entries);
  }

  private setSplines(coefficients: Float64Array): void {
    this.bases.forEach(({ basis, level, offset }, slice) => {
      basis.combine(this.splines[slice], level, coefficients, offset);
    });
  }

  private trialOf(coefficients: Float64Array, { multipliers }: Constraints): Trial {
    const residuals = new Float64Array(this.smoothness.count + this.quotes.count);
    return { coefficients, residuals, shortfalls: new Float64Array(multipliers.length), cost: 0 };
  }

  private evaluate(trial: Trial, constraints: Constraints): void {
    this.setSplines(trial.coefficients);
    constraints.evaluate(this.splines, trial.shortfalls);
    this.measure(trial, constraints);
  }

  private measure(trial: Trial, { multipliers }: Constraints): void {
    const [{ coefficients, residuals, shortfalls }, { smoothness, quotes }] = [trial, this];
    let cost =
      (smoothness.evaluate(coefficients, residuals) +
        quotes.evaluate(coefficients, residuals.subarray(smoothness.count))) /
      2;
    for (let at = 0; at < shortfalls.length; at++) {
      if (shortfalls[at] > 0) cost += multipliers[at] * penalty(shortfalls[at]);
    }
    trial.cost = cost;
  }

  /** Writes Newton's step from the last trial, and gives twice what it should gain. */
  private newton(
    { residuals, shortfalls }: Trial,
    constraints: Constraints,
    damping: number,
    move: Float64Array,
  ): number {
    const { matrix, smoothness, quotes, active } = this;
    active.count = 0;
    constraints.linearise(shortfalls, active);
    smoothness.addDescent(residuals, move.fill(0));
    quotes.addDescent(residuals.subarray(smoothness.count), move);
    active.addDescent(active.residuals, move);
    matrix.entries.set(this.ofObjective);
    for (let at = 0; damping > 0 && at < matrix.entries.length; at++)
      matrix.entries[at] += damping * this.ofSmoothness[at];
    active.addSquares(matrix);
    return matrix.solve(move);
  }
}
