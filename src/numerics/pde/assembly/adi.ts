// One time step of the pricing equation in the spot and a second factor, by the modified Craig-Sneyd scheme (in 't Hout and
// Welfert, 2009) written for the change of the values.
import { applyOperator } from './adi/explicit';
import { factoriseFactorStep, sweepFactor } from './adi/factor-sweep';
import { AdiGrid, entry, HIGH, LOW, stripOf, vector } from './adi/grid';
import { sweepSpots } from './adi/spot-sweep';

export { prepareFactor, prepareSpots } from './adi/operator';

/** Sets a strip of `solution` to the least change that keeps the values above the obstacle. */
function setFloor(grid: AdiGrid, strip: i32): void {
  const width = entry(0, grid.factorNodes);
  let value = vector(grid.values, strip);
  let obstacle = grid.obstacle;
  for (let at = stripOf(grid, grid.solution, strip), end = vector(at, grid.spotNodes); at < end; at += 16) {
    v128.store(at, f64x2.sub(v128.load64_splat(obstacle), v128.load(value)));
    value += width;
    obstacle += 8;
  }
}

/** Writes a strip of `solution`, raised to the obstacle, to `change`, or in the second stage adds it to the values. */
function deliver(grid: AdiGrid, strip: i32, isFirst: bool): void {
  const width = entry(0, grid.factorNodes);
  const american = grid.american;
  const toChange = grid.change - grid.values;
  let value = vector(grid.values, strip);
  let obstacle = grid.obstacle;
  for (let at = stripOf(grid, grid.solution, strip), end = vector(at, grid.spotNodes); at < end; at += 16) {
    let change = v128.load(at);
    if (american) change = f64x2.pmax(f64x2.sub(v128.load64_splat(obstacle), v128.load(value)), change);
    if (isFirst) v128.store(value + toChange, change);
    else v128.store(value, f64x2.add(v128.load(value), change));
    value += width;
    obstacle += 8;
  }
}

/**
 * The pricing equation takes the spot first: the other way round, the mixed term reaches a factor node without diffusion
 * undamped, and fine grids blow up. Its transpose takes them in reverse, with boundaries that stay at 0.
 */
function stage(grid: AdiGrid, isFirst: bool, weight: f64, scale: f64, mixedScale: f64): void {
  const strips = grid.factorNodes >> 1;
  for (let strip = 0; strip < strips; strip++) {
    applyOperator(grid, strip, isFirst, weight, scale, mixedScale);
    if (grid.american) setFloor(grid, strip);
  }
  if (grid.transposed) {
    memory.copy(grid.solution, grid.explicit, entry(0, grid.spotNodes * grid.factorNodes));
    sweepFactor(grid);
  }
  for (let strip = 0; strip < strips; strip += 2) {
    // A sweep from each side finds an exercise region that touches neither (Le Floc'h's double sweep).
    if (grid.american) sweepSpots(grid, strip, LOW, grid.explicit, isFirst, weight);
    sweepSpots(grid, strip, HIGH, grid.transposed ? grid.solution : grid.explicit, isFirst, weight);
  }
  if (!grid.transposed) sweepFactor(grid);
  for (let strip = 0; strip < strips; strip++) deliver(grid, strip, isFirst);
}

/** Takes the values `duration` years back. `implicitness` is the scheme's θ. */
export function step(grid: AdiGrid, duration: f64, implicitness: f64): void {
  const weight = implicitness * duration;
  factoriseFactorStep(grid, weight);
  stage(grid, true, weight, 1 / implicitness, 1 / implicitness);
  stage(grid, false, weight, 0.5 / implicitness - 1, 0.5 / implicitness);
}
