import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { missesBarrier, staysInside } from '../../src/methods/monte-carlo/hitting.ts';
import { normalCdf } from '../../src/numerics/normal.ts';
import { Random } from '../../src/numerics/random.ts';

describe('Random', () => {
  it('draws normals, in the body and in both tails', () => {
    const edges = [-4, -3.7, -3, -2, -1, -0.2, 0, 0.2, 1, 2, 3, 3.7, 4, Infinity];
    const counts = edges.map(() => 0);
    const draws = new Float64Array(2_000_000);
    new Random(1, 0).fillNormal(draws);
    for (const z of draws) counts[edges.findIndex((edge) => z < edge)]++;
    edges.forEach((edge, bin) => {
      const expected = draws.length * (normalCdf(edge) - normalCdf(edges[bin - 1] ?? -Infinity));
      expect(Math.abs(counts[bin] - expected), `below ${edge}`).toBeLessThan(4 * Math.sqrt(expected));
    });
  });

  it('starts neighbouring seeds and streams independently, also beyond 32 bits', () => {
    const count = 20_000;
    for (const neighbour of [(i) => [i + 1, 0], (i) => [i, 1], (i) => [i + 2 ** 32, 0]]) {
      let product = 0;
      for (let i = 0; i < count; i++) product += new Random(i, 0).normal() * new Random(...neighbour(i)).normal();
      expect(Math.abs(product)).toBeLessThan(4 * Math.sqrt(count));
    }
  });
});

describe('the bridge', () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });

  it('misses one line as the reflection principle says', () => {
    fc.assert(
      fc.property(between(1e-6, 5), between(1e-6, 5), (start, end) => {
        expect(Math.abs(missesBarrier(start, end, 1) + Math.expm1(-2 * start * end))).toBeLessThan(1e-15);
      }),
      { seed: 1, numRuns: 1000 },
    );
  });

  it('stays in a corridor as the plain sum of images says, on either side of the switch to sines', () => {
    fc.assert(
      fc.property(between(0.001, 0.999), between(0.001, 0.999), between(0.01, 3), (start, end, variance) => {
        let sum = 0;
        for (let n = -40; n <= 40; n++) {
          sum +=
            Math.exp((-2 * n * (n + end - start)) / variance) - Math.exp((-2 * (n + start) * (n + end)) / variance);
        }
        // The exponents' rounding grows as the variance falls.
        expect(Math.abs(staysInside(start, end, variance) - sum)).toBeLessThan(2e-15 * (1 + 1 / variance));
      }),
      { seed: 1, numRuns: 1000 },
    );
  });

  it("gives Kolmogorov's distribution from the middle", () => {
    expect(staysInside(0.5, 0.5, 1 / (2 * 1.3580986) ** 2)).toBeCloseTo(0.95, 7);
  });
});
