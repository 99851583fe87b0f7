import { type LinearPiece, linearPiece, payoffAt, payoffSlopeAt } from '../../../contract/payoff.ts';
import type { Valuation } from '../../method.ts';
import { thetaFromEquation } from '../../valuation.ts';
import { fitRates } from './rate-fit.ts';
import type { RateGrid } from './rate-grid.ts';
import type { RateTimeline } from './short-rate.ts';
import { gapOf } from '../../../numerics/lagrange.ts';
import { smoothRows, type Surface } from './surface.ts';

export interface Reading extends Valuation {
  /** How much an exercise boundary next to the spot may hide from every grid alike. */
  readonly doubt: number;
}

type LineReading = Omit<Reading, 'theta'> & { readonly exercised: boolean };

const POINTS = 6;

/** The polynomial through some rows of one line, and its derivatives, by Newton's divided differences. */
function throughRows(spots: Float64Array, values: number[], spot: number) {
  for (let order = 1; order < values.length; order++) {
    for (let row = values.length - 1; row >= order; row--) {
      values[row] = (values[row] - values[row - 1]) / (spots[row] - spots[row - order]);
    }
  }
  let [price, delta, gamma] = [0, 0, 0];
  for (let row = values.length - 1; row >= 0; row--) {
    const offset = spot - spots[row];
    gamma = gamma * offset + 2 * delta;
    delta = delta * offset + price;
    price = price * offset + values[row];
  }
  return { price, delta, gamma };
}

/** Gamma jumps at an exercise boundary, so the rows that are read stop at the first exercised one. */
function readLine(surface: Surface, line: number, spot: number, exercise: LinearPiece | undefined): LineReading {
  const { spots, values } = surface;
  const lines = values.length / spots.length;
  const valueAt = (row: number) => values[row * lines + line];
  const cell = gapOf(spots, spot);
  let [least, most] = smoothRows(surface, cell);
  let doubt = 0;
  if (exercise) {
    const premiumAt = (row: number) => valueAt(row) - payoffAt(exercise, spots[row]);
    const isExercised = (row: number) => valueAt(row) > 0 && premiumAt(row) <= 1e-12 * valueAt(row);
    const [below, above] = [Math.max(cell - 1, least), Math.min(cell + 2, most)];
    if (isExercised(cell) && isExercised(cell + 1)) {
      if (below > least) doubt += Math.max(premiumAt(below), 0) / 4;
      if (above < most) doubt += Math.max(premiumAt(above), 0) / 4;
      return {
        price: payoffAt(exercise, spot),
        delta: payoffSlopeAt(exercise, spot),
        gamma: 0,
        doubt,
        exercised: true,
      };
    }
    let [low, high] = [cell, cell + 1];
    while (low > Math.max(least, cell - POINTS) && !isExercised(low)) low--;
    while (high < Math.min(most, cell + POINTS) && !isExercised(high)) high++;
    [least, most] = [low, high];
  }
  const count = Math.min(POINTS, most - least + 1);
  const first = Math.min(Math.max(cell + 1 - POINTS / 2, least), most + 1 - count);
  const rows = Array.from({ length: count }, (_, row) => valueAt(first + row));
  return { ...throughRows(spots.subarray(first), rows, spot), doubt, exercised: false };
}

/** Reads today's surface at any spot, for today's rate moved by `rateShift`. */
export function readerOf(timeline: RateTimeline, { roots }: RateGrid, rateShift: number) {
  const { rateModel, intervals } = timeline;
  const { rate, volatility } = intervals[0];
  const exercise =
    timeline.exercise === 'american' && timeline.knock === 'out' ? linearPiece(timeline.payoff) : undefined;
  const first = Math.min(Math.max(gapOf(roots, Math.sqrt(rate)) + 1 - POINTS / 2, 0), roots.length - POINTS);
  const { value, slope, bend } = fitRates(roots.subarray(first, first + POINTS), Math.sqrt(rate + rateShift));
  const drift = rateModel.meanReversion * (rateModel.longRunRate - rate);
  const covariance = rateModel.correlation * rateModel.volatility * Math.sqrt(rate) * volatility;
  return (surface: Surface, spot: number): Reading => {
    const lines = Array.from({ length: POINTS }, (_, line) => readLine(surface, first + line, spot, exercise));
    const sum = (weights: Float64Array, of: 'price' | 'delta' | 'gamma' | 'doubt') =>
      lines.reduce((total, line, index) => total + weights[index] * line[of], 0);
    const slopes = { price: sum(value, 'price'), delta: sum(value, 'delta'), gamma: sum(value, 'gamma') };
    const rateTerms =
      drift * sum(slope, 'price') +
      0.5 * rateModel.volatility ** 2 * sum(bend, 'price') +
      covariance * spot * sum(slope, 'delta');
    const exercised = lines.reduce((total, line, index) => total + value[index] * Number(line.exercised), 0) > 0.5;
    const theta = exercised ? 0 : thetaFromEquation({ ...timeline, spot }, slopes) - rateTerms;
    return { ...slopes, theta, doubt: Math.abs(sum(value, 'doubt')) };
  };
}
