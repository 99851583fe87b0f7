import { expect, it } from 'vitest';
import { priceRequestSchema } from '../../src/api/request.ts';
import { HARD_KINDS } from './conditions.ts';
import { drawTrade, drawTrades, MODELS } from './index.ts';

it('a trade depends only on its seed and index', () => {
  expect(drawTrades(7, 5)[4].request).toEqual(drawTrade(7, 4).request);
  expect(drawTrade(8, 4).request).not.toEqual(drawTrade(7, 4).request);
});

it.each(Object.keys(MODELS))('trades under %s are requests that the schema takes', (model) => {
  const issues = drawTrades(2, 20, { model, hard: 0.4 }).map(
    ({ request }) => priceRequestSchema.safeParse(request).error,
  );
  expect(issues).toEqual(Array(20).fill(undefined));
});

it('draws each product when asked to, as a request that the schema takes', () => {
  const trades = drawTrades(2, 40, { products: ['note', 'accumulator', 'in-underlying'], hard: 0.3 });
  const contracts = trades.map(({ request }) => priceRequestSchema.parse(request).contract);
  expect(new Set(contracts.map(({ payoff, paysIn }) => paysIn ?? payoff.type))).toEqual(
    new Set(['note', 'accumulator', 'underlying']),
  );
});

it('draws every hard kind when asked to, and otherwise none', () => {
  const kindsOf = (trades) => new Set(trades.map(({ setting }) => setting.kind));
  expect(kindsOf(drawTrades(3, 70, { hard: 1 }))).toEqual(new Set(HARD_KINDS));
  expect(kindsOf(drawTrades(3, 20))).toEqual(new Set(['live']));
});
