// Sums of value functions, and the smaller of one and an amount.
import type { Range } from '../../../../numerics/range.ts';
import { type ValueFunction, valueFunction, valuesAt } from './value-function.ts';

/** A relative move that puts a spot on one side of a level despite rounding. */
const BESIDE = 1e-12;

/** `values`, plus `weight` times `other` within a range of log spot. */
export function sumOf(
  values: ValueFunction,
  other: ValueFunction,
  weight: number,
  range: Range,
  factorNodes: number,
): ValueFunction {
  const [min, max] = [Math.exp(range.low), Math.exp(range.high)];
  const inside = (spot: number) => spot >= min && spot < max;
  const added = new Float64Array(factorNodes);
  const ends = [min, max].filter((spot) => spot > 0 && spot < Infinity);
  return valueFunction(
    (spot, target) => {
      valuesAt(values, spot, target);
      if (!inside(spot)) return -Infinity;
      valuesAt(other, spot, added);
      for (let j = 0; j < factorNodes; j++) target[j] += weight * added[j];
      return -Infinity;
    },
    [...values.singularities, ...ends, ...other.singularities.filter(inside)],
    values.samples.length > 0 ? values.samples : other.samples,
  );
}

/** Where the values pass `cap` on some factor node. An error of a cell squared in that is of the fourth order in a mean. */
function crossingsOf(values: ValueFunction, cap: number, factorNodes: number): number[] {
  const levels = values.singularities.filter((spot) => spot > 0 && spot < Infinity);
  const beside = levels.flatMap((spot) => [spot * (1 - BESIDE), spot * (1 + BESIDE)]);
  const spots = Float64Array.from([0, ...values.samples, ...beside]).sort();
  const crossings: number[] = [];
  let [before, here] = [new Float64Array(factorNodes), new Float64Array(factorNodes)];
  spots.forEach((spot, i) => {
    valuesAt(values, spot, here);
    for (let j = 0; i > 0 && j < factorNodes; j++) {
      if (before[j] > cap === here[j] > cap) continue;
      crossings.push(spot - ((spot - spots[i - 1]) * (here[j] - cap)) / (here[j] - before[j]));
    }
    [before, here] = [here, before];
  });
  return crossings;
}

export function capped(values: ValueFunction, cap: number, factorNodes: number): ValueFunction {
  return valueFunction(
    (spot, target) => {
      valuesAt(values, spot, target);
      for (let j = 0; j < factorNodes; j++) target[j] = Math.min(target[j], cap);
      return -Infinity;
    },
    [...values.singularities, ...crossingsOf(values, cap, factorNodes)],
    values.samples,
  );
}
