import { type LinearPayoff, linearPayoff, payoffAt, payoffSlopeAt } from '../../../contract/payoff.ts';
import { presentState } from '../../../contract/timeline.ts';
import { locate, type Derivatives, lagrange } from '../../../numerics/lagrange.ts';
import type { ValueChange, Valuation } from '../../method.ts';
import type { Coefficients } from './dynamics.ts';
import { fitLines } from '../../../numerics/pde/factor-stencil.ts';
import type { FactorGrid } from './mesh/factor-grid.ts';
import { type Moment, smoothRows, type Surface } from './values/grid-values.ts';

export interface Reading extends Valuation {
  /** Derivatives in today's factor. */
  readonly perFactor: ValueChange;
  /** How much an exercise boundary next to the spot may hide from every grid alike. */
  readonly doubt: number;
  readonly otherSide?: Valuation;
}

interface LineReading extends Derivatives {
  readonly exercised: boolean;
  readonly doubt: number;
  /** Given within a cell of an exercise boundary, across which only gamma jumps. */
  readonly otherSide?: Valuation;
}

const POINTS = 6;

const payoffJet = (piece: LinearPayoff, spot: number): Derivatives => ({
  value: payoffAt(piece, spot),
  slope: payoffSlopeAt(piece, spot),
  curvature: 0,
});

/** Gamma jumps at an exercise boundary, so the rows that are read stop at the first exercised one. */
export function readLine(line: Surface, spot: number, exercise: LinearPayoff | undefined): LineReading {
  const { spots, values } = line;
  const cell = locate(spots, spot);
  let [least, most] = smoothRows(line, cell);
  let otherSide: Valuation | undefined;
  if (exercise) {
    const premiumAt = (row: number) => values[row] - payoffAt(exercise, spots[row]);
    const isExercised = (row: number) => values[row] > 0 && premiumAt(row) <= 1e-12 * values[row];
    const inside = (rows: number[]) => rows.filter((row) => row > least && row < most);
    const paid = payoffJet(exercise, spot);
    const withGamma = (gamma: number) => ({ price: paid.value, delta: paid.slope, gamma, theta: 0 });
    if (isExercised(cell) && isExercised(cell + 1)) {
      const neighbours = inside([cell - 1, cell + 2]);
      const held = neighbours.find((row) => values[row] > 0 && !isExercised(row));
      if (held !== undefined) otherSide = withGamma(readLine(line, spots[held], exercise).curvature);
      return { ...paid, exercised: true, doubt: Math.max(0, ...neighbours.map(premiumAt)) / 4, otherSide };
    }
    if (inside([cell, cell + 1]).some(isExercised)) otherSide = withGamma(0);
    let [low, high] = [cell, cell + 1];
    while (low > Math.max(least, cell - POINTS) && !isExercised(low)) low--;
    while (high < Math.min(most, cell + POINTS) && !isExercised(high)) high++;
    [least, most] = [low, high];
  }
  const first = Math.max(Math.min(cell + 1 - POINTS / 2, most + 1 - POINTS), least);
  const stencil = { first, last: Math.min(first + POINTS - 1, most) };
  return { ...lagrange(spots, values, stencil, spot), exercised: false, doubt: 0, otherSide };
}

/** One line, as a surface of its own. */
function lineOf(surface: Surface, line: number): Surface {
  const lines = surface.values.length / surface.spots.length;
  const values = new Float64Array(surface.spots.length);
  for (let row = 0; row < values.length; row++) values[row] = surface.values[row * lines + line];
  return { spots: surface.spots, values, joint: surface.joint };
}

/** Reads a surface at today's factor and each of the spots. */
function readerOf({ timeline, factor }: Coefficients, { roots }: FactorGrid, spots: readonly number[]) {
  const piece = presentState(timeline).rules[0].american ? linearPayoff(timeline.payoff) : undefined;
  const root = Math.sqrt(factor.today);
  const gap = locate(roots, root);
  const first = Math.min(Math.max(gap + 1 - POINTS / 2, 0), roots.length - POINTS);
  const fit = fitLines(roots.subarray(first, first + POINTS), root);
  return (surface: Surface): Omit<Reading, 'theta'>[] => {
    const lines = Array.from({ length: POINTS }, (_, line) => lineOf(surface, first + line));
    return spots.map((spot) => {
      const readings = lines.map((line) => readLine(line, spot, piece));
      const sum = (weights: Float64Array, of: keyof Derivatives | 'doubt') =>
        readings.reduce((total, reading, line) => total + weights[line] * reading[of], 0);
      const price = sum(fit.value, 'value');
      const doubt = Math.abs(sum(fit.value, 'doubt'));
      const [below, above] = readings.slice(gap - first);
      const otherSide = (root - roots[gap] < roots[gap + 1] - root ? below : above).otherSide;
      if (below.exercised && above.exercised) {
        const exact = { price: below.value, delta: below.slope, gamma: 0, perFactor: { price: 0, delta: 0 } };
        return { ...exact, doubt: doubt + Math.abs(price - below.value), otherSide };
      }
      const perFactor = { price: sum(fit.slope, 'value'), delta: sum(fit.slope, 'slope') };
      return { price, delta: sum(fit.value, 'slope'), gamma: sum(fit.value, 'curvature'), perFactor, doubt, otherSide };
    });
  };
}

/**
 * Reads each spot from three moments, of which the first is today. Theta is the slope of the parabola through them:
 * the pricing equation would need second derivatives, which jump at an exercise boundary.
 */
export function readMoments(
  coefficients: Coefficients,
  grid: FactorGrid,
  moments: readonly Moment[],
  spots: readonly number[],
) {
  const read = readerOf(coefficients, grid, spots);
  const readings = moments.map(({ surface }) => read(surface));
  const times = Float64Array.from(moments, ({ time }) => time);
  return readings[0].map((today, spot): Reading => {
    const prices = Float64Array.from(readings, (reading) => reading[spot].price);
    return { ...today, theta: lagrange(times, prices, { first: 0, last: 2 }, 0).slope };
  });
}
