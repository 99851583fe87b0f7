import { describe, expect, it } from 'vitest';
import { factorGrid } from '../../src/methods/lattice/pde/mesh/factor-grid.ts';
import { AdiGrid, HIGH, LOW } from '../../src/numerics/pde/adi.ts';

const [DRIFT, DURATION, THETA] = [-0.02, 0.05, 1 / 3];
const FACTOR = { meanReversion: 0.5, longRun: 0.1, volatility: 0.35, correlation: -0.7 };
const volatilityOf = (row) => 0.4 + 0.002 * row;
const varianceOf = (line) => 1 + 0.01 * line;

const plus = (base, other, weight = 1) => base.map((value, node) => value + weight * other[node]);

/** The three parts of the pricing operator, as plain loops over the nodes. */
function operators({ levels: rates, generator, mixed }, spots) {
  const lines = rates.length;
  const byNode = (term) => (values) => values.map((_, node) => term(values, Math.floor(node / lines), node % lines));
  const alongRate = (weights, valueAt, line) => {
    const start = Math.min(Math.max(line - 2, 0), lines - 5);
    return [0, 1, 2, 3, 4].reduce((sum, point) => sum + weights[5 * line + point] * valueAt(start + point), 0);
  };
  const slopes = (values, row, line) => {
    if (row === 0 || row === spots.length - 1) return [0, 0];
    const [down, up] = [spots[row] - spots[row - 1], spots[row + 1] - spots[row]];
    const [below, own, above] = [-1, 0, 1].map((offset) => values[(row + offset) * lines + line]);
    const [left, right] = [(own - below) / down, (above - own) / up];
    return [
      (spots[row] * (left * up + right * down)) / (down + up),
      (spots[row] ** 2 * 2 * (right - left)) / (down + up),
    ];
  };
  return {
    spot: byNode((values, row, line) => {
      const [first, second] = slopes(values, row, line);
      return (
        0.5 * volatilityOf(row) ** 2 * varianceOf(line) * second +
        (rates[line] + DRIFT) * first -
        rates[line] * values[row * lines + line]
      );
    }),
    rate: byNode((values, row, line) => alongRate(generator, (other) => values[row * lines + other], line)),
    mixed: byNode((values, row, line) =>
      alongRate(mixed, (other) => volatilityOf(row) * slopes(values, row, other)[0], line),
    ),
  };
}

/** Solves x = known + θ·dt·operator(x), held above a floor, by a damped iteration. */
function implicit(operator, known, floor = known.map(() => -Infinity)) {
  let solution = known;
  for (let pass = 0; pass < 400; pass++) {
    const next = plus(known, operator(solution), THETA * DURATION);
    solution = solution.map((value, node) => Math.max(floor[node], value + 0.3 * (next[node] - value)));
  }
  return solution;
}

function plainStep({ spot, rate, mixed }, values, floor) {
  const whole = (of) => plus(plus(spot(of), rate(of)), mixed(of));
  const sweep = (known) =>
    implicit(rate, implicit(spot, known, floor)).map((change, node) => Math.max(change, floor?.[node] ?? -Infinity));
  const explicit = whole(values).map((term) => DURATION * term);
  const guess = sweep(explicit);
  return plus(
    values,
    sweep(plus(plus(explicit, whole(guess), (0.5 - THETA) * DURATION), mixed(guess), THETA * DURATION)),
  );
}

describe('the ADI kernel', () => {
  it.each([
    { rows: 9, lines: 6, exerciseEdges: 0 },
    { rows: 34, lines: 8, exerciseEdges: 0 },
    { rows: 21, lines: 12, exerciseEdges: LOW | HIGH },
  ])('takes the step that plain loops take, with %o', ({ rows, lines, exerciseEdges }) => {
    const grid = factorGrid(
      Float64Array.from({ length: lines }, (_, line) => 0.06 * line + 0.002 * line ** 2),
      FACTOR,
      'rate',
    );
    const spots = Array.from({ length: rows }, (_, row) => 100 * Math.exp(0.08 * (row - rows / 2) + 0.0005 * row ** 2));
    // A hump, so that the exercise region touches neither edge.
    const obstacle = spots.map((spot) => 30 - 0.01 * (spot - 100) ** 2);
    const byNode = (valueAt) =>
      Array.from({ length: rows * lines }, (_, node) => valueAt(Math.floor(node / lines), node % lines));
    const values = byNode((row, line) => Math.max(obstacle[row], 12 + grid.levels[line] * Math.log(spots[row])));

    const adi = new AdiGrid({ rows, lines, givenEdges: 0, exerciseEdges });
    adi.setStencils(grid);
    adi.rates.set(grid.levels);
    adi.variances.set(grid.levels.map((_, line) => varianceOf(line)));
    adi.volatilities.set(spots.map((_, row) => volatilityOf(row)));
    adi.spots.set(spots);
    adi.drifts.fill(DRIFT);
    adi.obstacle.set(obstacle);
    adi.values.set(values);
    adi.prepare(Infinity);
    adi.step(DURATION);

    const floor = exerciseEdges
      ? plus(
          byNode((row) => obstacle[row]),
          values,
          -1,
        )
      : undefined;
    const expected = plainStep(operators(grid, spots), values, floor);
    expect(Math.max(...plus(expected, adi.values, -1).map(Math.abs))).toBeLessThan(1e-10);
  });

  it.each([0, 0.05])('is stable on fine cells beside a line without diffusion, at a drift of %f', (drift) => {
    const [rows, lines] = [41, 26];
    const roots = Float64Array.from({ length: lines }, (_, line) => 0.07 * Math.sinh(0.16 * line));
    const grid = factorGrid(roots, { meanReversion: 6, longRun: 0.02, volatility: 2, correlation: -0.6 }, 'variance');
    const adi = new AdiGrid({ rows, lines, givenEdges: LOW | HIGH, exerciseEdges: 0 });
    adi.setStencils(grid);
    adi.variances.set(grid.levels);
    adi.volatilities.fill(1);
    adi.drifts.fill(drift);
    adi.spots.set(adi.spots.map((_, row) => Math.exp(1e-4 * row)));
    adi.values.set(adi.values.map((_, node) => Math.sin(node * node)));
    adi.prepare(Infinity);
    for (let step = 0; step < 200; step++) adi.step(DURATION);
    expect(Math.max(...adi.values.map(Math.abs))).toBeLessThan(1);
  });
});
