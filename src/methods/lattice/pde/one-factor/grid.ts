// The TR-BDF2 kernel under a local volatility.
import { trBdf2Arrays } from '../../../../numerics/pde/tr-bdf2.ts';
import { HIGH, LOW } from '../../../../numerics/range.ts';
import { timeAfter } from '../mesh/subintervals.ts';
import type { GridTerms, KernelGrid } from '../solver.ts';
import { fillVariances, type SlidSurface } from './variances.ts';

/** Microseconds for one node: to look up its local variance, to factor a matrix, and for a step. From the bench. */
export const NODE_COST = { variance: 0.006, factor: 0.004, step: 0.003, americanStep: 0.009 };

/**
 * A brief subinterval holds each local variance for this many steps, which then share one factorisation. That errs in
 * the second order too, so the extrapolation removes it.
 */
export const HELD_STEPS = 4;

/** Steps that differ by less than this fraction differ by rounding. */
const SAME_DURATION = 1e-9;

// Shared, since only one grid is open at a time.
const [lowBoundary, highBoundary] = [new Float64Array(1), new Float64Array(1)];

export class LocalVolatilityGrid implements KernelGrid {
  readonly values: Float64Array;
  readonly spots: Float64Array;
  readonly obstacle: Float64Array;
  readonly dirichletSides = LOW | HIGH;
  readonly lowBoundary = lowBoundary;
  readonly highBoundary = highBoundary;
  protected readonly arrays;
  protected readonly logSpots: Float64Array;
  /** The time at which the local variances were last read. */
  protected varianceTime = NaN;
  private taken = 0;
  /** Of the steps that the matrix is factored for. */
  protected duration = NaN;

  constructor(
    protected readonly surface: SlidSurface,
    protected readonly terms: GridTerms,
  ) {
    const { nodes } = terms;
    const arrays = (this.arrays = trBdf2Arrays(nodes, nodes.spots.length));
    this.values = arrays.values;
    this.spots = arrays.spots;
    this.obstacle = arrays.obstacle;
    this.logSpots = nodes.moves ? nodes.logSpots.slice() : nodes.logSpots;
    if (nodes.moves) arrays.speeds.set(nodes.speeds);
  }

  step(from: number, to: number): number {
    const work = this.setStep(from, to);
    const { exports } = this.arrays;
    if (!this.terms.american) {
      exports.step(lowBoundary[0], highBoundary[0]);
      return work + NODE_COST.step;
    }
    const rounds = exports.stepByStages(lowBoundary[0], highBoundary[0], true);
    return work + (1 + rounds) * NODE_COST.americanStep;
  }

  /** Brings the matrix up to the next step, and gives the work for each node. */
  protected setStep(from: number, to: number): number {
    const { arrays, logSpots } = this;
    const { subinterval, steps, market, nodes, american } = this.terms;
    const step = this.taken++;
    const held = subinterval.isBrief && !nodes.moves ? HELD_STEPS : 1;
    const reads = step % held === 0;
    if (nodes.moves || !arrays.isPrepared) arrays.exports.prepare();
    arrays.isPrepared = true;
    if (american && step === 0) arrays.exports.guessExercise();
    if (reads) {
      this.varianceTime = (from + (held === 1 ? to : timeAfter(subinterval, Math.min((step + held) / steps, 1)))) / 2;
      const elapsed = this.varianceTime - (subinterval.from + subinterval.to) / 2;
      for (let i = 0; nodes.moves && i < logSpots.length; i++)
        logSpots[i] = nodes.logSpots[i] + nodes.speeds[i] * elapsed;
      fillVariances(this.surface, this.varianceTime, logSpots, arrays, nodes.moves);
    } else if (Math.abs(from - to - this.duration) < SAME_DURATION * this.duration) return 0;
    this.duration = from - to;
    arrays.exports.setStep(from - to, market.rate, market.rate - market.dividendYield, american);
    return NODE_COST.factor + (reads ? NODE_COST.variance : 0);
  }
}
