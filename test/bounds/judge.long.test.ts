// The judge must be able to fail: here it is shown answers that were made wrong.
import { expect, it, vi } from 'vitest';
import { drawTrades } from '../trades/index.ts';
import { FIGURES } from './figures.ts';
import { judge } from './judge.ts';
import { SWEEPS } from './sweeps.ts';

const tampering = vi.hoisted(() => ({ change: (answer) => answer }));

// Truths are asked for with a tolerance or by formula, and are left as they are.
vi.mock('corridor-pricer', async (original) => {
  const library = await original();
  const isJudged = ({ method }) => method.tolerance === undefined && method.type !== 'analytic';
  const price = (request, options) => {
    const answer = library.price(request, options);
    return isJudged(request) ? tampering.change(answer) : answer;
  };
  return { ...library, price };
});

const mapValues = (record, change) =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));

const scaled = (values: number, bounds: number) => (answer) => ({
  ...answer,
  price: values * answer.price,
  errorEstimate: bounds * answer.errorEstimate,
  greeks: mapValues(answer.greeks, (value) => values * value),
  greekErrors: mapValues(answer.greekErrors, (bound) => bounds * bound),
});

function figuresFound(flaw: 'missed' | 'wide', change, count = 4) {
  tampering.change = change;
  const trades = drawTrades(1, count, { daily: 0 });
  const verdicts = trades.flatMap((trade, turn) => judge(trade, SWEEPS['black-scholes'], turn));
  return FIGURES.filter((figure) => verdicts.some((verdict) => verdict.figure === figure && verdict[flaw]));
}

it('finds nothing in answers as they are', () => {
  expect(figuresFound('missed', scaled(1, 1))).toEqual([]);
});

it.each([
  ['figures that are 0.3% off', 'missed', scaled(1.003, 1)],
  ['figures that are 5% off, behind bounds that cover it', 'missed', scaled(1.05, 1e9)],
  ['bounds that are too wide to be of use', 'wide', scaled(1, 1e4)],
] as const)('finds %s', (_, flaw, change) => {
  expect(figuresFound(flaw, change)).toEqual(FIGURES);
});

// This shows only where a truth is sharper than the answer, which takes more trades.
it('finds bounds that are far too narrow', () => {
  expect(figuresFound('missed', scaled(1, 1e-5), 16)).toEqual(FIGURES);
});
