import type { Method } from '../method.ts';
import { adjustedBil, correctedBil } from './adjusted-bil.ts';
import { bil } from './bil.ts';
import { binoTrinomial } from './bino-trinomial.ts';
import { crr } from './crr.ts';
import { extendedBinomial } from './extended-binomial.ts';
import { finiteDifference } from './finite-difference.ts';
import { trinomial } from './trinomial.ts';

export const treeMethods: readonly Method[] = [
  bil,
  adjustedBil,
  correctedBil,
  binoTrinomial,
  crr,
  extendedBinomial,
  trinomial,
  finiteDifference,
];
