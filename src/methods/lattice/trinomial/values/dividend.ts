import { cumDividend, exDividend, type Interval } from '../../../../market/interval.ts';
import { append, type SmoothPiece, type Piecewise, valueAt } from './value-function.ts';
import { Linear, Sampled, type SmoothFunction } from './shapes.ts';

/** The value function an instant before a dividend. A spot that falls under the log spot `floor` counts as 0. */
export function beforeDividend(valueFunction: Piecewise, interval: Interval, floor: number): Piecewise {
  const { dividend: amount, dividendProportion } = interval;
  const raised = (x: number) => Math.log(cumDividend(interval, Math.exp(x)));
  const lowered = (x: number) => Math.log(Math.max(exDividend(interval, Math.exp(x)), Number.MIN_VALUE));
  function shapeBefore(shape: SmoothFunction, lowestSpot: number): SmoothFunction {
    if (shape instanceof Linear)
      return new Linear(shape.cash - shape.shares * amount, shape.shares * (1 - dividendProportion));
    if (shape instanceof Sampled && amount === 0)
      return new Sampled(shape.values, shape.low - Math.log1p(-dividendProportion), shape.spacing);
    return { spacing: (shape.spacing * lowestSpot) / (lowestSpot + amount), valueAt: (x) => shape.valueAt(lowered(x)) };
  }
  const minLogSpot = amount > 0 ? floor : -Infinity;
  const pieces: SmoothPiece[] = [];
  const wipedOut = new Linear(valueAt(valueFunction, -Infinity));
  append(pieces, { from: -Infinity, to: raised(minLogSpot), shape: wipedOut, singular: false });
  for (const { from, to, shape, singular } of valueFunction) {
    // A cash dividend compresses low log spots, so their pieces are kept short for `spacing` to stay accurate.
    for (let low = Math.max(from, minLogSpot); low < to;) {
      const spot = Math.exp(low);
      const high = shape instanceof Linear || spot > amount ? to : Math.min(to, low + 1);
      const kinks = low === floor || (low === from && singular);
      append(pieces, { from: raised(low), to: raised(high), shape: shapeBefore(shape, spot), singular: kinks });
      low = high;
    }
  }
  return pieces;
}
