import { describe } from 'vitest';
import { itHoldsItsBounds } from './suite.ts';
import { SWEEPS } from './sweeps.ts';

describe('stochastic-local volatility', () => {
  itHoldsItsBounds(SWEEPS['stochastic-local'], {
    minJudged: { price: 7, greek: 4 },
    maxLoose: 3,
  });
});
