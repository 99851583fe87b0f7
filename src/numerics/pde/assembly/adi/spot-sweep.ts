import { entry, HIGH, LOW, AdiGrid, splat } from './grid';

/**
 * Gaussian elimination of (1 − weight·operator along the spot)·x = `change`, ending at the given side. Where drift makes
 * a neighbour's weight negative both are lifted, which damps ripples and lets a floor be swept. That acts only on the
 * change of the values, so the step stays of the second order.
 */
function eliminateTowards(grid: AdiGrid, side: i32, weight: f64): void {
  const width = entry(0, grid.factorNodes);
  const stride = side === HIGH ? width : -width;
  const behind = side === HIGH ? grid.below : grid.above;
  const ahead = side === HIGH ? grid.above : grid.below;
  const rates = grid.rates;
  const change = grid.change;
  const ratios = grid.ratios;
  const partial = grid.partial;
  const inverseWeight = f64x2.splat(1 / weight);
  let i: usize = side === HIGH ? 0 : width * (grid.spotNodes - 1);
  for (let left = grid.spotNodes; left > 0; left--, i += stride) {
    for (let j: usize = 0; j < width; j += 16) {
      const at = i + j;
      const below = v128.load(behind + at);
      const above = v128.load(ahead + at);
      const lift = f64x2.pmin(f64x2.splat(0), f64x2.pmin(below, above));
      const back = f64x2.sub(below, lift);
      const forth = f64x2.sub(above, lift);
      const diagonal = f64x2.add(f64x2.add(inverseWeight, v128.load(rates + j)), f64x2.add(back, forth));
      const pivot = f64x2.div(f64x2.splat(1), f64x2.sub(diagonal, f64x2.mul(back, v128.load(ratios + at - stride))));
      const known = f64x2.mul(back, v128.load(partial + at - stride));
      v128.store(ratios + at, f64x2.mul(forth, pivot));
      v128.store(partial + at, f64x2.mul(pivot, f64x2.add(f64x2.mul(inverseWeight, v128.load(change + at)), known)));
    }
  }
}

/** Solves along the spot, in place in `change`. */
export function sweepSpots(grid: AdiGrid, weight: f64): void {
  eliminateTowards(grid, HIGH, weight);
  const width = entry(0, grid.factorNodes);
  const change = grid.change;
  const ratios = grid.ratios;
  const partial = grid.partial;
  for (let at = <isize>(width * grid.spotNodes) - 16; at >= 0; at -= 16) {
    const known = f64x2.mul(v128.load(ratios + at), v128.load(change + at + width));
    v128.store(change + at, f64x2.add(v128.load(partial + at), known));
  }
}

/** Brennan and Schwartz's sweep from `side`, which raises `floor` towards the solution and is exact past the last exercise. */
function sweepAboveFloor(grid: AdiGrid, side: i32, weight: f64): void {
  eliminateTowards(grid, side, weight);
  const width = entry(0, grid.factorNodes);
  const size = width * grid.spotNodes;
  const floor = grid.floor;
  const ratios = grid.ratios;
  const partial = grid.partial;
  const solved = side === HIGH ? floor + width : floor - width;
  const stride: usize = side === HIGH ? <usize>0 - 16 : 16;
  for (let at: usize = side === HIGH ? size - 16 : 0; at < size; at += stride) {
    const held = f64x2.add(v128.load(partial + at), f64x2.mul(v128.load(ratios + at), v128.load(solved + at)));
    v128.store(floor + at, f64x2.pmax(held, v128.load(floor + at)));
  }
}

/** Raises a table of changes to what keeps the values above the obstacle, or with `anew` sets it to just that. */
export function raiseToObstacle(grid: AdiGrid, changes: usize, anew: bool): void {
  const width = entry(0, grid.factorNodes);
  const values = grid.values;
  for (let i = 0; i < grid.spotNodes; i++) {
    const obstacle = splat(grid.obstacle, i);
    for (let at = width * i, end = at + width; at < end; at += 16) {
      const min = f64x2.sub(obstacle, v128.load(values + at));
      v128.store(changes + at, anew ? min : f64x2.pmax(min, v128.load(changes + at)));
    }
  }
}

/**
 * Solves along the spot for the change, left in `floor`, that keeps the values above the obstacle. A sweep from each
 * side finds an exercise region that touches neither (Le Floc'h's double sweep).
 */
export function sweepWithExercise(grid: AdiGrid, weight: f64): void {
  raiseToObstacle(grid, grid.floor, true);
  if (grid.exerciseSides & LOW) sweepAboveFloor(grid, LOW, weight);
  if (grid.exerciseSides & HIGH) sweepAboveFloor(grid, HIGH, weight);
}
