import { describe, expect, it } from 'vitest';
import { trinomialKernel } from '../../src/methods/lattice/trinomial/grid/kernel.ts';

const [VOLATILITY, RATE, YIELD, YEARS, STEPS, UNEVENNESS] = [0.3, 0.05, 0.01, 0.02, 20, 0.1];
const DRIFT = RATE - YIELD - VOLATILITY ** 2 / 2;
const [LOW, SPACING] = [4, 0.02];

const startingValue = (node) => 10 + Math.sin(node / 3);

function byKernel(cells, lowRate, spacingRate) {
  const kernel = trinomialKernel();
  const stride = cells + 4;
  const values = kernel.reserve(kernel.firstFree + 4 * stride).subarray(kernel.firstFree, kernel.firstFree + cells + 1);
  values.set(Array.from(values, (_, node) => startingValue(node)));
  const { exports } = kernel;
  exports.setArrays(8 * kernel.firstFree, 8 * stride, cells);
  exports.setMesh(LOW, lowRate, SPACING, spacingRate);
  exports.setMarket(VOLATILITY, RATE, YIELD);
  exports.setTimeSteps(YEARS, STEPS, UNEVENNESS);
  exports.setBoundary(0, 9, true, false, 0);
  exports.setBoundary(1, 11, false, false, 0);
  exports.rollBack(0, 8);
  exports.rollBack(8, STEPS);
  return { values: [...values], times: Array.from({ length: STEPS + 1 }, (_, step) => exports.elapsedAfter(step)) };
}

/** Each node's three weights are fitted to the mean and variance of its own move. */
function byPlainLoop(cells, lowRate, spacingRate, times) {
  let values = Array.from({ length: cells + 1 }, (_, node) => startingValue(node));
  for (let step = 0; step < STEPS; step++) {
    const years = times[step + 1] - times[step];
    const spacing = SPACING + spacingRate * times[step];
    values = values.map((value, node, old) => {
      if (node === 0) return 9 * Math.exp(-RATE * times[step + 1]);
      if (node === cells) return 11;
      const mean = ((DRIFT + lowRate + node * spacingRate) * years) / spacing;
      const outer =
        spacingRate === 0
          ? (Math.expm1((RATE - YIELD + lowRate) * years) - mean * Math.sinh(spacing)) / (Math.cosh(spacing) - 1)
          : (VOLATILITY ** 2 * years) / spacing ** 2 + mean ** 2;
      const expected =
        ((outer - mean) / 2) * old[node - 1] + (1 - outer) * value + ((outer + mean) / 2) * old[node + 1];
      return Math.exp(-RATE * years) * expected;
    });
  }
  return values;
}

describe.each([12, 13, 40])('on %d cells the kernel agrees with a plain loop', (cells) => {
  it.each([
    ['still', 0, 0],
    ['sliding', 0.4, 0],
    ['stretching', -0.3, 0.02],
  ])('for a %s grid', (_, lowRate, spacingRate) => {
    const { values, times } = byKernel(cells, lowRate, spacingRate);
    expect(times.at(-1)).toBeCloseTo(YEARS, 15);
    byPlainLoop(cells, lowRate, spacingRate, times).forEach((value, node) =>
      expect(values[node]).toBeCloseTo(value, 10),
    );
  });

  it('for a step above an obstacle', () => {
    const kernel = trinomialKernel();
    const [from, to, obstacle] = [0, 1, 2].map((array) => kernel.firstFree + array * (cells + 4));
    const doubles = kernel.reserve(obstacle + cells + 4);
    const floor = (node) => 10 + Math.cos(node);
    for (let node = 0; node <= cells; node++)
      [doubles[from + node], doubles[obstacle + node]] = [startingValue(node), floor(node)];
    kernel.exports.sweepAbove(8 * from, 8 * to, 8 * obstacle, cells, 0.15, 0.66, 0.18);
    for (let node = 1; node < cells; node++) {
      const held = 0.15 * startingValue(node - 1) + 0.66 * startingValue(node) + 0.18 * startingValue(node + 1);
      expect(doubles[to + node]).toBeCloseTo(Math.max(held, floor(node)), 13);
    }
  });
});
