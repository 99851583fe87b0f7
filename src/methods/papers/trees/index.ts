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
