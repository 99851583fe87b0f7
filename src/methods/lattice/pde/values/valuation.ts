// Reads a price and its slopes off a grid, by Lagrange interpolation through six nodes.
import { type LinearPayoff, payoffAt, payoffSlopeAt } from '../../../../contract/payoff.ts';
import { lagrange, locate } from '../../../../numerics/lagrange.ts';
import type { Valuation, ValueChange } from '../../../method.ts';
import type { GridValuation } from '../../scheme.ts';
import { type GridValues, smoothNodes, type Snapshot } from './grid-values.ts';

type Errors = Readonly<Record<'price' | 'delta' | 'gamma', number>>;

export interface PdeValuation extends GridValuation {
  /** Derivatives in today's value of the second factor. */
  readonly perFactor: ValueChange;
  /** How much an exercise boundary next to the spot may hide from every grid alike. */
  readonly exerciseErrors: Errors;
  /** Given within a cell of an exercise boundary, across which only gamma jumps. */
  readonly otherSide?: Valuation;
}

export type SpotValuation = Omit<PdeValuation, 'theta'>;

export const NO_FACTOR: ValueChange = { price: 0, delta: 0 };

/** Gamma is then of the fourth order, as the extrapolated price is. */
export const POINTS = 6;

/** An exercise boundary that is further away than this adds nothing to the errors. */
const FELT_CELLS = 12;
const NO_ERRORS: Errors = { price: 0, delta: 0, gamma: 0 };

/**
 * The time value is ½Γ(S − B)², and nested grids can all hold the boundary B on one node, up to half a cell off. How that
 * fades over the cells to the spot is an empirical margin, from comparisons with the integral equation.
 */
function errorsBesideExercise(gamma: number, width: number, cells: number): Errors {
  const size = Math.abs(gamma) / (4 * cells);
  return { price: size * width * width, delta: size * width, gamma: size / (2 * cells) };
}

/** For a grid with one factor node. Gamma jumps at an exercise boundary, so the stencil stops at an exercised node. */
export function valuationAlongSpot(grid: GridValues, spot: number, exercise: LinearPayoff | undefined): SpotValuation {
  const { spots, values } = grid;
  const cell = locate(spots, spot);
  let { first: lowest, last: highest } = smoothNodes(grid, cell);
  const width = spots[cell + 1] - spots[cell];
  let otherSide: Valuation | undefined;
  let cellsToExercise = Infinity;
  if (exercise) {
    const timeValueAt = (i: number) => values[i] - payoffAt(exercise, spots[i]);
    const isExercised = (i: number) => values[i] > 0 && timeValueAt(i) <= 1e-12 * values[i];
    const inside = (nodes: number[]) => nodes.filter((i) => i > lowest && i < highest);
    const paid = { price: payoffAt(exercise, spot), delta: payoffSlopeAt(exercise, spot), gamma: 0 };
    if (isExercised(cell) && isExercised(cell + 1)) {
      const neighbours = inside([cell - 1, cell + 2]);
      const held = neighbours.find((i) => values[i] > 0 && !isExercised(i));
      if (held !== undefined)
        otherSide = { ...paid, gamma: valuationAlongSpot(grid, spots[held], exercise).gamma, theta: 0 };
      // The time value grows as the square of the distance from the boundary, which may be half a cell nearer.
      const hidden = Math.max(0, ...neighbours.map(timeValueAt)) / 4;
      return {
        price: paid.price,
        delta: paid.delta,
        gamma: 0,
        exercised: true,
        exerciseErrors: { ...errorsBesideExercise(otherSide?.gamma ?? 0, width, 1), price: hidden },
        otherSide,
        perFactor: NO_FACTOR,
      };
    }
    if (inside([cell, cell + 1]).some(isExercised)) otherSide = { ...paid, theta: 0 };
    let [low, high] = [cell, cell + 1];
    while (low > Math.max(lowest, cell - FELT_CELLS) && !isExercised(low)) low--;
    while (high < Math.min(highest, cell + FELT_CELLS) && !isExercised(high)) high++;
    for (const i of inside([low, high]).filter(isExercised))
      cellsToExercise = Math.min(cellsToExercise, Math.max(cell + 1 - i, i - cell));
    [lowest, highest] = [low, high];
  }
  const first = Math.max(Math.min(cell + 1 - POINTS / 2, highest + 1 - POINTS), lowest);
  const stencil = { first, last: Math.min(first + POINTS - 1, highest) };
  const { value: price, slope: delta, curvature: gamma } = lagrange(spots, values, stencil, spot);
  const exerciseErrors = cellsToExercise < Infinity ? errorsBesideExercise(gamma, width, cellsToExercise) : NO_ERRORS;
  return { price, delta, gamma, exercised: false, exerciseErrors, otherSide, perFactor: NO_FACTOR };
}

const [times, prices] = [new Float64Array(3), new Float64Array(3)];

/**
 * Theta is the slope of the parabola through three snapshots, of which the first is today's. The pricing equation
 * would need second derivatives, which jump at an exercise boundary.
 */
export function withTheta(
  snapshots: readonly Snapshot[],
  valuationsOn: (grid: GridValues) => SpotValuation[],
): PdeValuation[] {
  const byTime = snapshots.map(({ grid }) => valuationsOn(grid));
  return byTime[0].map((today, at) => {
    for (let step = 0; step < 3; step++) {
      times[step] = snapshots[step].time;
      prices[step] = byTime[step][at].price;
    }
    const { price, delta, gamma, exercised, exerciseErrors, otherSide, perFactor } = today;
    const theta = exercised ? 0 : lagrange(times, prices, { first: 0, last: 2 }, 0).slope;
    return { price, delta, gamma, theta, exercised, exerciseErrors, otherSide, perFactor };
  });
}
