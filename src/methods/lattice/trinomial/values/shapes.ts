import { type Derivatives, lagrange } from '../../../../numerics/lagrange.ts';

/** A smooth function of log spot. */
export interface SmoothFunction {
  /** The distance between the samples behind it; Infinity for a formula. */
  readonly spacing: number;
  valueAt(x: number): number;
}

/** cash + shares·spot. */
export class Linear implements SmoothFunction {
  readonly spacing = Infinity;

  constructor(
    readonly cash: number,
    readonly shares = 0,
  ) {}

  valueAt(x: number): number {
    return this.shares === 0 ? this.cash : this.cash + this.shares * Math.exp(x);
  }
}

/** Nodes in an interpolation. Its sixth-order error stays under the scheme's fourth-order one over many intervals. */
export const STENCIL = 6;

/** The Lagrange weights of nodes 0 to 5 at the position `at`, in cells. */
export function stencilWeights(at: number, weights: Float64Array): void {
  const low = at * (at - 1);
  const middle = (at - 2) * (at - 3);
  const high = (at - 4) * (at - 5);
  weights[0] = (at - 1) * middle * high * (-1 / 120);
  weights[1] = at * middle * high * (1 / 24);
  weights[2] = low * (at - 3) * high * (-1 / 12);
  weights[3] = low * (at - 2) * high * (1 / 12);
  weights[4] = low * middle * (at - 5) * (-1 / 24);
  weights[5] = low * middle * (at - 4) * (1 / 120);
}

const WHOLE_NUMBERS = Float64Array.from({ length: STENCIL + 2 }, (_, node) => node);

/** At a position in cells, through the six nodes from `first`. */
function interpolated(values: Float64Array, first: number, position: number): number {
  const at = position - first;
  const low = at * (at - 1);
  const middle = (at - 2) * (at - 3);
  const high = (at - 4) * (at - 5);
  return (
    middle * high * (at * values[first + 1] * (1 / 24) - (at - 1) * values[first] * (1 / 120)) +
    low * high * ((at - 2) * values[first + 3] - (at - 3) * values[first + 2]) * (1 / 12) +
    low * middle * ((at - 4) * values[first + 5] * (1 / 120) - (at - 5) * values[first + 4] * (1 / 24))
  );
}

/** Values at evenly spaced nodes, read by six-point interpolation that shifts inwards at the ends. */
export class Sampled implements SmoothFunction {
  constructor(
    readonly values: Float64Array,
    readonly low: number,
    readonly spacing: number,
  ) {}

  valueAt(x: number): number {
    const { values } = this;
    if (values.length < STENCIL) return this.derivativesAt(x).value;
    const position = (x - this.low) / this.spacing;
    return interpolated(values, Math.max(0, Math.min(Math.floor(position) - 2, values.length - STENCIL)), position);
  }

  /** Sets `target[j]` to the value at `low + j·spacing` from `first` on. Returns where it stopped, at `end` at most. */
  sampleInto(target: Float64Array, low: number, spacing: number, first: number, end: number): number {
    const { values } = this;
    const [start, stride] = [(low - this.low) / this.spacing, spacing / this.spacing];
    let node = first;
    for (; node < end && start + node * stride < 2; node++) target[node] = this.valueAt(low + node * spacing);
    const centredEnd = Math.min(end, Math.floor((values.length - 4 - start) / stride));
    for (; node < centredEnd; node++) {
      const position = start + node * stride;
      target[node] = interpolated(values, (position | 0) - 2, position);
    }
    return node;
  }

  /** The value and two derivatives, through eight nodes since differentiating costs two orders. */
  derivativesAt(x: number): Derivatives {
    const count = Math.min(STENCIL + 2, this.values.length);
    const position = (x - this.low) / this.spacing;
    const first = Math.max(0, Math.min(Math.floor(position) - 3, this.values.length - count));
    const stencil = { first: 0, last: count - 1 };
    const { value, slope, curvature } = lagrange(WHOLE_NUMBERS, this.values.subarray(first), stencil, position - first);
    return { value, slope: slope / this.spacing, curvature: curvature / this.spacing ** 2 };
  }
}
