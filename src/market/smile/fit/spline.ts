// Quintic B-splines. Local variance takes two derivatives of them, and a lattice needs two more to converge regularly.
import { locate } from '../../../numerics/lagrange.ts';
import type { Smile } from '../smile.ts';

/** The powers in a piece, and the B-splines that are not 0 on it. */
export const ORDER = 6;

/** A polynomial between each two knots, which stays at its end values beyond them. */
export class Spline implements Smile {
  readonly knots: Float64Array;
  /** For each piece, the coefficients of the rising powers of the distance from its first knot. */
  readonly powers: Float64Array;

  constructor(knots: Float64Array) {
    this.knots = knots;
    this.powers = new Float64Array(ORDER * (knots.length - 1));
  }

  copy(): Spline {
    const copy = new Spline(this.knots);
    copy.powers.set(this.powers);
    return copy;
  }

  fill(ks: Float64Array, count: number, jets: Float64Array): void {
    const { knots, powers } = this;
    const last = knots.length - 1;
    let piece = locate(knots, ks[0]);
    for (let at = 0; at < count; at++) {
      const k = ks[at];
      while (piece < last - 1 && knots[piece + 1] <= k) piece++;
      const inside = k >= knots[0] && k <= knots[last];
      const x = (inside ? k : k < knots[0] ? knots[0] : knots[last]) - knots[piece];
      const from = ORDER * piece;
      const top = powers[from + 5];
      const fourth = top * x + powers[from + 4];
      const third = fourth * x + powers[from + 3];
      const second = third * x + powers[from + 2];
      const first = second * x + powers[from + 1];
      const thirdSlope = top * x + fourth;
      const secondSlope = thirdSlope * x + third;
      const firstSlope = secondSlope * x + second;
      jets[3 * at] = first * x + powers[from];
      jets[3 * at + 1] = inside ? firstSlope * x + first : 0;
      jets[3 * at + 2] = inside ? 2 * (((top * x + thirdSlope) * x + secondSlope) * x + firstSlope) : 0;
    }
  }
}

/** The factors that differentiating some times puts on each power. */
const FALLING = [
  [1, 1, 1, 1, 1, 1],
  [0, 1, 2, 3, 4, 5],
  [0, 0, 2, 6, 12, 20],
  [0, 0, 0, 6, 24, 60],
];

/** The B-splines on some knots. Those numbered from i to i + 5 are not 0 on piece i, and they sum to 1. */
export class Basis {
  readonly knots: Float64Array;
  readonly size: number;
  /** By piece, B-spline and power. */
  private readonly powers: Float64Array;

  constructor(knots: Float64Array) {
    const pieces = knots.length - 1;
    this.knots = knots;
    this.size = pieces + ORDER - 1;
    this.powers = new Float64Array(ORDER * ORDER * pieces);
    for (let piece = 0; piece < pieces; piece++) this.expand(piece);
  }

  /** The recurrence of Cox and de Boor, on polynomials. */
  private expand(piece: number): void {
    const { knots, powers } = this;
    const origin = ORDER * ORDER * piece;
    powers[origin] = 1;
    for (let degree = 1; degree < ORDER; degree++) {
      for (let spline = degree - 1; spline >= 0; spline--) {
        const low = knots[Math.max(piece + spline + 1 - degree, 0)] - knots[piece];
        const perWidth = 1 / (knots[Math.min(piece + spline + 1, knots.length - 1)] - knots[piece] - low);
        const own = origin + ORDER * spline;
        for (let power = degree; power >= 0; power--) {
          const rising = ((power > 0 ? powers[own + power - 1] : 0) - low * powers[own + power]) * perWidth;
          powers[own + ORDER + power] += rising;
          powers[own + power] -= rising;
        }
      }
    }
  }

  /** Adds a multiple of a derivative of a piece's six B-splines at k to `row`, from its index `from` on. */
  addTo(row: Float64Array, from: number, piece: number, k: number, derivative: number, factor: number): void {
    const { powers } = this;
    const falling = FALLING[derivative];
    const x = k - this.knots[piece];
    for (let power = derivative, term = factor; power < ORDER; power++, term *= x) {
      const weight = term * falling[power];
      const origin = ORDER * ORDER * piece + power;
      for (let spline = 0; spline < ORDER; spline++) row[from + spline] += weight * powers[origin + ORDER * spline];
    }
  }

  /** Makes `spline` a constant plus the sum of the B-splines, weighted by `weights` from the index `from` on. */
  combine(spline: Spline, constant: number, weights: Float64Array, from: number): void {
    const { powers } = this;
    const target = spline.powers;
    for (let piece = 0; piece < this.knots.length - 1; piece++) {
      const first = from + piece;
      const a = weights[first];
      const b = weights[first + 1];
      const c = weights[first + 2];
      const d = weights[first + 3];
      const e = weights[first + 4];
      const f = weights[first + 5];
      for (let power = 0, at = ORDER * ORDER * piece; power < ORDER; power++, at++) {
        const low = a * powers[at] + b * powers[at + ORDER] + c * powers[at + 2 * ORDER];
        target[ORDER * piece + power] =
          low + d * powers[at + 3 * ORDER] + e * powers[at + 4 * ORDER] + f * powers[at + 5 * ORDER];
      }
      target[ORDER * piece] += constant;
    }
  }
}
