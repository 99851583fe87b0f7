/** A symmetric positive definite matrix, of which each row is kept from its first entry up to the diagonal. */
export class Skyline {
  /** The entry in a row and a column, at most the row, is at `origins[row] + column`. */
  readonly entries: Float64Array;
  readonly origins: Int32Array;
  private readonly firsts: readonly number[];

  /** `firsts` has the first column of each row. */
  constructor(firsts: readonly number[]) {
    let count = 0;
    this.firsts = firsts;
    this.origins = Int32Array.from(firsts, (first, row) => (count += row - first + 1) - row - 1);
    this.entries = new Float64Array(count);
  }

  /** Overwrites the rows from `from` on with those of Cholesky's factor, which the rows before must hold already. */
  factor(from = 0): void {
    const { entries, origins, firsts } = this;
    for (let row = from; row < firsts.length; row++) {
      const [own, first] = [origins[row], firsts[row]];
      for (let column = first; column <= row; column++) {
        const other = origins[column];
        let sum = entries[own + column];
        for (let at = Math.max(first, firsts[column]); at < column; at++)
          sum -= entries[own + at] * entries[other + at];
        // Rounding can take all of a pivot where the matrix is nearly singular.
        entries[own + column] =
          column < row ? sum * entries[other + column] : 1 / Math.sqrt(Math.max(sum, 1e-15 * entries[own + row]));
      }
    }
  }

  /** Overwrites a right-hand side with the solution. The factor's diagonal is kept inverted. */
  solve(values: Float64Array): void {
    const { entries, origins, firsts } = this;
    for (let row = 0; row < firsts.length; row++) {
      const own = origins[row];
      let sum = values[row];
      for (let at = firsts[row]; at < row; at++) sum -= entries[own + at] * values[at];
      values[row] = sum * entries[own + row];
    }
    for (let row = firsts.length - 1; row >= 0; row--) {
      const own = origins[row];
      const solved = (values[row] *= entries[own + row]);
      for (let at = firsts[row]; at < row; at++) values[at] -= entries[own + at] * solved;
    }
  }
}
