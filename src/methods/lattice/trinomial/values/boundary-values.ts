import type { ContinuousBarrier } from '../../../../contract/states.ts';

interface RecordedSegment {
  readonly from: number;
  readonly to: number;
  /** The time that the values are rolled back from: `to`, or earlier if no path survives that long. */
  readonly end: number;
  /** √(end − time), in which a value that starts from a kink at the end is smooth. */
  readonly roots: readonly number[];
  readonly values: readonly number[];
}

/** Cubic interpolation in √time. */
const POINTS = 4;

/** A state's values in time along a barrier that leads to it: the boundary values of the barrier's own state. */
export class BoundaryRecording {
  readonly kind = 'recorded';
  /** Latest first, as the induction finds them. */
  private readonly segments: RecordedSegment[] = [];

  constructor(readonly barrier: ContinuousBarrier) {}

  /** Adds the values at rising numbers of years before `end`, replacing any earlier attempt at the times up to `to`. */
  record(
    { from, to }: Pick<RecordedSegment, 'from' | 'to'>,
    end: number,
    yearsBefore: readonly number[],
    values: readonly number[],
  ): void {
    while ((this.segments.at(-1)?.to ?? Infinity) <= to) this.segments.pop();
    this.segments.push({ from, to, end, roots: yearsBefore.map(Math.sqrt), values });
  }

  valueAt(time: number): number {
    let index = 0;
    while (index < this.segments.length - 1 && this.segments[index].from >= time) index++;
    const { end, roots, values } = this.segments[index];
    const root = Math.sqrt(Math.max(end - time, 0));
    let gap = 0;
    while (gap < roots.length - 2 && roots[gap + 1] <= root) gap++;
    const first = Math.max(0, Math.min(gap - 1, roots.length - POINTS));
    const stop = Math.min(first + POINTS, roots.length);
    // Lagrange's form without derivatives, since this runs at every time step.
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
