// One time step of the pricing equation in the spot and a second factor, by the modified Craig-Sneyd scheme (in 't Hout and
// Welfert, 2009) written for the change of the values.
import { addOperator } from './adi/operator';
import { factoriseFactorStep, sweepFactor } from './adi/factor-sweep';
import { entry, HIGH, LOW, AdiGrid, STENCIL, stencilStart } from './adi/grid';
import { raiseToObstacle, sweepSpots, sweepWithExercise } from './adi/spot-sweep';

export { prepareFactor, prepareSpots } from './adi/operator';

function addScaled(target: usize, source: usize, count: i32, weight: f64): void {
  const scale = f64x2.splat(weight);
  for (let at: usize = 0, end = entry(0, count); at < end; at += 16) {
    v128.store(target + at, f64x2.add(v128.load(target + at), f64x2.mul(scale, v128.load(source + at))));
  }
}

/** Sets a boundary node of `change` so that the sweeps, which discount it and mix its factor nodes, land on the given values. */
function imposeBoundary(grid: AdiGrid, i: i32, given: usize, weight: f64): void {
  const factorNodes = grid.factorNodes;
  const values = entry(grid.values, i * factorNodes);
  for (let j = 0; j < factorNodes; j++) {
    let change = load<f64>(entry(given, j)) - load<f64>(entry(values, j));
    for (let point = 0, other = stencilStart(j, factorNodes); point < STENCIL; point++, other++) {
      const beside = load<f64>(entry(given, other)) - load<f64>(entry(values, other));
      change -= weight * load<f64>(entry(grid.generator, STENCIL * j + point)) * beside;
    }
    store<f64>(entry(grid.change, i * factorNodes + j), change * (1 + weight * load<f64>(entry(grid.rates, j))));
  }
}

/**
 * Solves the implicit parts, and leaves the change of the values in `change`. The pricing equation takes the spot
 * first: the other way round, the mixed term reaches a factor node without diffusion undamped, and fine grids blow up.
 * Its transpose takes them in reverse, with boundaries that stay at 0.
 */
function sweep(grid: AdiGrid, weight: f64): void {
  if (grid.transposed) {
    sweepFactor(grid, grid.explicit);
    sweepSpots(grid, weight);
    return;
  }
  memory.copy(grid.change, grid.explicit, entry(0, grid.spotNodes * grid.factorNodes));
  if (grid.dirichletSides & LOW) imposeBoundary(grid, 0, grid.lowBoundary, weight);
  if (grid.dirichletSides & HIGH) imposeBoundary(grid, grid.spotNodes - 1, grid.highBoundary, weight);
  if (grid.exerciseSides === 0) {
    sweepSpots(grid, weight);
    sweepFactor(grid, grid.change);
  } else {
    sweepWithExercise(grid, weight);
    sweepFactor(grid, grid.floor);
    raiseToObstacle(grid, grid.change, false);
  }
}

/** Takes the values `duration` years back. `implicitness` is the scheme's θ. */
export function step(grid: AdiGrid, duration: f64, implicitness: f64): void {
  const factorNodes = grid.factorNodes;
  const nodes = grid.spotNodes * factorNodes;
  const weight = implicitness * duration;
  factoriseFactorStep(grid, weight);

  memory.fill(grid.explicit, 0, entry(0, nodes));
  if (!(grid.dirichletSides & LOW)) addScaled(grid.explicit, grid.lowBoundary, factorNodes, duration);
  if (!(grid.dirichletSides & HIGH))
    addScaled(entry(grid.explicit, nodes - factorNodes), grid.highBoundary, factorNodes, duration);
  addOperator(grid, grid.values, duration, duration);
  sweep(grid, weight);
  addOperator(grid, grid.change, 0.5 * duration - weight, 0.5 * duration);
  sweep(grid, weight);
  addScaled(grid.values, grid.change, nodes, 1);
}
