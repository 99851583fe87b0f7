import { gaussLegendre } from '../../../numerics/gauss-legendre.ts';

/** 24 nodes interpolate a normal density to 1e-13 over four standard deviations, and integrate it over nine. */
export const NODES = 24;

const { nodes, weights } = gaussLegendre(NODES);

/** The Gauss-Legendre rule on [0, 1]. */
export const UNIT_NODES = nodes.map((node) => 0.5 * (1 + node));
export const NODE_WEIGHTS = weights.map((weight) => 0.5 * weight);

// Wang and Xiang's (2012) weights for barycentric interpolation at Gauss-Legendre nodes.
const BARYCENTRIC = nodes.map((node, index) => (-1) ** index * Math.sqrt((1 - node * node) * weights[index]));

/** Row k turns values at the nodes into the coefficient of the Legendre polynomial of degree k. */
function legendreRows(): Float64Array[] {
  const polynomials = [nodes.map(() => 1), nodes];
  for (let k = 2; k < NODES; k++) {
    const [before, last] = polynomials.slice(-2);
    polynomials.push(nodes.map((node, index) => ((2 * k - 1) * node * last[index] - (k - 1) * before[index]) / k));
  }
  return polynomials.map((row, k) => row.map((value, index) => (k + 0.5) * weights[index] * value));
}

const TO_COEFFICIENT = legendreRows();

/** One element of a piecewise polynomial in log spot, held as its values at the Gauss-Legendre nodes. */
export class LegendreElement {
  readonly low: number;
  readonly high: number;
  readonly values: number[] = [];

  constructor(low: number, high: number, valueAt: (logSpot: number) => number) {
    this.low = low;
    this.high = high;
    for (let node = 0; node < NODES; node++) this.values.push(valueAt(low + (high - low) * UNIT_NODES[node]));
  }

  /** The value at a fraction of the way from `low` to `high`. */
  at(fraction: number): number {
    let above = 0;
    let below = 0;
    for (let node = 0; node < NODES; node++) {
      if (fraction === UNIT_NODES[node]) return this.values[node];
      const weight = BARYCENTRIC[node] / (fraction - UNIT_NODES[node]);
      above += weight * this.values[node];
      below += weight;
    }
    return above / below;
  }

  /**
   * The error to expect of stopping the Legendre series at `degree`: twice its last two coefficients, one even and one
   * odd. The coefficients of a diffused function fall faster than geometrically, so those left out sum to far less.
   */
  errorAt(degree: number): number {
    let last = 0;
    let before = 0;
    for (let node = 0; node < NODES; node++) {
      last += TO_COEFFICIENT[degree][node] * this.values[node];
      before += TO_COEFFICIENT[degree - 1][node] * this.values[node];
    }
    return 2 * (Math.abs(last) + Math.abs(before));
  }
}
