// The grids on which the leverage is calibrated. They depend on the market and a horizon, and on no contract.
import type { Surface } from '../../smile/surface.ts';
import { dispersionAt, type SquareRootProcess } from '../../../numerics/square-root-process.ts';

/** A stretch of time that is calibrated in one go, in as many steps as the fineness. */
export interface Block {
  readonly from: number;
  readonly to: number;
  /** The coarsest rows below and above the forward that the density reaches by its end. */
  readonly below: number;
  readonly above: number;
}

export interface Layout {
  /** Rows are even within `core` of the forward, and steps are even in √t up to `youth`. Beyond, both grow in proportion. */
  readonly core: number;
  readonly youth: number;
  readonly blocks: readonly Block[];
}

/** A coarsest cell, as a share of its distance from the forward. */
const GROWTH = 0.5;
const BLOCKS_A_UNIT = 3;
const DEVIATIONS = 6;
const [SHORTEST_YOUTH, LONGEST_YOUTH] = [1e-3, 0.03];
/** How far the lines go, in standard deviations of the variance's root. */
const BAND_DEVIATIONS = 7;
const LEAST_DEVIATION = 1e-3;

const ageAt = (youth: number, time: number): number => Math.asinh(Math.sqrt(time / youth));

const timeBetween = (youth: number, from: number, to: number, share: number): number =>
  share === 0
    ? from
    : share === 1
      ? to
      : youth * Math.sinh((1 - share) * ageAt(youth, from) + share * ageAt(youth, to)) ** 2;

export const timesOf = ({ youth }: Layout, { from, to }: Block, fineness: number): Float64Array =>
  Float64Array.from({ length: fineness + 1 }, (_, step) => timeBetween(youth, from, to, step / fineness));

/** In log X, where X is the spot as a martingale that starts at 1. */
export const placesOf = ({ core }: Layout, { below, above }: Block, fineness: number): Float64Array =>
  Float64Array.from(
    { length: (below + above) * fineness + 1 },
    (_, row) => core * Math.sinh(GROWTH * (row / fineness - below)),
  );

const youthOf = (expiries: readonly number[], horizon: number): number =>
  Math.min(Math.max(expiries[0] / 2, SHORTEST_YOUTH), LONGEST_YOUTH, horizon / 16);

/** About how many blocks reach a time. */
export const blockCount = (expiries: readonly number[], time: number): number =>
  BLOCKS_A_UNIT * ageAt(youthOf(expiries, Infinity), time) + 1 + expiries.filter((expiry) => expiry < time).length / 2;

export function layoutOf(surface: Surface, horizon: number): Layout {
  const youth = youthOf(surface.expiries, horizon);
  const core = 0.7 * Math.sqrt(surface.totalVariance(youth, 0).value);
  const rowsTo = (distance: number) => Math.ceil(Math.asinh(distance / core) / GROWTH);
  const blocks: Block[] = [];
  let last: Block = { from: 0, to: 0, below: 2, above: 2 };
  // Local volatility jumps at the expiries.
  for (const end of [...surface.expiries.filter((expiry) => expiry < horizon), horizon]) {
    const start = last.to;
    const count = Math.ceil(BLOCKS_A_UNIT * (ageAt(youth, end) - ageAt(youth, start)));
    for (let block = 1; block <= count; block++) {
      const to = timeBetween(youth, start, end, block / count);
      const [low, high] = [-1, 1].map((side) => surface.edge(to, DEVIATIONS, side));
      last = {
        from: last.to,
        to,
        below: Math.max(rowsTo(-low), last.below),
        above: Math.max(rowsTo(high), last.above),
      };
      blocks.push(last);
    }
  }
  return { core, youth, blocks };
}

/** Where a rising function reaches a value, between 0 and `high`. */
function inverse(rising: (x: number) => number, value: number, high: number): number {
  let low = 0;
  for (let stride = high / 2; stride > 1e-16; stride /= 2) if (rising(low + stride) <= value) low += stride;
  return low;
}

/**
 * The roots of the variance over its mean on each line, closest at 1, where it starts, and at 0, where it gathers
 * unless Feller's condition holds. `start` is the line at 1.
 */
export function linesOf({ youth, blocks }: Layout, variance: SquareRootProcess, stride: number) {
  const deviationAt = (time: number) => Math.max(Math.sqrt(dispersionAt(variance, time)) / 2, LEAST_DEVIATION);
  const deviation = blocks.reduce((most, { to }) => Math.max(most, deviationAt(to)), 0);
  const [nearOne, nearZero] = [deviationAt(youth), 0.3 / (1 + 2 * deviation)];
  const position = (root: number) => Math.asinh((root - 1) / nearOne) + 0.5 * Math.asinh(root / nearZero);
  const [low, high] = [Math.max(1 - BAND_DEVIATIONS * deviation, 0), 1 + BAND_DEVIATIONS * deviation];
  const start = Math.max(Math.ceil((position(1) - position(low)) / stride), 3);
  const gap = (position(1) - position(low)) / start;
  const lines = 2 * Math.ceil((start + 1 + (position(high) - position(1)) / gap) / 2);
  const roots = Float64Array.from({ length: lines }, (_, line) =>
    inverse(position, position(low) + gap * line, 4 * high),
  );
  return { roots: roots.with(0, low).with(start, 1), start };
}
