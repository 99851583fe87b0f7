import { Kernel } from './kernel.ts';

/** The export of assembly/skyline.ts. */
interface SkylineExports {
  solve(entries: number, origins: number, firsts: number, rows: number, values: number): number;
}

let kernel: Kernel<SkylineExports> | undefined;

/** A symmetric positive definite matrix, of which each row is kept from its first entry up to the diagonal. */
export class Skyline {
  /** The entry in a row and a column, at most the row, is at `origins[row] + column`. */
  readonly entries: Float64Array;
  readonly origins: Int32Array;
  private readonly firsts: Int32Array;

  /** `firsts` has the first column of each row. */
  constructor(firsts: readonly number[]) {
    let count = 0;
    this.firsts = new Int32Array(firsts);
    this.origins = this.firsts.map((first, row) => (count += row - first + 1) - row - 1);
    this.entries = new Float64Array(count);
  }

  /** Overwrites a right-hand side with the solution, and gives their product. */
  solve(values: Float64Array): number {
    const { entries, origins, firsts } = this;
    const rows = firsts.length;
    kernel ??= new Kernel('skyline');
    const indices = kernel.firstFree;
    const [right, matrix] = [indices + rows, indices + 2 * rows];
    const doubles = kernel.reserve(matrix + entries.length);
    const integers = new Int32Array(doubles.buffer, 8 * indices, 2 * rows);
    integers.set(origins);
    integers.set(firsts, rows);
    doubles.set(values, right);
    doubles.set(entries, matrix);
    const product = kernel.exports.solve(8 * matrix, 8 * indices, 8 * indices + 4 * rows, rows, 8 * right);
    values.set(doubles.subarray(right, matrix));
    return product;
  }
}
