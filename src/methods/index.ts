import { analyticMethods } from './analytic/index.ts';
import { withCalibration } from './calibrated.ts';
import { cirTreeMethods } from './papers/cir-trees/index.ts';
import { withGreeks } from './greeks/bumped-method.ts';
import { latticeMethods } from './lattice/index.ts';
import type { Method } from './method.ts';
import { monteCarloMethods } from './monte-carlo/index.ts';
import { treeMethods } from './papers/trees/index.ts';

export const METHODS: readonly Method[] = [
  ...latticeMethods,
  ...analyticMethods,
  ...[...monteCarloMethods, ...treeMethods, ...cirTreeMethods].map(withGreeks),
].map(withCalibration);
