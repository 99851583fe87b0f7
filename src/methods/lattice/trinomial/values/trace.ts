import type { ContinuousBarrier } from '../../../../contract/states.ts';

interface Stretch {
  readonly from: number;
  readonly to: number;
  /** Where the values start: at `to`, or earlier if no path lasts that long. */
  readonly end: number;
  /** √(end − time), in which a value that starts from a kink at the end is smooth. */
  readonly roots: readonly number[];
  readonly values: readonly number[];
}

const POINTS = 4;

/** A state's value along a line that leads to it, which is what a hit there is worth. */
export class Trace {
  readonly kind = 'traced';
  readonly line: ContinuousBarrier;
  /** Latest first, as the induction finds them. */
  private readonly stretches: Stretch[] = [];

  constructor(line: ContinuousBarrier) {
    this.line = line;
  }

  /** Adds the values at rising numbers of years before `end`, in place of any that an earlier try left before `to`. */
  record(
    { from, to }: Pick<Stretch, 'from' | 'to'>,
    end: number,
    yearsBefore: readonly number[],
    values: readonly number[],
  ): void {
    while ((this.stretches.at(-1)?.to ?? Infinity) <= to) this.stretches.pop();
    this.stretches.push({ from, to, end, roots: yearsBefore.map(Math.sqrt), values });
  }

  valueAt(time: number): number {
    let index = 0;
    while (index < this.stretches.length - 1 && this.stretches[index].from >= time) index++;
    const { end, roots, values } = this.stretches[index];
    const root = Math.sqrt(Math.max(end - time, 0));
    let gap = 0;
    while (gap < roots.length - 2 && roots[gap + 1] <= root) gap++;
    const first = Math.max(0, Math.min(gap - 1, roots.length - POINTS));
    const stop = Math.min(first + POINTS, roots.length);
    // Lagrange's form. This runs at every step of a traced edge, where slopes are not wanted.
    let value = 0;
    for (let point = first; point < stop; point++) {
      let above = values[point];
      let below = 1;
      for (let other = first; other < stop; other++) {
        if (other === point) continue;
        above *= root - roots[other];
        below *= roots[point] - roots[other];
      }
      value += above / below;
    }
    return value;
  }
}
