import { bisect } from '../../../numerics/search.ts';
import { penaltySlope } from './penalty.ts';

/** The coefficients of the B-splines, which add to a flat smile at each slice's level, and what they give. */
export interface Trial {
  readonly coefficients: Float64Array;
  residuals: Float64Array;
  readonly shortfalls: Float64Array;
  cost: number;
}

/** A step need only be placed to about 1%. */
const BISECTIONS = 8;

/** The best fraction of the way from one trial to another, if all that they give went in a straight line. */
export function lineSearch(from: Trial, to: Trial, multipliers: Float64Array, max: number): number {
  let [slope, curvature] = [0, 0];
  for (let at = 0; at < from.residuals.length; at++) {
    const change = to.residuals[at] - from.residuals[at];
    slope += from.residuals[at] * change;
    curvature += change * change;
  }
  const [before, after] = [from.shortfalls, to.shortfalls];
  const active: number[] = [];
  for (let at = 0; at < before.length; at++) {
    if (before[at] > 0 || before[at] + max * (after[at] - before[at]) > 0) active.push(at);
  }
  const descends = (fraction: number) => {
    let sum = slope + fraction * curvature;
    for (const at of active) {
      const change = after[at] - before[at];
      sum += multipliers[at] * change * penaltySlope(Math.max(before[at] + fraction * change, 0));
    }
    return !(sum > 0);
  };
  return bisect(descends, 0, max, BISECTIONS).high;
}
