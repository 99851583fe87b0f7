// How much of the tolerance goes to the paths that leave a grid through its far boundaries.
import type { Timeline } from '../../contract/timeline.ts';
import { greekTolerance, minStake } from '../greeks/bounds.ts';

/** A grid widens only as the root of the logarithm of this, so a small part of the tolerance costs little. */
const TOLERANCE_FRACTION = 0.01;

/** The probability that may be lost, where values are up to `magnitude`. It stays within what a scheme can use. */
export const lostProbability = (tolerance: number, magnitude: number, min: number, max: number): number =>
  Math.min(Math.max((TOLERANCE_FRACTION * tolerance) / magnitude || max, min), max);

/** What is lost may take this fraction of the error that the Greeks of a worthless contract are held to. */
const STAKE_FRACTION = 0.3;

/** The tolerance, or less where the spot moves so little that the Greeks ask for more than the price. */
export const stakedTolerance = (timeline: Timeline, tolerance: number): number =>
  Math.min(tolerance, (STAKE_FRACTION / TOLERANCE_FRACTION) * greekTolerance(timeline, tolerance, 0));

/** For the schemes that resolve Greeks of tiny prices, and whose own error goes down to rounding. */
export const finelyLostProbability = (timeline: Timeline, tolerance: number, magnitude: number): number =>
  Math.max(1e-15, minStake(timeline) * lostProbability(tolerance, magnitude, 0, 1e-7));
