// Quintic B-splines. Local variance takes two derivatives of them, and a lattice needs two more to converge regularly.
import { locate } from '../../../numerics/lagrange.ts';
import type { Smile } from '../smile.ts';

/** The powers in a piece, and the B-splines that are not 0 on it. */
export const ORDER = 6;

/** Beyond any log strike. */
const FAR = 1e30;

function fillFlat(jets: Float64Array, at: number, variance: number): void {
  jets[3 * at] = variance;
  jets[3 * at + 1] = jets[3 * at + 2] = 0;
}

/** A polynomial between each two knots, which stays at its end values beyond them. */
export class Spline implements Smile {
  readonly kind = 'spline';
  readonly knots: Float64Array;
  /** For each piece, the coefficients of the rising powers of the distance from its first knot. */
  readonly powers: Float64Array;
  private pieces: Float64Array | undefined;

  constructor(knots: Float64Array) {
    this.knots = knots;
    this.powers = new Float64Array(ORDER * (knots.length - 1));
  }

  copy(): Spline {
    const copy = new Spline(this.knots);
    copy.powers.set(this.powers);
    return copy;
  }

  /** Each piece's ends and powers, between two flat ones. It is kept, so the powers must be final. */
  table(): Float64Array {
    if (this.pieces) return this.pieces;
    const { knots, powers } = this;
    const width = ORDER + 2;
    const pieces = new Float64Array(width * (knots.length + 1));
    for (let piece = 0, at = width; piece < knots.length - 1; piece++, at += width) {
      pieces[at] = knots[piece];
      pieces[at + 1] = knots[piece + 1];
      for (let power = 0; power < ORDER; power++) pieces[at + 2 + power] = powers[ORDER * piece + power];
    }
    const end = width * knots.length;
    pieces[0] = -FAR;
    pieces[1] = knots[0];
    pieces[2] = powers[0];
    pieces[end] = knots[knots.length - 1];
    pieces[end + 1] = FAR;
    pieces[end + 2] = this.lastValue();
    return (this.pieces = pieces);
  }

  private lastValue(): number {
    const { knots, powers } = this;
    const last = knots.length - 1;
    const width = knots[last] - knots[last - 1];
    let value = 0;
    for (let at = ORDER * last - 1; at >= ORDER * (last - 1); at--) value = value * width + powers[at];
    return value;
  }

  fill(ks: Float64Array, count: number, jets: Float64Array): void {
    const { knots, powers } = this;
    const last = knots.length - 1;
    let at = 0;
    for (; at < count && ks[at] < knots[0]; at++) fillFlat(jets, at, powers[0]);
    // A piece's coefficients are read once for all of its points.
    for (let piece = locate(knots, ks[Math.min(at, count - 1)]); at < count && piece < last; piece++) {
      const from = ORDER * piece;
      const start = knots[piece];
      const end = knots[piece + 1];
      const c0 = powers[from],
        c1 = powers[from + 1],
        c2 = powers[from + 2],
        c3 = powers[from + 3],
        c4 = powers[from + 4],
        c5 = powers[from + 5];
      for (; at < count && ks[at] <= end; at++) {
        const x = ks[at] - start;
        const square = x * x;
        jets[3 * at] = c0 + c1 * x + square * (c2 + c3 * x + square * (c4 + c5 * x));
        jets[3 * at + 1] = c1 + 2 * c2 * x + square * (3 * c3 + 4 * c4 * x + 5 * c5 * square);
        jets[3 * at + 2] = 2 * c2 + 6 * c3 * x + square * (12 * c4 + 20 * c5 * x);
      }
    }
    if (at === count) return;
    const edge = this.lastValue();
    for (; at < count; at++) fillFlat(jets, at, edge);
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
