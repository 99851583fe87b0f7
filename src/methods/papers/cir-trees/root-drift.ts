import type { RateModel } from '../../../market/schema.ts';

/** Nearer to zero than this, a node is taken to lie just above it, where the drift is finite. */
const SMALLEST_ROOT = 1e-12;

/** The drift of R = 2√r, by Itô's lemma. It is singular at zero, and points below zero where 4κθ < σr². */
export function rootDrift({ meanReversion, longRunRate, volatility }: RateModel, root: number): number {
  const safeRoot = Math.abs(root) < SMALLEST_ROOT ? SMALLEST_ROOT : root;
  return (meanReversion * (4 * longRunRate - root * root) - volatility * volatility) / (2 * safeRoot);
}
