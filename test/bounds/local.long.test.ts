import { describe } from 'vitest';
import { itHoldsItsBounds } from './suite.ts';
import { SWEEPS } from './sweeps.ts';

describe('local volatility', () => {
  itHoldsItsBounds(SWEEPS.local, {
    minJudged: { price: 23, greek: 13, theta: 9 },
    maxLoose: 5,
    // A constraint of the fit sets in 0.05% from the spot, within the wide bump of a Bermudan: gamma is 1% off.
    knownMisses: ['1:16 gamma', '1:16 vanna'],
  });
});

describe('local volatility, on sticky FX quotes that start overnight', () => {
  itHoldsItsBounds(SWEEPS['fx-quotes'], {
    minJudged: { price: 10, greek: 8, theta: 3 },
    maxLoose: 7,
    // The coarsest grids step over the overnight smile alike. A plain option's gamma is 2% off, and another's vanna 7%.
    knownMisses: ['1:41 gamma', '1:108 vanna'],
  });
});
