// The grids on which the leverage is calibrated. They depend on the market and a horizon, and on no contract.
import { varianceTime, weightAt } from '../../dates/variance-clock.ts';
import type { Surface } from '../../smile/surface.ts';
import { bisect } from '../../../numerics/search.ts';
import { dispersionAt, type SquareRootProcess } from '../../../numerics/square-root-process.ts';

/** A span of time that is calibrated in one go, in as many steps as the refinement. */
export interface TimeBlock {
  readonly from: number;
  readonly to: number;
  /** When the density would have begun to spread, had every day this block's weight. Steps are graded from then. */
  readonly origin: number;
  /** The coarsest cells below and above the forward that the density reaches by its end. */
  readonly below: number;
  readonly above: number;
}

export interface LeverageMesh {
  /**
   * Nodes are even within `core` of the forward, and steps even in √t up to `shortTimeScale`. Beyond, both grow in
   * proportion.
   */
  readonly core: number;
  readonly shortTimeScale: number;
  readonly blocks: readonly TimeBlock[];
}

/** A coarsest cell, as a fraction of its distance from the forward, as in the pricing mesh. */
const GROWTH = 0.5;
/** For each unit of asinh √(t / shortTimeScale): a block then adds about half to the time. */
const BLOCKS_A_UNIT = 5;
/** A path goes further with a probability of 1e-9. */
const DEVIATIONS = 6;
/** In years: half the first expiry, but between about 9 hours and 11 days. */
const [MIN_TIME_SCALE, MAX_TIME_SCALE] = [1e-3, 0.03];
/** How far the variance nodes go, in standard deviations of the variance's root. */
const BAND_DEVIATIONS = 7;
/** Keeps the nodes apart where the variance is all but certain. */
const MIN_DEVIATION = 1e-3;

const ageAt = (shortTimeScale: number, time: number): number => Math.asinh(Math.sqrt(time / shortTimeScale));

function timeBetween(shortTimeScale: number, origin: number, [from, to]: [number, number], fraction: number): number {
  if (fraction === 0 || fraction === 1) return fraction === 0 ? from : to;
  const age = (1 - fraction) * ageAt(shortTimeScale, from - origin) + fraction * ageAt(shortTimeScale, to - origin);
  return origin + shortTimeScale * Math.sinh(age) ** 2;
}

export const timesOf = (
  { shortTimeScale }: LeverageMesh,
  { from, to, origin }: TimeBlock,
  refinement: number,
): Float64Array =>
  Float64Array.from({ length: refinement + 1 }, (_, step) =>
    timeBetween(shortTimeScale, origin, [from, to], step / refinement),
  );

/** In log X, where X is the spot as a martingale that starts at 1. */
export function logSpotsOf({ core }: LeverageMesh, { below, above }: TimeBlock, refinement: number): Float64Array {
  const logSpots = new Float64Array((below + above) * refinement + 1);
  for (let i = 0; i < logSpots.length; i++) logSpots[i] = core * Math.sinh(GROWTH * (i / refinement - below));
  return logSpots;
}

const shortTimeScaleOf = (expiries: readonly number[], horizon: number): number =>
  Math.min(Math.max(expiries[0] / 2, MIN_TIME_SCALE), MAX_TIME_SCALE, horizon / 16);

/** About how many blocks reach a time. */
export const blockCount = (expiries: readonly number[], time: number): number =>
  BLOCKS_A_UNIT * ageAt(shortTimeScaleOf(expiries, Infinity), time) +
  1 +
  expiries.filter((expiry) => expiry < time).length / 2;

export function leverageMeshOf(surface: Surface, horizon: number): LeverageMesh {
  const shortTimeScale = shortTimeScaleOf(surface.expiries, horizon);
  const core = 0.7 * Math.sqrt(surface.typicalVariance(shortTimeScale));
  const cellsTo = (distance: number) => Math.ceil(Math.asinh(distance / core) / GROWTH);
  const blocks: TimeBlock[] = [];
  let last: TimeBlock = { from: 0, to: 0, origin: 0, below: 2, above: 2 };
  for (const end of [...surface.dates.filter((date) => date < horizon), horizon]) {
    const start = last.to;
    const origin = Math.max(start - varianceTime(surface.clock, start) / weightAt(surface.clock, end), 0) || 0;
    const count = Math.ceil(
      BLOCKS_A_UNIT * (ageAt(shortTimeScale, end - origin) - ageAt(shortTimeScale, start - origin)),
    );
    for (let block = 1; block <= count; block++) {
      const to = timeBetween(shortTimeScale, origin, [start, end], block / count);
      const [low, high] = [-1, 1].map((side) => surface.logStrikeAt(to, DEVIATIONS, side));
      last = {
        from: last.to,
        to,
        origin,
        below: Math.max(cellsTo(-low), last.below),
        above: Math.max(cellsTo(high), last.above),
      };
      blocks.push(last);
    }
  }
  return { core, shortTimeScale, blocks };
}

/**
 * The roots of the variance over its mean on each node, closest at 1, where it starts, and at 0, where it gathers
 * unless Feller's condition holds. `start` is the node at 1.
 */
export function varianceNodesOf({ shortTimeScale, blocks }: LeverageMesh, variance: SquareRootProcess, stride: number) {
  const deviationAt = (time: number) => Math.max(Math.sqrt(dispersionAt(variance, time)) / 2, MIN_DEVIATION);
  const deviation = blocks.reduce((max, { to }) => Math.max(max, deviationAt(to)), 0);
  const [nearOne, nearZero] = [deviationAt(shortTimeScale), 0.3 / (1 + 2 * deviation)];
  const position = (root: number) => Math.asinh((root - 1) / nearOne) + 0.5 * Math.asinh(root / nearZero);
  const [low, high] = [Math.max(1 - BAND_DEVIATIONS * deviation, 0), 1 + BAND_DEVIATIONS * deviation];
  const start = Math.max(Math.ceil((position(1) - position(low)) / stride), 3);
  const gap = (position(1) - position(low)) / start;
  const factorNodes = 2 * Math.ceil((start + 1 + (position(high) - position(1)) / gap) / 2);
  const roots = Float64Array.from(
    { length: factorNodes },
    (_, j) => bisect((root) => position(root) <= position(low) + gap * j, 0, 4 * high, 56).low,
  );
  return { roots: roots.with(0, low).with(start, 1), start };
}
