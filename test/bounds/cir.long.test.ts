import { describe } from 'vitest';
import { itHoldsItsBounds } from './suite.ts';
import { SWEEPS } from './sweeps.ts';

describe('a CIR rate', () => {
  itHoldsItsBounds(SWEEPS.cir, { minJudged: { price: 13, greek: 8 }, maxLoose: 2 });
});
