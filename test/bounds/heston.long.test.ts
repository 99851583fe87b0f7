import { describe } from 'vitest';
import { itHoldsItsBounds } from './suite.ts';
import { SWEEPS } from './sweeps.ts';

describe("Heston's model", () => {
  itHoldsItsBounds(SWEEPS.heston, { minJudged: { price: 8, greek: 6 }, maxLoose: 2 });
});
