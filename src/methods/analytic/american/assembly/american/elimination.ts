import { both, minus, times } from './functions';

/**
 * Solves `count` linear equations by Gauss-Jordan elimination with partial pivoting, and destroys them. A row holds its
 * coefficients and then its right side, in `stride` bytes: a multiple of 16.
 */
export function eliminate(rows: usize, stride: usize, count: i32, solution: usize): void {
  const end = rows + stride * count;
  const width = usize(8 * count);
  for (let row = rows, column: usize = 0; row < end; row += stride, column += 8) {
    let best = row;
    for (let other = row + stride; other < end; other += stride) {
      best = select(other, best, abs(load<f64>(other + column)) > abs(load<f64>(best + column)));
    }
    const inverse = both(1 / load<f64>(best + column));
    const from = (column + 8) & ~15;
    for (let at = column & ~15; at <= width; at += 16) {
      const pivots = times(v128.load(best + at), inverse);
      v128.store(best + at, v128.load(row + at));
      v128.store(row + at, pivots);
    }
    for (let other = rows; other < end; other += stride) {
      if (other === row) continue;
      const factor = v128.load64_splat(other + column);
      for (let at = from; at <= width; at += 16) {
        v128.store(other + at, minus(v128.load(other + at), times(factor, v128.load(row + at))));
      }
    }
  }
  for (let row = rows; row < end; row += stride, solution += 8) store<f64>(solution, load<f64>(row + width));
}
