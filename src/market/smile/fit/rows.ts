// The rows of a least-squares problem, each of which touches six coefficients of one slice, and may touch six more: of
// the slice before, or of the same slice at another strike.
import { locate } from '../../../numerics/lagrange.ts';
import { Skyline } from '../../../numerics/skyline.ts';
import type { SliceBasis } from './knots.ts';
import { ORDER } from './spline.ts';

const WIDTH = 2 * ORDER;

const dotOfSix = (one: Float64Array, at: number, other: Float64Array, from: number): number =>
  one[at] * other[from] +
  one[at + 1] * other[from + 1] +
  one[at + 2] * other[from + 2] +
  (one[at + 3] * other[from + 3] + one[at + 4] * other[from + 4] + one[at + 5] * other[from + 5]);

export class SparseRows {
  count = 0;
  /** Each row's residual where all weights are 0, or for a linearised row where they stand. */
  readonly residuals: number[] = [];
  private readonly bases: readonly SliceBasis[];
  /** For each row, its first column in its own slice, and that of its second six or −1. */
  private readonly columns: number[] = [];
  private entries = new Float64Array(256 * WIDTH);
  private slice = 0;
  private k = 0;

  constructor(bases: readonly SliceBasis[]) {
    this.bases = bases;
  }

  /** Starts a row about one slice at one log strike. */
  open(slice: number, k: number, residual: number): void {
    const { basis, offset } = this.bases[slice];
    const row = this.count++;
    if (WIDTH * this.count > this.entries.length) {
      const grown = new Float64Array(4 * this.entries.length);
      grown.set(this.entries);
      this.entries = grown;
    }
    for (let at = WIDTH * row; at < WIDTH * this.count; at++) this.entries[at] = 0;
    this.columns[2 * row] = offset + locate(basis.knots, k);
    this.columns[2 * row + 1] = -1;
    this.residuals[row] = residual;
    this.slice = slice;
    this.k = k;
  }

  /** Adds a derivative of the slice to the open row, and one of the slice before, each times a factor. */
  add(derivative: number, own: number, earlier = 0): void {
    const { entries, columns, bases, slice, k } = this;
    const row = this.count - 1;
    bases[slice].basis.addTo(entries, WIDTH * row, columns[2 * row] - bases[slice].offset, k, derivative, own);
    if (earlier === 0 || slice === 0) return;
    const { basis, offset } = bases[slice - 1];
    const piece = locate(basis.knots, k);
    columns[2 * row + 1] = offset + piece;
    basis.addTo(entries, WIDTH * row + ORDER, piece, k, derivative, earlier);
  }

  /** Adds the slice's value at a second log strike to the open row, times a factor. */
  addValueAt(k: number, factor: number): void {
    const { basis, offset } = this.bases[this.slice];
    const [row, piece] = [this.count - 1, locate(basis.knots, k)];
    this.columns[2 * row + 1] = offset + piece;
    basis.addTo(this.entries, WIDTH * row + ORDER, piece, k, 0, factor);
  }

  /** Writes each row's residual at these weights, and gives the sum of their squares. */
  evaluate(weights: Float64Array, residuals: Float64Array): number {
    const { entries, columns } = this;
    let squares = 0;
    for (let row = 0; row < this.count; row++) {
      let sum = this.residuals[row];
      for (let half = 2 * row; half < 2 * row + 2 && columns[half] >= 0; half++) {
        sum += dotOfSix(entries, ORDER * half, weights, columns[half]);
      }
      residuals[row] = sum;
      squares += sum * sum;
    }
    return squares;
  }

  /** Adds the direction in which half the sum of squares falls fastest. */
  addDescent(residuals: ArrayLike<number>, descent: Float64Array): void {
    const { entries, columns } = this;
    for (let half = 0; half < 2 * this.count; half++) {
      const column = columns[half];
      const residual = residuals[half >> 1];
      if (column >= 0) for (let at = 0; at < ORDER; at++) descent[column + at] -= residual * entries[ORDER * half + at];
    }
  }

  /** Adds the normal matrix. */
  addSquares({ entries: matrix, origins }: Skyline): void {
    const { entries, columns } = this;
    for (let row = 0; row < this.count; row++) {
      const own = columns[2 * row];
      const earlier = columns[2 * row + 1];
      const from = WIDTH * row;
      for (let one = 0; one < ORDER; one++) {
        const factor = entries[from + one];
        const line = origins[own + one];
        for (let other = 0; other <= one; other++) matrix[line + own + other] += factor * entries[from + other];
        if (earlier < 0) continue;
        for (let other = 0; other < ORDER; other++) {
          const product = factor * entries[from + ORDER + other];
          const ahead = earlier + other - own - one;
          if (ahead < 0) matrix[line + earlier + other] += product;
          else matrix[origins[earlier + other] + own + one] += ahead === 0 ? 2 * product : product;
        }
        const earlierFactor = entries[from + ORDER + one];
        const earlierLine = origins[earlier + one] + earlier;
        for (let other = 0; other <= one; other++)
          matrix[earlierLine + other] += earlierFactor * entries[from + ORDER + other];
      }
    }
  }
}

/** An empty matrix with room for all that rows can add. */
export function normalMatrixOf(bases: readonly SliceBasis[]): Skyline {
  const firsts: number[] = [];
  bases.forEach(({ basis, offset, paired }, slice) => {
    const earlier = slice > 0 ? bases[slice - 1] : undefined;
    for (let spline = 0; spline < basis.size; spline++) {
      const piece = paired ? 0 : Math.max(spline - ORDER + 1, 0);
      firsts.push(earlier ? earlier.offset + locate(earlier.basis.knots, basis.knots[piece]) : offset + piece);
    }
  });
  return new Skyline(firsts);
}
