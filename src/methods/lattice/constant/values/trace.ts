import type { Line } from '../../../../contract/states.ts';
import { gapOf, lagrange } from '../../../../numerics/lagrange.ts';

interface Stretch {
  readonly from: number;
  readonly to: number;
  /** √(to − time), in which a value that starts from a kink at `to` is smooth. */
  readonly roots: Float64Array;
  readonly values: Float64Array;
}

/** A state's value along a line that leads to it, which is what a hit there is worth. */
export class Trace {
  readonly kind = 'traced';
  readonly line: Line;
  /** Latest first, as the induction finds them. */
  private readonly stretches: Stretch[] = [];

  constructor(line: Line) {
    this.line = line;
  }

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
