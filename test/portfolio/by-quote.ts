// The buckets of every quoted number, beside central differences of whole requests.
import { expect } from 'vitest';
import { price, pricePortfolio } from '../../src/pricing/index.ts';

export function quoteTotals(contract, market) {
  const positions = [{ quantity: -2, market: 'M', contract }];
  const book = pricePortfolio({ markets: { M: market }, positions, buckets: 'quotes' });
  expect(book.positions[0].error).toBeUndefined();
  return { ...book.totals.M, position: book.positions[0] };
}

function withMoved(market, pointer, size) {
  const [moved, keys] = [structuredClone(market), pointer.split('/').slice(1)];
  const last = keys.pop();
  keys.reduce((holder, key) => holder[key], moved)[last] += size;
  return moved;
}

/** `sizes` has a step for each kind of pointer to check. Each is held to a fraction of the largest of its kind. */
export function expectQuotes(contract, market, sizes, { tolerance = 1e-5, fraction = 0.003 } = {}) {
  const { buckets, position } = quoteTotals(contract, market);
  expect(position.warnings.filter(({ code }) => code.includes('unsettled'))).toEqual([]);
  for (const [kind, size] of Object.entries(sizes)) {
    const own = buckets.quotes.filter(({ pointer }) => new RegExp(kind).test(pointer));
    const expected = own.map(({ pointer }) => {
      const [up, down] = [size, -size].map(
        (move) =>
          price({ contract, market: withMoved(market, pointer, move), method: { type: 'auto', tolerance }, greeks: [] })
            .price,
      );
      return (-2 * (up - down)) / (2 * size);
    });
    const largest = Math.max(...expected.map(Math.abs));
    expect(largest, kind).toBeGreaterThan(0);
    own.forEach(({ pointer, value }, at) => {
      expect(Math.abs(value - expected[at]) / largest, `${pointer}: ${value} against ${expected[at]}`).toBeLessThan(
        fraction,
      );
    });
  }
}
