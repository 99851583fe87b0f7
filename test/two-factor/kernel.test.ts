import { describe, expect, it } from 'vitest';
import { factorMesh } from '../../src/methods/lattice/pde/two-factor/factor-mesh.ts';
import { AdiGrid } from '../../src/numerics/pde/adi.ts';
import { HIGH, LOW } from '../../src/numerics/range.ts';

const [DRIFT, DURATION, THETA] = [-0.02, 0.05, 1 / 3];
const FACTOR = { meanReversion: 0.5, longRun: 0.1, volatility: 0.35, correlation: -0.7 };
const volatilityOf = (i) => 0.4 + 0.002 * i;
const varianceOf = (j) => 1 + 0.01 * j;

const plus = (base, other, weight = 1) => base.map((value, node) => value + weight * other[node]);

/** The three parts of the pricing operator, as plain loops over the nodes. */
function operators({ levels: rates, generator, mixed }, spots) {
  const factorNodes = rates.length;
  const byNode = (term) => (values) =>
    values.map((_, node) => term(values, Math.floor(node / factorNodes), node % factorNodes));
  const alongRate = (weights, valueAt, j) => {
    const points = weights.length / factorNodes;
    const start = Math.min(Math.max(j - 2, 0), factorNodes - points);
    const own = weights.subarray(points * j, points * (j + 1));
    return own.reduce((sum, weight, point) => sum + weight * valueAt(start + point), 0);
  };
  const slopes = (values, i, j) => {
    if (i === 0 || i === spots.length - 1) return [0, 0];
    const [down, up] = [spots[i] - spots[i - 1], spots[i + 1] - spots[i]];
    const [below, own, above] = [-1, 0, 1].map((offset) => values[(i + offset) * factorNodes + j]);
    const [left, right] = [(own - below) / down, (above - own) / up];
    return [(spots[i] * (left * up + right * down)) / (down + up), (spots[i] ** 2 * 2 * (right - left)) / (down + up)];
  };
  return {
    spot: byNode((values, i, j) => {
      const [first, second] = slopes(values, i, j);
      return (
        0.5 * volatilityOf(i) ** 2 * varianceOf(j) * second +
        (rates[j] + DRIFT) * first -
        rates[j] * values[i * factorNodes + j]
      );
    }),
    rate: byNode((values, i, j) => alongRate(generator, (other) => values[i * factorNodes + other], j)),
    mixed: byNode((values, i, j) => alongRate(mixed, (other) => volatilityOf(i) * slopes(values, i, other)[0], j)),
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
    { spotNodes: 7, factorNodes: 4, american: false },
    { spotNodes: 18, factorNodes: 10, american: true },
    { spotNodes: 9, factorNodes: 6, american: false },
    { spotNodes: 34, factorNodes: 8, american: false },
    { spotNodes: 21, factorNodes: 12, american: true },
  ])('takes the step that plain loops take, with %o', ({ spotNodes, factorNodes, american }) => {
    const grid = factorMesh(
      Float64Array.from({ length: factorNodes }, (_, j) => 0.06 * j + 0.002 * j ** 2),
      FACTOR,
      'rate',
    );
    const spots = Array.from(
      { length: spotNodes },
      (_, i) => 100 * Math.exp(0.08 * (i - spotNodes / 2) + 0.0005 * i ** 2),
    );
    // A hump, so that the exercise region touches neither edge.
    const obstacle = spots.map((spot) => 30 - 0.01 * (spot - 100) ** 2);
    const byNode = (valueAt) =>
      Array.from({ length: spotNodes * factorNodes }, (_, node) =>
        valueAt(Math.floor(node / factorNodes), node % factorNodes),
      );
    const values = byNode((i, j) => Math.max(obstacle[i], 12 + grid.levels[j] * Math.log(spots[i])));

    const adi = new AdiGrid({ spotNodes, factorNodes, dirichletSides: 0, american });
    adi.setStencils(grid);
    adi.rates.set(grid.levels);
    adi.variances.set(grid.levels.map((_, j) => varianceOf(j)));
    adi.volatilities.set(spots.map((_, i) => volatilityOf(i)));
    adi.spots.set(spots);
    adi.drifts.fill(DRIFT);
    adi.obstacle.set(obstacle);
    adi.values.set(values);
    adi.prepare(Infinity);
    adi.step(DURATION);

    const floor = american
      ? plus(
          byNode((i) => obstacle[i]),
          values,
          -1,
        )
      : undefined;
    const expected = plainStep(operators(grid, spots), values, floor);
    expect(Math.max(...plus(expected, adi.values, -1).map(Math.abs))).toBeLessThan(1e-10);
  });

  it.each([0, 0.05])('is stable on fine cells beside a line without diffusion, at a drift of %f', (drift) => {
    const [spotNodes, factorNodes] = [41, 26];
    const roots = Float64Array.from({ length: factorNodes }, (_, j) => 0.07 * Math.sinh(0.16 * j));
    const grid = factorMesh(roots, { meanReversion: 6, longRun: 0.02, volatility: 2, correlation: -0.6 }, 'variance');
    const adi = new AdiGrid({ spotNodes, factorNodes, dirichletSides: LOW | HIGH });
    adi.setStencils(grid);
    adi.variances.set(grid.levels);
    adi.volatilities.fill(1);
    adi.drifts.fill(drift);
    adi.spots.set(adi.spots.map((_, i) => Math.exp(1e-4 * i)));
    adi.values.set(adi.values.map((_, node) => Math.sin(node * node)));
    adi.prepare(Infinity);
    for (let step = 0; step < 200; step++) adi.step(DURATION);
    expect(Math.max(...adi.values.map(Math.abs))).toBeLessThan(1);
  });
});
