// One time step of the pricing equation in spot and short rate, by the modified Craig-Sneyd scheme (in 't Hout and
// Welfert, 2009) written for the change of the values.
import { addOperator } from './adi/operator';
import { factorRates, sweepRates } from './adi/rate-sweep';
import { entry, HIGH, LOW, Sheet } from './adi/sheet';
import { sweepSpots, sweepWithExercise } from './adi/spot-sweep';

export { prepareRates, prepareSpots } from './adi/operator';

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
function imposeEdge(sheet: Sheet, row: i32, given: usize, weight: f64): void {
  for (let line = 0; line < sheet.lines; line++) {
    const node = row * sheet.lines + line;
    const change = load<f64>(entry(given, line)) - load<f64>(entry(sheet.values, node));
    store<f64>(entry(sheet.change, node), change * (1 + weight * load<f64>(entry(sheet.rates, line))));
  }
}

/**
 * Solves the implicit parts, first along the rate and then along the spot, and gives the table with the change.
 * The last multiplier carries exercise through the first sweep; the second finds it anew.
 */
function sweep(sheet: Sheet, duration: f64, weight: f64): usize {
  const nodes = sheet.rows * sheet.lines;
  const american = sheet.exerciseEdges !== 0;
  if (american) combine(sheet.change, sheet.explicit, sheet.multiplier, nodes, duration);
  sweepRates(sheet, american ? sheet.change : sheet.explicit);
  if (american) addScaled(sheet.change, sheet.multiplier, nodes, -duration);
  if (sheet.givenEdges & LOW) imposeEdge(sheet, 0, sheet.lowEdge, weight);
  if (sheet.givenEdges & HIGH) imposeEdge(sheet, sheet.rows - 1, sheet.highEdge, weight);
  if (american) sweepWithExercise(sheet, weight, duration);
  else sweepSpots(sheet, weight);
  return american ? sheet.floor : sheet.change;
}

/** Takes the values `duration` years back. `implicitness` is the scheme's θ. */
export function step(sheet: Sheet, duration: f64, implicitness: f64): void {
  const lines = sheet.lines;
  const nodes = sheet.rows * lines;
  const weight = implicitness * duration;
  factorRates(sheet, weight);

  memory.fill(sheet.explicit, 0, entry(0, nodes));
  if (!(sheet.givenEdges & LOW)) addScaled(sheet.explicit, sheet.lowEdge, lines, duration);
  if (!(sheet.givenEdges & HIGH)) addScaled(entry(sheet.explicit, nodes - lines), sheet.highEdge, lines, duration);
  addOperator(sheet, sheet.values, duration, duration);
  addOperator(sheet, sweep(sheet, duration, weight), 0.5 * duration - weight, 0.5 * duration);
  addScaled(sheet.values, sweep(sheet, duration, weight), nodes, 1);
}
