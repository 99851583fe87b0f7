import { analytic } from './analytic/index.ts';
import { withCalibration } from './calibrated.ts';
import { cirTreeMethods } from './papers/cir-trees/index.ts';
import { withGreeks } from './greeks/bumped-method.ts';
import { lattice } from './lattice/index.ts';
import type { Method } from './method.ts';
import { monteCarlo } from './monte-carlo/index.ts';
import { treeMethods } from './papers/trees/index.ts';
import { needingVariance, onMinVariance } from './still-intervals.ts';

const PAPERS = [...treeMethods, ...cirTreeMethods].map(withGreeks).map(needingVariance);

export const METHODS: readonly Method[] = [
  onMinVariance(lattice),
  analytic,
  onMinVariance(withGreeks(monteCarlo)),
  ...PAPERS,
].map(withCalibration);
