// One time step of the pricing equation in the spot and a second factor, by the modified Craig-Sneyd scheme (in 't Hout and
// Welfert, 2009) written for the change of the values.
import { addOperator } from './adi/operator';
import { factoriseLines, sweepLines } from './adi/factor-sweep';
import { entry, HIGH, LOW, AdiGrid, STENCIL, stencilStart } from './adi/grid';
import { raiseToObstacle, sweepSpots, sweepWithExercise } from './adi/spot-sweep';

export { prepareLines, prepareSpots } from './adi/operator';

function addScaled(target: usize, source: usize, count: i32, weight: f64): void {
  const scale = f64x2.splat(weight);
  for (let at: usize = 0, end = entry(0, count); at < end; at += 16) {
    v128.store(target + at, f64x2.add(v128.load(target + at), f64x2.mul(scale, v128.load(source + at))));
  }
}

/** Sets an edge row of `change` so that the sweeps, which discount it and mix its lines, land on the given values. */
function imposeEdge(grid: AdiGrid, row: i32, given: usize, weight: f64): void {
  const lines = grid.lines;
  const values = entry(grid.values, row * lines);
  for (let line = 0; line < lines; line++) {
    let change = load<f64>(entry(given, line)) - load<f64>(entry(values, line));
    for (let point = 0, other = stencilStart(line, lines); point < STENCIL; point++, other++) {
      const beside = load<f64>(entry(given, other)) - load<f64>(entry(values, other));
      change -= weight * load<f64>(entry(grid.generator, STENCIL * line + point)) * beside;
    }
    store<f64>(entry(grid.change, row * lines + line), change * (1 + weight * load<f64>(entry(grid.rates, line))));
  }
}

/**
 * Solves the implicit parts, and leaves the change of the values in `change`. The pricing equation takes the spot
 * first: the other way round, the mixed term reaches a line without diffusion undamped, and fine grids blow up.
 * Its transpose takes them in reverse, with edges that stay at 0.
 */
function sweep(grid: AdiGrid, weight: f64): void {
  if (grid.transposed) {
    sweepLines(grid, grid.explicit);
    sweepSpots(grid, weight);
    return;
  }
  memory.copy(grid.change, grid.explicit, entry(0, grid.rows * grid.lines));
  if (grid.givenEdges & LOW) imposeEdge(grid, 0, grid.lowEdge, weight);
  if (grid.givenEdges & HIGH) imposeEdge(grid, grid.rows - 1, grid.highEdge, weight);
  if (grid.exerciseEdges === 0) {
    sweepSpots(grid, weight);
    sweepLines(grid, grid.change);
  } else {
    sweepWithExercise(grid, weight);
    sweepLines(grid, grid.floor);
    raiseToObstacle(grid, grid.change, false);
  }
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
  sweep(grid, weight);
  addOperator(grid, grid.change, 0.5 * duration - weight, 0.5 * duration);
  sweep(grid, weight);
  addScaled(grid.values, grid.change, nodes, 1);
}
