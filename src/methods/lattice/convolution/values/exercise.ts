// Exercise on a date: where it pays, found in the unbumped market.
import type { Range } from '../../../../numerics/range.ts';
import type { Exercise } from '../../constant/values/exercise.ts';
import { depthAt } from '../grid/features.ts';
import type { Grid } from '../grid/grid.ts';
import { Exponential, sampleAt } from './shapes.ts';
import { addWithin, below, overlap, type Term, termOf, type Terms } from './terms.ts';

/** Misplacing a boundary costs only the square of the distance, and `spikeAt` returns that. */
const BISECTIONS = 12;
/** In log spot. Far less than any spacing, and far more than rounding. */
const SPIKE_WIDTH = 1e-9;
/** As a share of the spacing. */
const SLOPE_STEP = 0.01;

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

  byLane(place: number): number[] {
    const { grid } = this;
    const gains = new Array<number>(grid.lanes).fill(this.exercise.shape.valueAt(place));
    const values = grid.take(1);
    for (const { shape } of this.held) {
      sampleAt(shape, grid, place, values);
      for (let lane = 0; lane < grid.lanes; lane++) gains[lane] -= grid.doubles[values + lane];
    }
    grid.top = values;
    return gains;
  }

  at(place: number): number {
    return this.byLane(place)[0];
  }

  spacingAt(place: number): number {
    const { grid } = this;
    const depths = this.held.map(({ shape }) => depthAt(shape.features, place, grid.resolution.radius, grid));
    return grid.spacingAt(Math.max(0, ...depths));
  }
}

interface Point {
  readonly place: number;
  readonly gain: number;
}

/** The gain at every node's distance, and at each peak or trough between them that may hide two boundaries. */
function scan(gain: Gain, { low, high }: Range): Point[] {
  const pointAt = (place: number) => ({ place, gain: gain.at(place) });
  const points = [pointAt(low)];
  for (let place = low; place < high; points.push(pointAt(place))) {
    place = Math.min(high, place + Math.min(gain.spacingAt(place), (high - low) / 2) + SPIKE_WIDTH);
  }
  const turns = points.slice(2).flatMap((right, index) => {
    const [left, middle] = [points[index], points[index + 1]];
    const rise = (middle.gain - left.gain) / (middle.place - left.place);
    const fall = (right.gain - middle.gain) / (right.place - middle.place);
    const turn = (left.place + middle.place + ((right.place - left.place) * rise) / (rise - fall)) / 2;
    return turn > left.place && turn < right.place ? [pointAt(turn)] : [];
  });
  return [...points, ...turns].sort((one, other) => one.place - other.place);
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

/** Each lane's own boundary lies a little aside, and the triangle between the two is added as a narrow spike. */
function spikeAt(gain: Gain, place: number): Term {
  const spacing = gain.spacingAt(place);
  const step = SLOPE_STEP * spacing;
  const slope = Math.abs(gain.at(place + step) - gain.at(place - step)) / (2 * step);
  const heights = gain.byLane(place).map((gap) => gap && gap ** 2 / Math.max(slope, Math.abs(gap) / spacing));
  const range = { low: place - SPIKE_WIDTH / 2, high: place + SPIKE_WIDTH / 2 };
  return termOf(new Exponential(heights.map((twice) => twice / 2 / (range.high - range.low))), range);
}

/** The larger of holding and exercising. `payoff` is what exercise pays, as terms. */
export function withExercise(held: Terms, payoff: Terms, exercise: Exercise, grid: Grid): Terms {
  const { domain } = grid.frame;
  const { low, high } = overlap(domain, { low: exercise.from, high: exercise.to });
  if (low >= high) return held;
  const jumps = held.flatMap((term) => [term.low, term.high]).filter((place) => place > low && place < high);
  const ends = [...new Set([low, ...jumps, high])].sort((a, b) => a - b);
  const terms: Term[] = [];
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
      else if (point.gain > 0 !== points[at - 1].gain > 0) {
        const place = boundaryBetween(gain, points[at - 1], point);
        boundaries.push(place);
        terms.push(spikeAt(gain, place));
      }
    });
  }
  switchAt(high, false);
  if (boundaries.length === 0) return held;
  addWithin(terms, held, below(boundaries[0]));
  boundaries.forEach((place, index) =>
    addWithin(terms, index % 2 === 0 ? payoff : held, { low: place, high: boundaries.at(index + 1) ?? Infinity }),
  );
  return terms;
}
