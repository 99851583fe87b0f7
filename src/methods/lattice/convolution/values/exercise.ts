// Exercise on a date: where it pays, found in the unbumped market.
import type { Range } from '../../../../numerics/range.ts';
import type { Exercise } from '../../trinomial/values/exercise.ts';
import { depthAt } from '../grid/features.ts';
import type { Grid } from '../grid/grid.ts';
import { sampleAt } from './shapes.ts';
import { addWithin, below, overlap, type Terms } from './terms.ts';

/** A bump keeps the unbumped boundary, so its slope is off by about the share of a spacing that is left. */
const BISECTIONS = 24;
/** In log spot. */
const LEAST_STEP = 1e-12;

/** What exercise gains over holding, between two places where neither jumps. */
class Gain {
  private readonly held: Terms;
  private readonly exercise: Exercise;
  private readonly grid: Grid;

  constructor(held: Terms, exercise: Exercise, grid: Grid) {
    this.held = held;
    this.exercise = exercise;
    this.grid = grid;
  }

  at(place: number): number {
    const { grid } = this;
    const values = grid.take(1);
    let gain = this.exercise.shape.valueAt(place);
    for (const { shape } of this.held) {
      sampleAt(shape, grid, place, values);
      gain -= grid.doubles[values];
    }
    grid.top = values;
    return gain;
  }

  spacingAt(place: number): number {
    const { grid } = this;
    let depth = 0;
    for (const { shape } of this.held)
      depth = Math.max(depth, depthAt(shape.features, place, grid.resolution.radius, grid));
    return grid.spacingAt(depth);
  }
}

interface Point {
  readonly place: number;
  readonly gain: number;
}

/** Of the parabola through three points. */
function turningPlace(left: Point, middle: Point, right: Point): number {
  const before = (middle.gain - left.gain) / (middle.place - left.place);
  const after = (right.gain - middle.gain) / (right.place - middle.place);
  return (left.place + middle.place + ((right.place - left.place) * before) / (before - after)) / 2;
}

/** The gain at every node's distance, and at each peak or trough between them that may hide two boundaries. */
function scan(gain: Gain, { low, high }: Range): Point[] {
  const pointAt = (place: number) => ({ place, gain: gain.at(place) });
  const points = [pointAt(low)];
  // A range may be too short for rounding to halve it.
  const longest = Math.max((high - low) / 2, LEAST_STEP);
  for (let place = low; place < high; points.push(pointAt(place))) {
    place = Math.min(high, place + Math.min(gain.spacingAt(place), longest));
  }
  const count = points.length;
  for (let index = 2; index < count; index++) {
    const turn = turningPlace(points[index - 2], points[index - 1], points[index]);
    if (turn > points[index - 2].place && turn < points[index].place) points.push(pointAt(turn));
  }
  return points.length > count ? points.sort((one, other) => one.place - other.place) : points;
}

function boundaryBetween(gain: Gain, left: Point, right: Point): number {
  let [low, high] = [left.place, right.place];
  for (let halving = 0; halving < BISECTIONS; halving++) {
    const middle = (low + high) / 2;
    if (gain.at(middle) > 0 === left.gain > 0) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** The larger of holding and exercising. `payoff` is what exercise pays, as terms. */
export function withExercise(held: Terms, payoff: Terms, exercise: Exercise, grid: Grid): Terms {
  const { domain } = grid.frame;
  const { low, high } = overlap(domain, { low: exercise.from, high: exercise.to });
  if (low >= high) return held;
  const jumps = held.flatMap((term) => [term.low, term.high]).filter((place) => place > low && place < high);
  const ends = [...new Set([low, ...jumps, high])].sort((a, b) => a - b);
  /** Rising. Exercise pays from the first to the second, from the third to the fourth, and so on. */
  const boundaries: number[] = [];
  const switchAt = (place: number, exercises: boolean) => {
    if (exercises !== (boundaries.length % 2 === 1)) boundaries.push(place);
  };
  for (let index = 1; index < ends.length; index++) {
    const range = { low: ends[index - 1], high: ends[index] };
    const gain = new Gain(addWithin([], held, range), exercise, grid);
    scan(gain, range).forEach((point, at, points) => {
      // What pays at the domain's low end pays below it too, where a cash dividend may take the spot.
      if (at === 0) switchAt(point.place > domain.low ? point.place : -Infinity, point.gain > 0);
      else if (point.gain > 0 !== points[at - 1].gain > 0)
        boundaries.push(boundaryBetween(gain, points[at - 1], point));
    });
  }
  switchAt(high, false);
  if (boundaries.length === 0) return held;
  const terms = addWithin([], held, below(boundaries[0]));
  boundaries.forEach((place, index) =>
    addWithin(terms, index % 2 === 0 ? payoff : held, { low: place, high: boundaries.at(index + 1) ?? Infinity }),
  );
  return terms;
}
