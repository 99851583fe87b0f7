import { cumDividend, exDividend, type Interval } from '../../../../market/interval.ts';
import { append, type Piece, type Profile, valueAt } from './profile.ts';
import { Linear, type Shape } from './shapes.ts';

/** The profile an instant before a dividend. A spot that cash takes under the log spot `floor` counts as 0. */
export function beforeDividend(profile: Profile, interval: Interval, floor: number): Profile {
  const { dividend: amount, dividendProportion } = interval;
  const raised = (x: number) => Math.log(cumDividend(interval, Math.exp(x)));
  const lowered = (x: number) => Math.log(Math.max(exDividend(interval, Math.exp(x)), Number.MIN_VALUE));
  const least = amount > 0 ? floor : -Infinity;
  const pieces: Piece[] = [];
  append(pieces, { from: -Infinity, to: raised(least), shape: new Linear(valueAt(profile, -Infinity)), sharp: false });
  for (const { from, to, shape, sharp } of profile) {
    // The drop squeezes low spots together in log spot, so their pieces are cut short to keep their spacing true.
    for (let low = Math.max(from, least); low < to;) {
      const spot = Math.exp(low);
      const high = shape instanceof Linear || spot > amount ? to : Math.min(to, low + 1);
      const before: Shape =
        shape instanceof Linear
          ? new Linear(shape.cash - shape.shares * amount, shape.shares * (1 - dividendProportion))
          : { spacing: (shape.spacing * spot) / (spot + amount), valueAt: (x) => shape.valueAt(lowered(x)) };
      append(pieces, {
        from: raised(low),
        to: raised(high),
        shape: before,
        sharp: low === floor || (low === from && sharp),
      });
      low = high;
    }
  }
  return pieces;
}
