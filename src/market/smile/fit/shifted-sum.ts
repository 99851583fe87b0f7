// A weighted sum of splines, each shifted along k, as one spline on all of their knots.
import { ORDER, Spline } from './spline.ts';

/** Stands for weight·spline(k + offset). */
export interface ShiftedSpline {
  readonly spline: Spline;
  readonly weight: number;
  readonly offset: number;
}

function addTo({ knots, powers }: Spline, { spline, weight, offset }: ShiftedSpline): void {
  const own = spline.knots;
  const last = own.length - 1;
  const source = spline.powers;
  for (let at = 0, piece = 0; at < knots.length - 1; at++) {
    const middle = (knots[at] + knots[at + 1]) / 2 + offset;
    while (piece < last - 1 && own[piece + 1] <= middle) piece++;
    const isBeyond = middle < own[0] || middle > own[last];
    const x = (isBeyond ? own[middle < own[0] ? 0 : last] : knots[at] + offset) - own[piece];
    // Taylor's shift of the piece to the new knot.
    const from = ORDER * piece;
    const c2 = source[from + 2];
    const c3 = source[from + 3];
    const c4 = source[from + 4];
    const c5 = source[from + 5];
    const to = ORDER * at;
    powers[to] += weight * (source[from] + x * (source[from + 1] + x * (c2 + x * (c3 + x * (c4 + x * c5)))));
    if (isBeyond) continue;
    powers[to + 1] += weight * (source[from + 1] + x * (2 * c2 + x * (3 * c3 + x * (4 * c4 + 5 * x * c5))));
    powers[to + 2] += weight * (c2 + x * (3 * c3 + x * (6 * c4 + 10 * x * c5)));
    powers[to + 3] += weight * (c3 + x * (4 * c4 + 10 * x * c5));
    powers[to + 4] += weight * (c4 + 5 * x * c5);
    powers[to + 5] += weight * c5;
  }
}

export function shiftedSum(terms: readonly ShiftedSpline[]): Spline {
  const first = terms[0];
  if (terms.length === 1 && first.weight === 1 && first.offset === 0) return first.spline;
  const knots = new Float64Array(terms.reduce((count, { spline }) => count + spline.knots.length, 0));
  let next = 0;
  for (const { spline, offset } of terms)
    for (let at = 0; at < spline.knots.length; at++) knots[next++] = spline.knots[at] - offset;
  const sum = new Spline(knots.sort());
  for (const term of terms) addTo(sum, term);
  return sum;
}
