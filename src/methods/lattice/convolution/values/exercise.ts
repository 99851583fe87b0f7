// Exercise on a date. The exercise region is found in one lane's market, and serves all lanes.
import { overlap, type Range } from '../../../../numerics/range.ts';
import { bisect } from '../../../../numerics/search.ts';
import type { Exercise } from '../../trinomial/values/exercise.ts';
import { Linear } from '../../trinomial/values/shapes.ts';
import { depthAt } from '../grid/singularities.ts';
import type { NestedGrid } from '../grid/grid.ts';
import { sampleAt } from './shapes.ts';
import { addWithin, below, type TermSum, times } from './terms.ts';

/** A bump keeps the unbumped boundary, so its slope is off by about the fraction of a spacing that is left. */
const BISECTIONS = 24;
/** In log spot. Keeps a scan advancing in a range too short for rounding to halve. */
const MIN_STEP = 1e-12;

/** The payoff less the continuation value, in a range where both are continuous. */
function gainAt(held: TermSum, exercise: Exercise, grid: NestedGrid, lane: number, x: number): number {
  const values = grid.take(1);
  let gain = exercise.shape.valueAt(x);
  for (const { shape } of held) {
    sampleAt(shape, grid, x, values);
    gain -= grid.doubles[values + lane];
  }
  grid.top = values;
  return gain;
}

function finestSpacingAt(held: TermSum, grid: NestedGrid, x: number): number {
  let depth = 0;
  for (const { shape } of held) depth = Math.max(depth, depthAt(shape.singularities, x, grid.resolution.radius, grid));
  return grid.spacingAt(depth);
}

interface GainSample {
  readonly x: number;
  readonly gain: number;
}

/** The vertex of the parabola through three samples. */
function vertexOf(left: GainSample, middle: GainSample, right: GainSample): number {
  const before = (middle.gain - left.gain) / (middle.x - left.x);
  const after = (right.gain - middle.gain) / (right.x - middle.x);
  return (left.x + middle.x + ((right.x - left.x) * before) / (before - after)) / 2;
}

/** Samples the gain a spacing apart, and at each extremum between samples, which may hide two exercise boundaries. */
function scan(gain: (x: number) => number, spacingAt: (x: number) => number, { low, high }: Range): GainSample[] {
  const pointAt = (x: number) => ({ x, gain: gain(x) });
  const points = [pointAt(low)];
  const longest = Math.max((high - low) / 2, MIN_STEP);
  for (let x = low; x < high; points.push(pointAt(x))) {
    x = Math.min(high, x + Math.min(spacingAt(x), longest));
  }
  const count = points.length;
  for (let index = 2; index < count; index++) {
    const turn = vertexOf(points[index - 2], points[index - 1], points[index]);
    if (turn > points[index - 2].x && turn < points[index].x) points.push(pointAt(turn));
  }
  return points.length > count ? points.sort((one, other) => one.x - other.x) : points;
}

const boundaryBetween = (gain: (x: number) => number, left: GainSample, right: GainSample): number =>
  bisect((x) => gain(x) > 0 === left.gain > 0, left.x, right.x, BISECTIONS).middle;

/** The larger of holding and exercising. `payoff` is what exercise pays, as terms. */
export function withExercise(
  held: TermSum,
  payoff: TermSum,
  exercise: Exercise,
  grid: NestedGrid,
  lane: number,
): TermSum {
  const { domain } = grid.mesh;
  const { low, high } = overlap(domain, { low: exercise.from, high: exercise.to });
  if (low >= high) return held;
  const jumps = held.flatMap((term) => [term.low, term.high]).filter((x) => x > low && x < high);
  const ends = [...new Set([low, ...jumps, high])].sort((a, b) => a - b);
  /** Rising. Exercise pays from the first to the second, from the third to the fourth, and so on. */
  const boundaries: number[] = [];
  const switchAt = (x: number, exercises: boolean) => {
    if (exercises !== (boundaries.length % 2 === 1)) boundaries.push(x);
  };
  for (let index = 1; index < ends.length; index++) {
    const range = { low: ends[index - 1], high: ends[index] };
    const heldInRange = addWithin([], held, range);
    const gain = (x: number) => gainAt(heldInRange, exercise, grid, lane, x);
    scan(gain, (x) => finestSpacingAt(heldInRange, grid, x), range).forEach((point, at, points) => {
      // What pays at the domain's low end pays below it too, where a cash dividend may take the spot.
      if (at === 0) switchAt(point.x > domain.low ? point.x : -Infinity, point.gain > 0);
      else if (point.gain > 0 !== points[at - 1].gain > 0)
        boundaries.push(boundaryBetween(gain, points[at - 1], point));
    });
  }
  switchAt(high, false);
  if (boundaries.length === 0) return held;
  const terms = addWithin([], held, below(boundaries[0]));
  boundaries.forEach((x, index) =>
    addWithin(terms, index % 2 === 0 ? payoff : held, { low: x, high: boundaries.at(index + 1) ?? Infinity }),
  );
  return terms;
}

/** The smaller of the values and a `cap`, which is `amount` in that lane's market: exercise with the sign turned. */
export function atMost(held: TermSum, cap: TermSum, amount: number, grid: NestedGrid, lane: number): TermSum {
  const exercise = { shape: new Linear(-amount), from: -Infinity, to: Infinity, jump: undefined };
  return times(withExercise(times(held, -1), times(cap, -1), exercise, grid, lane), -1);
}
