import { describe, expect, test } from 'vitest';
import { compare, PAPER_CONTRACTS } from '../../scripts/validation-data.ts';
import { price } from '../../src/pricing/index.ts';

const oneFactor = PAPER_CONTRACTS.filter(({ market }) => !market.rateModel);

describe.each(oneFactor)('$table, $label', (paperContract) => {
  test.each(Object.entries(paperContract.printed))('%s gives the printed column', (method, entries) => {
    for (const entry of entries) {
      for (const [name, { printed, ours, within }] of Object.entries(compare(paperContract, method, entry))) {
        const message = `${name} at ${entry.steps} steps is ${ours}, printed ${printed}`;
        expect(Math.abs(ours - printed), message).toBeLessThanOrEqual(within);
      }
    }
  });
});

// The step tables are not reproduced to the digit, so their limits are the sharper test.
test.each([
  ['Article, Table 4', 'K = 90', 0.8218, 3.5563],
  ['Article, Table 4', 'K = 110', 7.1869, 13.5828],
  ['Article, Table 5', 'σ = 0.15', 0.2754, 0.2812],
  ['Article, Table 5', 'σ = 0.3', 1.6165, 2.3016],
  ['Article, Table 6', '', 6.1889, 17.6358],
  ['Thesis, Table 2.11', '', 4.4156, 18.9439],
])('bil reaches the limits of %s %s', (table, label, european, american) => {
  const { contract, market } = oneFactor.find((each) => each.table === table && each.label.endsWith(label));
  for (const [exercise, limit] of Object.entries({ european, american })) {
    const method = { type: 'bil', steps: 100_000 };
    const answer = price({ contract: { ...contract, exercise }, market, method, greeks: [] });
    expect(Math.abs(answer.price - limit), exercise).toBeLessThan(4e-4);
  }
});
