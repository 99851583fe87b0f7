// The implicit step along the spot, on two strips at once: each node waits for the one before, and two such chains
// take no longer than one.
import { AdiGrid, HIGH, pinned, stripOf, vector } from './grid';

/** Gaussian elimination of (1/weight − operator along the spot)·x = `source` towards a side. The first stage factorises. */
function eliminateTowards(grid: AdiGrid, strip: i32, side: i32, source: usize, isFirst: bool, weight: f64): void {
  const start = side === HIGH ? 0 : grid.spotNodes - 1;
  const stride = vector(0, side === HIGH ? 1 : -1);
  const toOther = vector(0, grid.spotNodes);
  const one = pinned(grid, f64x2.splat(1));
  const diagonal = pinned(grid, f64x2.add(f64x2.splat(1 / weight), v128.load(vector(grid.rates, strip))));
  const otherDiagonal = pinned(grid, f64x2.add(f64x2.splat(1 / weight), v128.load(vector(grid.rates, strip + 1))));
  let behind = vector(stripOf(grid, grid.lifted, 2 * strip), 2 * start + (side === HIGH ? 0 : 1));
  let known = vector(stripOf(grid, source, strip), start);
  let pivots = vector(stripOf(grid, side === HIGH ? grid.highPivots : grid.lowPivots, strip), 2 * start);
  let eliminated = grid.eliminated;
  const end = vector(eliminated, 4 * grid.spotNodes);
  let partial = f64x2.splat(0);
  let otherPartial = partial;
  if (!isFirst) {
    do {
      const pivot = v128.load(pivots);
      const otherPivot = v128.load(pivots, 16);
      const other = behind + 2 * toOther;
      partial = f64x2.add(f64x2.mul(pivot, v128.load(known)), f64x2.mul(f64x2.mul(pivot, v128.load(behind)), partial));
      otherPartial = f64x2.add(
        f64x2.mul(otherPivot, v128.load(known + toOther)),
        f64x2.mul(f64x2.mul(otherPivot, v128.load(other)), otherPartial),
      );
      v128.store(eliminated, partial);
      v128.store(eliminated, f64x2.mul(pivot, v128.load(behind + stride)), 16);
      v128.store(eliminated, otherPartial, 32);
      v128.store(eliminated, f64x2.mul(otherPivot, v128.load(other + stride)), 48);
      behind += 2 * stride;
      pivots += 2 * stride;
      known += stride;
    } while ((eliminated += 64) < end);
    return;
  }
  let ratio = partial;
  let otherRatio = partial;
  do {
    const back = v128.load(behind);
    const forth = v128.load(behind + stride);
    const pivot = f64x2.div(one, f64x2.sub(f64x2.add(diagonal, f64x2.add(back, forth)), f64x2.mul(back, ratio)));
    ratio = f64x2.mul(forth, pivot);
    partial = f64x2.mul(pivot, f64x2.add(v128.load(known), f64x2.mul(back, partial)));
    v128.store(pivots, pivot);
    v128.store(eliminated, partial);
    v128.store(eliminated, ratio, 16);
    const otherBack = v128.load(behind + 2 * toOther);
    const otherForth = v128.load(behind + 2 * toOther + stride);
    const otherPivot = f64x2.div(
      one,
      f64x2.sub(f64x2.add(otherDiagonal, f64x2.add(otherBack, otherForth)), f64x2.mul(otherBack, otherRatio)),
    );
    otherRatio = f64x2.mul(otherForth, otherPivot);
    otherPartial = f64x2.mul(otherPivot, f64x2.add(v128.load(known + toOther), f64x2.mul(otherBack, otherPartial)));
    v128.store(pivots, otherPivot, 16);
    v128.store(eliminated, otherPartial, 32);
    v128.store(eliminated, otherRatio, 48);
    behind += 2 * stride;
    pivots += 2 * stride;
    known += stride;
  } while ((eliminated += 64) < end);
}

/**
 * Solves for `strip` and the next, from `source` into `solution`. With American exercise that holds a floor, which
 * Brennan and Schwartz's sweep from `side` raises towards the solution, and exactly so past the last exercise.
 */
export function sweepSpots(grid: AdiGrid, strip: i32, side: i32, source: usize, isFirst: bool, weight: f64): void {
  eliminateTowards(grid, strip, side, source, isFirst, weight);
  const american = grid.american;
  const stride = vector(0, side === HIGH ? -1 : 1);
  const toOther = vector(0, grid.spotNodes);
  const first = grid.eliminated;
  let eliminated = vector(first, 4 * grid.spotNodes);
  let target = vector(stripOf(grid, grid.solution, strip), side === HIGH ? grid.spotNodes - 1 : 0);
  let solved = f64x2.splat(0);
  let otherSolved = solved;
  do {
    eliminated -= 64;
    solved = f64x2.add(v128.load(eliminated), f64x2.mul(v128.load(eliminated, 16), solved));
    otherSolved = f64x2.add(v128.load(eliminated, 32), f64x2.mul(v128.load(eliminated, 48), otherSolved));
    if (american) {
      solved = f64x2.pmax(solved, v128.load(target));
      otherSolved = f64x2.pmax(otherSolved, v128.load(target + toOther));
    }
    v128.store(target, solved);
    v128.store(target + toOther, otherSolved);
    target += stride;
  } while (eliminated > first);
}
