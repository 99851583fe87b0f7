// Five-point differences in a square-root factor, on nodes that are given by their roots.
export const STENCIL = 5;

export const stencilStart = (j: number, factorNodes: number, points = STENCIL): number =>
  Math.min(Math.max(j - 2, 0), factorNodes - points);

/** Five weights a node, from `stencilStart`, for the terms of the pricing equation that differentiate in the factor. */
export interface FactorStencils {
  readonly generator: Float64Array;
  /** To be applied to S·∂V/∂S times the spot node's volatility. */
  readonly mixed: Float64Array;
}

/** Weights on neighbouring nodes that give the fitted function and its derivatives at one level r of the factor. */
export interface FactorWeights {
  readonly value: Float64Array;
  /** ∂V/∂r. */
  readonly slope: Float64Array;
  /** r·∂²V/∂r², which stays finite at r = 0. */
  readonly curvature: Float64Array;
}

/** Gauss-Jordan elimination with row exchanges, on rows that carry their right-hand sides. */
function reduce(rows: number[][]): void {
  for (let pivot = 0; pivot < rows.length; pivot++) {
    let best = pivot;
    for (let row = pivot + 1; row < rows.length; row++) {
      if (Math.abs(rows[row][pivot]) > Math.abs(rows[best][pivot])) best = row;
    }
    const chosen = rows[best];
    rows[best] = rows[pivot];
    rows[pivot] = chosen;
    for (let column = chosen.length - 1; column >= pivot; column--) chosen[column] /= chosen[pivot];
    for (const row of rows) {
      if (row === chosen) continue;
      for (let column = row.length - 1; column >= pivot; column--) row[column] -= row[pivot] * chosen[column];
    }
  }
}

/**
 * Fits 1, y², y³, .. through nodes in y = √r. Correlation puts an r^(3/2) term in the price, which polynomials in r
 * would miss; leaving out y itself keeps ∂V/∂r finite at r = 0. About `root`, ∂V/∂y = y·(c₀ + c₁(y − root) + ..).
 */
export function factorWeights(roots: Float64Array, root: number): FactorWeights {
  const count = roots.length;
  const span = roots[count - 1] - roots[0];
  const size = root + span;
  const rows: number[][] = [];
  for (let power = 0; power < count; power++) {
    const row: number[] = [];
    for (const node of roots) {
      const offset = (node - root) / span;
      row.push(power === 0 ? 1 : (offset ** power * (root / power + (span * offset) / (power + 1))) / size);
    }
    row.push(Number(power === 0), Number(power === 1), Number(power === 2));
    rows.push(row);
  }
  reduce(rows);
  const weights = (order: number, scale: number) => roots.map((_, node) => scale * rows[node][count + order]);
  return {
    value: weights(0, 1),
    slope: weights(1, 0.5 / (size * span)),
    curvature: weights(2, (0.25 * root) / (size * span * span)),
  };
}
