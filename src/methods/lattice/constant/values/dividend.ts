import { append, type Piece, type Profile } from './profile.ts';
import { Linear, type Shape } from './shapes.ts';

/** A shape as seen just before the spot drops. */
class BeforeDrop implements Shape {
  readonly spacing: number;
  private readonly after: Shape;
  private readonly amount: number;

  constructor(after: Shape, amount: number, spacing: number) {
    this.after = after;
    this.amount = amount;
    this.spacing = spacing;
  }

  valueAt(x: number): number {
    return this.after.valueAt(Math.log(Math.max(Math.exp(x) - this.amount, Number.MIN_VALUE)));
  }
}

/**
 * The profile an instant before a cash dividend. A spot that drops under the log spot `floor` counts as 0, where the
 * contract is worth `atZero`.
 */
export function beforeDividend(profile: Profile, amount: number, floor: number, atZero: number): Profile {
  const raised = (x: number) => Math.log(Math.exp(x) + amount);
  const pieces: Piece[] = [{ from: -Infinity, to: raised(floor), shape: new Linear(atZero), sharp: false }];
  for (const { from, to, shape, sharp } of profile) {
    // The drop squeezes low spots together in log spot, so their pieces are cut short to keep their spacing true.
    for (let low = Math.max(from, floor); low < to;) {
      const spot = Math.exp(low);
      const high = shape instanceof Linear || spot > amount ? to : Math.min(to, low + 1);
      const before =
        shape instanceof Linear
          ? new Linear(shape.cash - shape.shares * amount, shape.shares)
          : new BeforeDrop(shape, amount, (shape.spacing * spot) / (spot + amount));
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
