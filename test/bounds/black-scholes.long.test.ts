import { describe } from 'vitest';
import { itHoldsItsBounds } from './suite.ts';
import { SWEEPS } from './sweeps.ts';

describe('Black-Scholes, on curves and with hard inputs', () => {
  itHoldsItsBounds(SWEEPS['black-scholes'], { minJudged: { price: 72, greek: 70 }, maxLoose: 2 });
});

describe('Black-Scholes, with fixings', () => {
  itHoldsItsBounds(SWEEPS['daily-fixings'], { minJudged: { price: 14, greek: 14 }, maxLoose: 1 });
});

describe('Black-Scholes, American with months of fixings', () => {
  itHoldsItsBounds(SWEEPS['american-fixings'], { minJudged: { price: 9, greek: 5 }, maxLoose: 0 });
});
