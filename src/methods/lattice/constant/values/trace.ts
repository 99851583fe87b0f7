import { gapOf, lagrange } from '../../../../numerics/lagrange.ts';

interface Stretch {
  readonly from: number;
  readonly to: number;
  /** √(to − time), in which a value that starts from a kink at `to` is smooth. */
  readonly roots: Float64Array;
  readonly values: Float64Array;
}

/** The value of the option without the barrier along one barrier line, which is what a knock-in gets at a hit. */
export class Trace {
  /** Latest first, as the induction finds them. */
  private readonly stretches: Stretch[] = [];

  /** Adds the values at rising numbers of years before `to`, in place of any that an earlier try left before `to`. */
  record(from: number, to: number, yearsBefore: readonly number[], values: readonly number[]): void {
    while ((this.stretches.at(-1)?.to ?? Infinity) <= to) this.stretches.pop();
    const roots = new Float64Array(yearsBefore.map(Math.sqrt));
    this.stretches.push({ from, to, roots, values: new Float64Array(values) });
  }

  valueAt(time: number): number {
    let index = 0;
    while (index < this.stretches.length - 1 && this.stretches[index].from >= time) index++;
    const { to, roots, values } = this.stretches[index];
    const root = Math.sqrt(Math.max(to - time, 0));
    const first = Math.max(0, Math.min(gapOf(roots, root) - 1, roots.length - 4));
    return lagrange(roots, values, { first, last: Math.min(first + 3, roots.length - 1) }, root).value;
  }
}
