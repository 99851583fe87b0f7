import { expect, it } from 'vitest';
import { calibrate, price, priceBatch } from '../../src/pricing/index.ts';
import { GRID, KNOCK_OUT, marketOn } from '../smile/markets.ts';

// At the default tolerance the solve is over before its first report.
const request = { contract: KNOCK_OUT, market: marketOn(GRID), method: { type: 'lattice', tolerance: 1e-5 } };

it.each([
  ['a price', () => price(request)],
  ['a calibration', () => calibrate({ market: request.market })],
])('%s from the progress callback of a solve is refused, and leaves later prices as they were', (_, inner) => {
  const before = price(request);
  expect(() => price(request, { progress: inner })).toThrow(/from inside a progress callback/);
  expect(price(request)).toEqual(before);
});

it('a price between the rows of a batch is no re-entry', () => {
  const plain = { contract: { ...KNOCK_OUT, barrier: undefined }, market: marketOn(0.2) };
  const inner = [];
  const [row] = priceBatch({ requests: [plain] }, { progress: () => inner.push(price(plain).price) }).results;
  expect(new Set(inner)).toEqual(new Set([row.price]));
});
