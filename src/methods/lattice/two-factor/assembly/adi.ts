// One time step of the pricing equation in the spot and a second factor, by the modified Craig-Sneyd scheme (in 't Hout and
// Welfert, 2009) written for the change of the values.
import { addOperator } from './adi/operator';
import { factoriseLines, sweepLines } from './adi/factor-sweep';
import { entry, HIGH, LOW, AdiGrid } from './adi/grid';
import { sweepSpots, sweepWithExercise } from './adi/spot-sweep';

export { prepareLines, prepareSpots } from './adi/operator';

function combine(target: usize, base: usize, source: usize, count: i32, weight: f64): void {
  const scale = f64x2.splat(weight);
  for (let at: usize = 0, end = entry(0, count); at < end; at += 16) {
    v128.store(target + at, f64x2.add(v128.load(base + at), f64x2.mul(scale, v128.load(source + at))));
  }
}

function addScaled(target: usize, source: usize, count: i32, weight: f64): void {
  combine(target, target, source, count, weight);
}

/** Sets an edge row of `change` so that the sweep along the spot, which discounts it, lands on the given values. */
function imposeEdge(grid: AdiGrid, row: i32, given: usize, weight: f64): void {
  for (let line = 0; line < grid.lines; line++) {
    const node = row * grid.lines + line;
    const change = load<f64>(entry(given, line)) - load<f64>(entry(grid.values, node));
    store<f64>(entry(grid.change, node), change * (1 + weight * load<f64>(entry(grid.rates, line))));
  }
}

/**
 * Solves the implicit parts, first along the factor and then along the spot, and gives the table with the change.
 * The last multiplier carries exercise through the first sweep; the second finds it anew.
 */
function sweep(grid: AdiGrid, duration: f64, weight: f64): usize {
  const nodes = grid.rows * grid.lines;
  const american = grid.exerciseEdges !== 0;
  if (american) combine(grid.change, grid.explicit, grid.multiplier, nodes, duration);
  sweepLines(grid, american ? grid.change : grid.explicit);
  if (american) addScaled(grid.change, grid.multiplier, nodes, -duration);
  if (grid.givenEdges & LOW) imposeEdge(grid, 0, grid.lowEdge, weight);
  if (grid.givenEdges & HIGH) imposeEdge(grid, grid.rows - 1, grid.highEdge, weight);
  if (american) sweepWithExercise(grid, weight, duration);
  else sweepSpots(grid, weight);
  return american ? grid.floor : grid.change;
}

/** Takes the values `duration` years back. `implicitness` is the scheme's θ. */
export function step(grid: AdiGrid, duration: f64, implicitness: f64): void {
  const lines = grid.lines;
  const nodes = grid.rows * lines;
  const weight = implicitness * duration;
  factoriseLines(grid, weight);

  memory.fill(grid.explicit, 0, entry(0, nodes));
  if (!(grid.givenEdges & LOW)) addScaled(grid.explicit, grid.lowEdge, lines, duration);
  if (!(grid.givenEdges & HIGH)) addScaled(entry(grid.explicit, nodes - lines), grid.highEdge, lines, duration);
  addOperator(grid, grid.values, duration, duration);
  addOperator(grid, sweep(grid, duration, weight), 0.5 * duration - weight, 0.5 * duration);
  addScaled(grid.values, sweep(grid, duration, weight), nodes, 1);
}
