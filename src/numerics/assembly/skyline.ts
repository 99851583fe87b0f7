// Cholesky's method on a skyline matrix. Addresses are in bytes, and ../skyline.ts describes the layout.

function dot(one: usize, other: usize, count: i32): f64 {
  let even = f64x2.splat(0);
  let odd = f64x2.splat(0);
  const end: usize = 8 * count;
  let at: usize = 0;
  for (; at + 32 <= end; at += 32) {
    even = f64x2.add(even, f64x2.mul(v128.load(one + at), v128.load(other + at)));
    odd = f64x2.add(odd, f64x2.mul(v128.load(one + at, 16), v128.load(other + at, 16)));
  }
  even = f64x2.add(even, odd);
  let sum = f64x2.extract_lane(even, 0) + f64x2.extract_lane(even, 1);
  for (; at < end; at += 8) sum += load<f64>(one + at) * load<f64>(other + at);
  return sum;
}

/** Overwrites the entries with their factor, whose diagonal is kept inverted. */
function factor(entries: usize, origins: usize, firsts: usize, rows: i32): void {
  for (let row = 0; row < rows; row++) {
    const own = entries + 8 * load<i32>(origins + 4 * row);
    const first = load<i32>(firsts + 4 * row);
    for (let column = first; column < row; column++) {
      const other = entries + 8 * load<i32>(origins + 4 * column);
      const start = max(first, load<i32>(firsts + 4 * column));
      const sum = load<f64>(own + 8 * column) - dot(own + 8 * start, other + 8 * start, column - start);
      store<f64>(own + 8 * column, sum * load<f64>(other + 8 * column));
    }
    const diagonal = load<f64>(own + 8 * row);
    // Rounding can take all of a pivot where the matrix is nearly singular.
    const pivot = max(diagonal - dot(own + 8 * first, own + 8 * first, row - first), 1e-15 * diagonal);
    store<f64>(own + 8 * row, 1 / sqrt(pivot));
  }
}

/** Overwrites a right-hand side with the solution, and gives their product. */
export function solve(entries: usize, origins: usize, firsts: usize, rows: i32, values: usize): f64 {
  factor(entries, origins, firsts, rows);
  for (let row = 0; row < rows; row++) {
    const own = entries + 8 * load<i32>(origins + 4 * row);
    const first = load<i32>(firsts + 4 * row);
    const sum = load<f64>(values + 8 * row) - dot(own + 8 * first, values + 8 * first, row - first);
    store<f64>(values + 8 * row, sum * load<f64>(own + 8 * row));
  }
  const product = dot(values, values, rows);
  for (let row = rows - 1; row >= 0; row--) {
    const own = entries + 8 * load<i32>(origins + 4 * row);
    const solved = load<f64>(values + 8 * row) * load<f64>(own + 8 * row);
    store<f64>(values + 8 * row, solved);
    for (let at = 8 * load<i32>(firsts + 4 * row); at < 8 * row; at += 8) {
      store<f64>(values + at, load<f64>(values + at) - solved * load<f64>(own + at));
    }
  }
  return product;
}
