import erfc from '@stdlib/math-base-special-erfc';
import referenceErfcx from '@stdlib/math-base-special-erfcx';
import { describe, expect, it } from 'vitest';
import { gaussLegendre } from '../../src/numerics/gauss-legendre.ts';
import { erfcx, normalCdf } from '../../src/numerics/normal.ts';

const relativeError = (got, want) => Math.abs(got / want - 1);

describe('the normal distribution', () => {
  // From mpmath at 40 digits.
  it.each([
    [-37, 5.725571222524577e-300],
    [-20.3, 6.429244467698346e-92],
    [-8.1, 2.7479593923982286e-16],
    [-5.5, 1.8989562465887718e-8],
    [-2.9, 0.0018658133003840384],
    [-0.7, 0.24196365222307303],
    [-0.3, 0.3820885778110474],
    [1.7, 0.955434537241457],
  ])('has its relative accuracy at %d', (z, probability) => {
    expect(relativeError(normalCdf(z), probability)).toBeLessThan(2e-15);
  });

  it('agrees with stdlib over every branch', () => {
    for (let x = -5; x < 26; x += 0.0137) {
      expect(relativeError(erfcx(x), referenceErfcx(x)), `erfcx(${x})`).toBeLessThan(1e-14);
      // The reference rounds its argument, which costs it 2x² units in the last place.
      expect(relativeError(normalCdf(-Math.SQRT2 * x), erfc(x) / 2), `erfc(${x})`).toBeLessThan(2e-15 + 5e-16 * x * x);
    }
  });

  it('reaches its limits', () => {
    expect([-Infinity, -50, 0, 50, Infinity].map(normalCdf)).toEqual([0, 0, 0.5, 1, 1]);
  });
});

describe('Gauss-Legendre rules', () => {
  it.each([1, 2, 5, 16, 33, 200])('integrate the powers below twice their %d nodes', (count) => {
    const { nodes, weights } = gaussLegendre(count);
    expect(nodes).toEqual(nodes.toSorted());
    for (let power = 0; power < 2 * count; power++) {
      const sum = nodes.reduce((total, x, index) => total + weights[index] * x ** power, 0);
      expect(Math.abs(sum - (power % 2 === 0 ? 2 / (power + 1) : 0))).toBeLessThan(4e-15);
    }
  });
});
