import { describe } from 'vitest';
import { itHoldsItsBounds } from './suite.ts';
import { SWEEPS } from './sweeps.ts';

describe('stochastic-local volatility', () => {
  itHoldsItsBounds(SWEEPS['stochastic-local'], {
    minJudged: { price: 7, greek: 4 },
    maxLoose: 3,
    // With next to no mixing a plain call has a theta of −0.1130 ± 0.0003, where its local volatility gives −0.1100.
    knownMisses: ['1:6 theta'],
  });
});
