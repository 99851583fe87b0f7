import { type LinearPayoff, payoffAt } from '../../../contract/payoff.ts';
import type { RateModel } from '../../../market/models/cir.ts';

/** All that one tree is built from. */
export interface CirInputs {
  readonly spot: number;
  readonly volatility: number;
  readonly dividendYield: number;
  /** Today's short rate. */
  readonly rate: number;
  readonly model: RateModel;
  readonly steps: number;
  /** The length of a step. */
  readonly years: number;
}

export interface CirContract {
  readonly piece: LinearPayoff;
  readonly american: boolean;
}

/**
 * After i steps a tree has i + 1 rows of i + 1 nodes, and a row starts every `steps + 1` entries of an array.
 * Spots are spread evenly about today's in logarithm.
 */
export interface CirTree {
  /** The rise in log spot from one row to the next, and from one node of a row to the next. */
  readonly rowRise: number;
  readonly columnRise: number;
  /** The move of √r between neighbouring nodes; moving today's by this much leaves the rates of all nodes in place. */
  readonly rootRateSpacing: number;
  /** Fills one row of a step with the discounted means of the next step's values. */
  rollRow(step: number, row: number, next: Float64Array, values: Float64Array): void;
}

/** Today's value by backward induction. `onStep` is told the number of nodes in each step that is done. */
export function rollBack(
  tree: CirTree,
  { spot, steps }: CirInputs,
  { piece, american }: CirContract,
  onStep: (nodes: number) => void,
): number {
  const stride = steps + 1;
  const growth = Float64Array.from({ length: stride }, (_, column) => Math.exp(column * tree.columnRise));
  const firstSpot = (step: number, row: number) =>
    spot * Math.exp((row - step / 2) * tree.rowRise - (step / 2) * tree.columnRise);
  let next = new Float64Array(stride * stride);
  let values = new Float64Array(stride * stride);
  for (let row = 0; row <= steps; row++) {
    const first = firstSpot(steps, row);
    for (let column = 0; column <= steps; column++)
      next[row * stride + column] = payoffAt(piece, first * growth[column]);
  }
  for (let step = steps - 1; step >= 0; step--) {
    for (let row = 0; row <= step; row++) {
      tree.rollRow(step, row, next, values);
      if (american)
        exercise(values.subarray(row * stride, row * stride + step + 1), firstSpot(step, row), growth, piece);
    }
    [next, values] = [values, next];
    onStep((step + 1) ** 2);
  }
  return next[0];
}

function exercise(row: Float64Array, firstSpot: number, growth: Float64Array, piece: LinearPayoff): void {
  const { cash, shares, from, to } = piece;
  for (let column = 0; column < row.length; column++) {
    const spot = firstSpot * growth[column];
    if (spot >= to) return;
    const payoff = cash + shares * spot;
    if (spot >= from && payoff > row[column]) row[column] = payoff;
  }
}

/** Nearer to zero than this, a node is taken to lie just above it, where the drift is finite. */
const MIN_ROOT = 1e-12;

/** The drift of R = 2√r, by Itô's lemma. It is singular at zero, and points below zero where 4κθ < σr². */
export function rootDrift({ meanReversion, longRunRate, volatility }: RateModel, root: number): number {
  const safeRoot = Math.abs(root) < MIN_ROOT ? MIN_ROOT : root;
  return (meanReversion * (4 * longRunRate - root * root) - volatility * volatility) / (2 * safeRoot);
}
