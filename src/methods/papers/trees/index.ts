// The papers' one-factor methods for dS/S = (r − q)dt + σ dW: backward induction on binomial and trinomial trees, and
// an implicit grid. The error is of order 1/steps with the barriers on layers of nodes, and 1/√steps otherwise. Each
// recipe names its source, and test/trees/papers.test.ts holds it to the printed digits.
import type { BumpedMethod } from '../../greeks/bumped-method.ts';
import { adjustedBil, correctedBil } from './recipes/adjusted-bil.ts';
import { bil } from './recipes/bil.ts';
import { binoTrinomial } from './recipes/bino-trinomial.ts';
import { crr } from './recipes/crr.ts';
import { extendedBinomial } from './recipes/extended-binomial.ts';
import { finiteDifference } from './implicit/finite-difference.ts';
import { trinomial } from './recipes/trinomial.ts';

export const treeMethods: readonly BumpedMethod[] = [
  bil,
  adjustedBil,
  correctedBil,
  binoTrinomial,
  crr,
  extendedBinomial,
  trinomial,
  finiteDifference,
];
