import { describe } from 'vitest';
import { itHoldsItsBounds } from './suite.ts';
import { SWEEPS } from './sweeps.ts';

describe('notes, accumulators and payouts in the underlying', () => {
  describe('under Black-Scholes', () => {
    itHoldsItsBounds(SWEEPS.notes, { minJudged: { price: 37, greek: 34 }, maxLoose: 1 });
  });

  describe('under local volatility', () => {
    itHoldsItsBounds(SWEEPS['notes-local'], { minJudged: { price: 8, greek: 3 }, maxLoose: 2 });
  });

  describe("under Heston's model", () => {
    itHoldsItsBounds(SWEEPS['notes-heston'], { minJudged: { price: 3, greek: 2 }, maxLoose: 1, maxRefused: 1 });
  });

  describe('under a CIR rate', () => {
    itHoldsItsBounds(SWEEPS['notes-cir'], { minJudged: { price: 3, greek: 2 }, maxLoose: 1, maxRefused: 1 });
  });
});
