import { BrownianBridge } from './brownian-bridge.ts';
import { missesBarrier } from './hitting.ts';
import type { Corridor, PathPeriod } from './periods.ts';

/** A path over all the steps of a period at once. One that has a point beyond a barrier needs none of its bridges. */
export class PeriodWalk {
  /** The log spot at the end of the last period that was walked. */
  end = 0;
  private readonly bridge = new BrownianBridge();

  /** The probability of no hit. */
  survival(
    corridor: Corridor,
    period: PathPeriod,
    start: number,
    moves: Float64Array,
    variances: Float64Array,
  ): number {
    const { lower, upper, lowerRise, upperRise } = corridor;
    const { first, end } = period;
    let x = start;
    let step = first;
    for (
      let low = lower + lowerRise, high = upper + upperRise;
      step < end;
      step++, low += lowerRise, high += upperRise
    ) {
      const next = x + moves[step];
      if (next <= low || next >= high) break;
      x = next;
    }
    const crosses = step < end;
    for (; step < end; step++) x += moves[step];
    this.end = x;
    if (crosses) return 0;

    let survival = 1;
    if (upper - lower < Infinity) {
      for (x = start, step = first; step < end; x += moves[step++]) {
        const elapsed = step - first;
        survival *= this.bridge.set(corridor, variances[step], elapsed, x, elapsed + 1, x + moves[step]).survival();
      }
      return survival;
    }
    const side = upper === Infinity ? 1 : -1;
    const rise = side > 0 ? lowerRise : upperRise;
    let distance = side > 0 ? start - lower : upper - start;
    for (step = first; step < end; step++) {
      const next = distance + side * (moves[step] - rise);
      survival *= missesBarrier(distance, next, variances[step]);
      distance = next;
    }
    return survival;
  }
}
