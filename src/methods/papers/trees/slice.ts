import { locate, lagrange, type Stencil } from '../../../numerics/lagrange.ts';
import type { Valuation } from '../../method.ts';

/** An option at one moment, on rising spots. A barrier is the first or the last of them. */
export interface TimeSlice {
  readonly spots: Float64Array;
  readonly values: Float64Array;
  readonly thetas: Float64Array;
}

export interface StateSlices {
  /** The contract while its barrier has not been hit. */
  readonly alive: TimeSlice;
  /** What a knock-in becomes at the hit. */
  readonly knockedIn: TimeSlice | undefined;
}

/** Two nodes on each side. At a barrier BIL cuts this to three nodes, and does not shift it inwards. */
function stencilAround(spots: Float64Array, spot: number): Stencil {
  const gap = locate(spots, spot);
  return { first: Math.max(gap - 1, 0), last: Math.min(gap + 2, spots.length - 1) };
}

/** Interpolates in spot, not log spot, as BIL does. Past its ends, which lie outside the domain, a slice is flat. */
export function valueOn({ spots, values }: Pick<TimeSlice, 'spots' | 'values'>, spot: number): number {
  const within = Math.min(Math.max(spot, spots[0]), spots[spots.length - 1]);
  return lagrange(spots, values, stencilAround(spots, within), within).value;
}

export function valuationOn({ spots, values, thetas }: TimeSlice, spot: number): Valuation {
  const stencil = stencilAround(spots, spot);
  const { value, slope, curvature } = lagrange(spots, values, stencil, spot);
  return { price: value, delta: slope, gamma: curvature, theta: lagrange(spots, thetas, stencil, spot).value };
}
