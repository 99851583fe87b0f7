// Deep in the exercise region a short subinterval changes nothing, so its mesh can stop short of there.
import { driftOf } from '../../../../market/interval.ts';
import type { SubintervalCover } from '../plan/cover.ts';
import type { NodeSizing } from '../plan/mesh.ts';
import type { MeshSpan } from '../plan/span.ts';
import { carryAt } from '../values/exercise.ts';
import { pieceAt, type Piecewise } from '../values/value-function.ts';
import type { SteppingInputs } from './time-stepping.ts';

export interface ShortenedSpan extends MeshSpan {
  /** Beyond these log spots, of which one is finite, the value is the payoff throughout the subinterval. */
  readonly exercisedBelow: number;
  readonly exercisedAbove: number;
}

/**
 * Where all that paths can reach is exercised at the subinterval's end and waiting loses carry, the holder exercises at
 * once. Undefined if that spares no part of the span.
 */
export function spanShortOfExercise(
  ending: Piecewise,
  { spans, subinterval }: SubintervalCover,
  { exercise, market, deviations }: SteppingInputs & NodeSizing,
): ShortenedSpan | undefined {
  if (!exercise || exercise.jump !== undefined || spans.length !== 1) return undefined;
  const { low, high, lowSlope, highSlope, lowBarrier, highBarrier } = spans[0];
  const isPut = exercise.shape.shares < 0;
  if (lowSlope !== 0 || (isPut ? lowBarrier : highBarrier)) return undefined;
  const outer = isPut ? low : high;
  const { from, to, shape } = pieceAt(ending, outer);
  if (shape !== exercise.shape) return undefined;
  const inner = isPut ? Math.min(to, high) : Math.max(from, low);
  const { interval } = subinterval;
  const years = subinterval.to - subinterval.from;
  const travel = deviations * interval.volatility * Math.sqrt(years) + Math.abs(driftOf(interval)) * years;
  if (travel >= Math.abs(inner - outer)) return undefined;
  if (!(carryAt(exercise.shape, market, outer) > 0 && carryAt(exercise.shape, market, inner) > 0)) return undefined;
  const [exercisedBelow, exercisedAbove] = isPut ? [inner - travel, Infinity] : [-Infinity, inner + travel];
  const [first, last] = [Math.max(low, exercisedBelow), Math.min(high, exercisedAbove)];
  return { low: first, high: last, lowSlope, highSlope, lowBarrier, highBarrier, exercisedBelow, exercisedAbove };
}
