import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Kernel } from '../../src/numerics/kernel.ts';
import { locate, lagrange } from '../../src/numerics/lagrange.ts';
import { Tridiagonal } from '../../src/numerics/tridiagonal.ts';

const unit = fc.double({ min: 0, max: 1, noNaN: true });

test('the kernel gives the bits of a plain loop, and writes nothing past its row', () => {
  const kernel = new Kernel('tree');
  const [source, target] = [kernel.firstFree + 1, kernel.firstFree + 64];
  const doubles = kernel.reserve(target + 64);
  const { stepBinomial, stepTrinomial, exercise } = kernel.exports;
  fc.assert(
    fc.property(fc.array(unit, { minLength: 2, maxLength: 40 }), unit, unit, unit, (row, a, b, c) => {
      const count = row.length - 2;
      const check = (run, plain) => {
        doubles.set(row, source);
        doubles.fill(0.5, target, target + 64);
        run(8 * target, 8 * source, count);
        const expected = Array.from({ length: count }, (_, i) => plain(i));
        expect([...doubles.subarray(target, target + count + 1)]).toEqual([...expected, 0.5]);
      };
      check(
        (...rows) => stepBinomial(...rows, a, b),
        (i) => a * row[i] + b * row[i + 1],
      );
      check(
        (...rows) => stepTrinomial(...rows, a, b, c),
        (i) => a * row[i] + c * row[i + 2] + b * row[i + 1],
      );
      check(
        (...rows) => exercise(...rows, a, -b),
        (i) => Math.max(0.5, a - b * row[i]),
      );
    }),
    { seed: 1 },
  );
});

test.each([1, 1e-120, 1e120])('four points give back a cubic and its slopes, at a scale of %d', (scale) => {
  const points = [0, 1, 1.5, 3, 7];
  const xs = Float64Array.from(points, (x) => x * scale);
  const ys = Float64Array.from(points, (x) => x ** 3 - 2 * x + 1);
  const { value, slope, curvature } = lagrange(xs, ys, { first: 1, last: 4 }, 2 * scale);
  expect(value).toBeCloseTo(5, 11);
  expect(slope * scale).toBeCloseTo(10, 11);
  expect(curvature * scale ** 2).toBeCloseTo(12, 11);
});

test('gapOf finds the gap that holds a point, or the nearest', () => {
  expect([0, 1, 2, 3, 4, 9].map((x) => locate(Float64Array.of(1, 2, 4), x))).toEqual([0, 0, 1, 1, 1, 1]);
});

test.each(['start', 'end'])('a tridiagonal solve meets its equations, and a floor at the %s', (side) => {
  const size = 12;
  const band = (at) => Float64Array.from({ length: size }, (_, i) => at(i));
  const bands = { below: band((i) => -1 - i / 20), diagonal: band(() => 4), above: band((i) => -1.5 + i / 30) };
  const system = new Tridiagonal(bands, side);
  const residuals = (x) =>
    x.map(
      (own, i) => bands.below[i] * (x[i - 1] ?? 0) + bands.diagonal[i] * own + bands.above[i] * (x[i + 1] ?? 0) - 1,
    );

  const free = band(() => 1);
  system.solve(free);
  for (const residual of residuals(free)) expect(residual).toBeCloseTo(0, 13);

  const floor = band((i) => 4 - (side === 'start' ? i : size - 1 - i));
  const floored = band(() => 1);
  system.solve(floored, floor);
  residuals(floored).forEach((residual, i) => expect(Math.min(residual, floored[i] - floor[i])).toBeCloseTo(0, 13));
  expect(floored.filter((value, i) => value === floor[i]).length).toBeGreaterThan(1);
});
