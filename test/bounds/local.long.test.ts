import { describe } from 'vitest';
import { itHoldsItsBounds } from './suite.ts';
import { SWEEPS } from './sweeps.ts';

describe('local volatility', () => {
  itHoldsItsBounds(SWEEPS.local, {
    minJudged: { price: 23, greek: 13, theta: 9 },
    maxLoose: 5,
  });
});

describe('local volatility, on sticky FX quotes that start overnight', () => {
  itHoldsItsBounds(SWEEPS['fx-quotes'], {
    minJudged: { price: 10, greek: 8, theta: 3 },
    maxLoose: 7,
  });
});
