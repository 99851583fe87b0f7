import { entry, AdiGrid, splat, STENCIL, stencilStart } from './grid';

/** Rows are transposed in blocks of this many, so that a vector is two of them and the block stays in the cache. */
const BLOCK_ROWS = 32;
const BLOCK_BYTES: usize = 8 * BLOCK_ROWS;

/** Factorises 1 − weight·generator. Nothing fills in outside the stencils; the diagonal is kept inverted. */
export function factoriseLines(grid: AdiGrid, weight: f64): void {
  const lines = grid.lines;
  for (let line = 0; line < lines; line++) {
    const start = stencilStart(line, lines);
    const own = entry(grid.triangles, STENCIL * line - start);
    for (let column = start; column < start + STENCIL; column++) {
      const rate = load<f64>(entry(grid.generator, STENCIL * line + column - start));
      store<f64>(entry(own, column), <f64>(column === line) - weight * rate);
    }
    for (let pivot = start; pivot < line; pivot++) {
      const pivotStart = stencilStart(pivot, lines);
      const other = entry(grid.triangles, STENCIL * pivot - pivotStart);
      const ratio = load<f64>(entry(own, pivot)) * load<f64>(entry(other, pivot));
      store<f64>(entry(own, pivot), ratio);
      for (let column = pivot + 1; column < pivotStart + STENCIL; column++) {
        store<f64>(entry(own, column), load<f64>(entry(own, column)) - ratio * load<f64>(entry(other, column)));
      }
    }
    store<f64>(entry(own, line), 1 / load<f64>(entry(own, line)));
  }
}

/** Takes the lines from `first` up to `end`, times their factors, from one line of the block, and scales the rest. */
function eliminate(block: usize, factors: usize, line: i32, first: i32, end: i32, scale: f64): void {
  const target = block + BLOCK_BYTES * line;
  let column = first;
  do {
    const near = column < end ? splat(factors, column) : f64x2.splat(0);
    const far = column + 1 < end ? splat(factors, column + 1) : f64x2.splat(0);
    const nearLine = column < end ? block + BLOCK_BYTES * column : target;
    const farLine = column + 1 < end ? nearLine + BLOCK_BYTES : target;
    column += 2;
    const factor = f64x2.splat(column < end ? 1 : scale);
    for (let at: usize = 0; at < BLOCK_BYTES; at += 16) {
      const known = f64x2.add(f64x2.mul(near, v128.load(nearLine + at)), f64x2.mul(far, v128.load(farLine + at)));
      v128.store(target + at, f64x2.mul(factor, f64x2.sub(v128.load(target + at), known)));
    }
  } while (column < end);
}

/** Copies `rows` rows of `columns` numbers, both even, turning rows into columns. */
function transpose(
  source: usize,
  sourceWidth: usize,
  target: usize,
  targetWidth: usize,
  rows: i32,
  columns: i32,
): void {
  for (let row = 0; row < rows; row += 2) {
    let from = source + sourceWidth * row;
    let to = entry(target, row);
    for (const end = entry(from, columns); from < end; from += 16, to += 2 * targetWidth) {
      const upper = v128.load(from);
      const lower = v128.load(from + sourceWidth);
      v128.store(to, f64x2.shuffle(upper, lower, 0, 2));
      v128.store(to + targetWidth, f64x2.shuffle(upper, lower, 1, 3));
    }
  }
}

/** Solves along the factor, from `source` into `change`. An odd last row is paired with the spare one. */
export function sweepLines(grid: AdiGrid, source: usize): void {
  const lines = grid.lines;
  const width = entry(0, lines);
  const block = grid.block;
  for (let row = 0; row < grid.rows; row += BLOCK_ROWS) {
    const rows = min(BLOCK_ROWS, (grid.rows - row + 1) & ~1);
    if (rows < BLOCK_ROWS) memory.fill(block, 0, BLOCK_BYTES * lines);
    transpose(source + width * row, width, block, BLOCK_BYTES, rows, lines);
    for (let line = 1; line < lines; line++) {
      const start = stencilStart(line, lines);
      eliminate(block, entry(grid.triangles, STENCIL * line - start), line, start, line, 1);
    }
    for (let line = lines - 1; line >= 0; line--) {
      const start = stencilStart(line, lines);
      const factors = entry(grid.triangles, STENCIL * line - start);
      eliminate(block, factors, line, line + 1, start + STENCIL, load<f64>(entry(factors, line)));
    }
    transpose(block, BLOCK_BYTES, grid.change + width * row, width, lines, rows);
  }
}
