/** A polynomial's value and first two derivatives at one point. */
export interface Derivatives {
  readonly value: number;
  readonly slope: number;
  readonly curvature: number;
}

/** The points `first` to `last` of a table, at most eight of them. */
export interface Stencil {
  readonly first: number;
  readonly last: number;
}

/** The i for which xs[i] ≤ x < xs[i + 1] in a rising table, or the nearest such gap for an x outside it. */
export function locate(xs: Float64Array, x: number): number {
  let low = 0;
  let high = xs.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (xs[middle] <= x) low = middle;
    else high = middle;
  }
  return low;
}

/** The same as `locate`, for an x within the table. It looks at the gap `near` and the one after it first. */
export function locateNear(xs: Float64Array, x: number, near: number): number {
  if (xs[near] <= x && x < xs[near + 1]) return near;
  return near + 2 < xs.length && xs[near + 1] <= x && x < xs[near + 2] ? near + 1 : locate(xs, x);
}

/** The transpose of interpolation by the cubic through four points from `first` on: adds each one's part of an amount. */
export function spreadCubic(xs: Float64Array, first: number, x: number, amount: number, target: Float64Array): void {
  const a = xs[first] - x;
  const b = xs[first + 1] - x;
  const c = xs[first + 2] - x;
  const d = xs[first + 3] - x;
  const toA = (amount * b * c * d) / ((b - a) * (c - a) * (d - a));
  const toB = (amount * a * c * d) / ((a - b) * (c - b) * (d - b));
  const toC = (amount * a * b * d) / ((a - c) * (b - c) * (d - c));
  target[first] += toA;
  target[first + 1] += toB;
  target[first + 2] += toC;
  target[first + 3] += amount - toA - toB - toC;
}

const differences = new Float64Array(8);

/** The Lagrange polynomial through a stencil, evaluated in Newton's form. */
export function lagrange(xs: Float64Array, ys: Float64Array, { first, last }: Stencil, x: number): Derivatives {
  const degree = last - first;
  // Distances are in units of the stencil's width, so that their powers cannot overflow.
  const perWidth = degree > 0 ? 1 / (xs[last] - xs[first]) : 0;
  for (let i = 0; i <= degree; i++) differences[i] = ys[first + i];
  for (let order = 1; order <= degree; order++) {
    for (let i = degree; i >= order; i--) {
      differences[i] = (differences[i] - differences[i - 1]) / ((xs[first + i] - xs[first + i - order]) * perWidth);
    }
  }
  let value = differences[degree];
  let slope = 0;
  let curvature = 0;
  for (let i = degree - 1; i >= 0; i--) {
    const distance = (x - xs[first + i]) * perWidth;
    curvature = curvature * distance + 2 * slope;
    slope = slope * distance + value;
    value = value * distance + differences[i];
  }
  return { value, slope: slope * perWidth, curvature: curvature * perWidth * perWidth };
}
