import type { Interval } from '../../../../market/interval.ts';
import { type Exercise, rewardsExercise } from '../values/exercise.ts';
import type { Wall } from './frame.ts';
import { copyOf, exercisedPiecesOf, piecesOf } from './pieces.ts';
import { latticeKernel } from './kernel.ts';
import { type Mesh, unevenness } from './mesh.ts';
import { everywhere, padded, type Piece, type Profile } from '../values/profile.ts';
import { MUCH_FINER, type Nodes, project, roughRanges } from './project.ts';
import { Linear } from '../values/shapes.ts';

/** What a hit is worth: a fixed amount, an amount due later, or anything else. */
export interface HitValue {
  readonly kind: 'fixed' | 'discounted' | 'traced';
  valueAt(time: number): number;
}

export interface Conditions {
  /** Possibly bumped, unlike the interval that made the mesh. */
  readonly market: Interval;
  /** For a holder who may exercise at any time. */
  readonly exercise: Exercise | undefined;
  readonly hitValue: (wall: Wall) => HitValue;
  readonly density: number;
  /** Told of node steps as they are taken. */
  readonly spend: (nodeSteps: number) => void;
}

/** Shown the value some years before the mesh's end, more often near that end. */
export type Observer = (yearsBefore: number, profile: Profile) => void;

/** Starting a grid and reading it back take about as long as this many steps. */
const START_STEPS = 50;
const BLOCK_STEPS = 1024;
const BLOCK_NODE_STEPS = 4e6;
/**
 * Projecting a jump or kink leaves ripples that the payoff would clip, so exercise next to one waits this many steps,
 * by when they have died out.
 */
const RIPPLE_STEPS = 2;

/** One grid in the kernel's memory, stepped backwards from the end of its mesh. */
class March {
  private readonly kernel = latticeKernel();
  private readonly mesh: Mesh;
  private readonly conditions: Conditions;
  private readonly stride: number;
  /** Node 1, where sweeps start to write, falls on a vector's boundary. */
  private readonly origin = this.kernel.firstFree + 1;
  private readonly values: Float64Array;
  private readonly traced: (HitValue | undefined)[] = [undefined, undefined];
  private readonly exercisesInside: boolean;
  private step = 0;

  constructor(mesh: Mesh, conditions: Conditions) {
    const { frame, years, cells } = mesh;
    const { market, exercise } = conditions;
    this.mesh = mesh;
    this.conditions = conditions;
    this.stride = (cells + 4) & ~1;
    this.values = this.kernel.reserve(this.tableAt(2)).subarray(this.origin, this.origin + cells + 1);
    const { exports } = this.kernel;
    const { low, spacing } = this.nodesAt(years);
    exports.setArrays(8 * this.origin, 8 * this.stride, cells);
    exports.setFrame(low, -frame.lowSlope, spacing, -mesh.stretch);
    exports.setMarket(market.volatility, market.rate, market.dividendYield);
    exports.setClock(years, mesh.steps, unevenness(mesh, market));
    const lowest = Math.min(low, mesh.low) + spacing / 2;
    const highest = Math.max(low + cells * spacing, mesh.low + cells * mesh.spacing) - spacing / 2;
    this.exercisesInside = exercise !== undefined && rewardsExercise(exercise, market, lowest, highest);
    if (!exercise) return;
    const [from, to] = exercise.jump === undefined ? [-Infinity, Infinity] : [exercise.from, exercise.to];
    exports.setExercise(exercise.shape.cash, exercise.shape.shares, from, to, this.exercisesInside);
  }

  private tableAt(side: number): number {
    return this.origin + 4 * this.stride + side * BLOCK_STEPS;
  }

  private nodesAt(sinceStart: number, values = this.values): Nodes {
    const { low, spacing, stretch, frame, cells } = this.mesh;
    return {
      values,
      low: low + frame.lowSlope * sinceStart,
      spacing: spacing + stretch * sinceStart,
      cells,
    };
  }

  /** Whether exercise pays on an edge, or an instant before the spot gets there. */
  private paysOn(side: number, wall: Wall | undefined): boolean {
    const { exercise } = this.conditions;
    if (!exercise) return false;
    const { low, spacing, cells } = this.nodesAt(this.mesh.years / 2);
    const x = wall ? wall.at + (wall.slope * this.mesh.years) / 2 : low + side * cells * spacing;
    const reached = x < exercise.to || (x === exercise.to && wall?.kind !== 'lower');
    return exercise.jump === undefined ? exercise.from < exercise.to : x >= exercise.from && reached;
  }

  /** Sets up an edge that is on a wall, and gives its starting value. */
  private wallValue(side: number, wall: Wall | undefined): number | undefined {
    if (!wall) return undefined;
    const { from, years } = this.mesh;
    const hit = this.conditions.hitValue(wall);
    const value = hit.valueAt(from + years);
    const pays = this.paysOn(side, wall);
    if (hit.kind === 'traced') this.traced[side] = hit;
    const table = hit.kind === 'traced' ? 8 * this.tableAt(side) : 0;
    this.kernel.exports.setEdge(side, value, hit.kind === 'discounted', pays, table);
    const payoff = pays ? this.conditions.exercise?.shape.valueAt(wall.at + wall.slope * years) : undefined;
    return Math.max(value, payoff ?? value);
  }

  start(profile: Profile): void {
    const { frame, cells, years, shortened } = this.mesh;
    const nodes = this.nodesAt(years);
    const lowValue = this.wallValue(0, frame.lowWall);
    const highValue = this.wallValue(1, frame.highWall);
    const starting = shortened ? everywhere(new Linear(lowValue ?? 0)) : profile;
    project(starting, nodes, lowValue, highValue);
    this.conditions.spend(START_STEPS * cells);
    // Paths hardly reach an open edge, so it is enough to value it as if the spot stood still there.
    if (!frame.lowWall) this.kernel.exports.setEdge(0, this.values[0], true, this.paysOn(0, undefined), 0);
    if (!frame.highWall) this.kernel.exports.setEdge(1, this.values[cells], true, this.paysOn(1, undefined), 0);
    if (this.exercisesInside) this.waitOutRipples(starting, nodes);
  }

  private waitOutRipples(profile: Profile, nodes: Nodes): void {
    const { doubles } = this.kernel;
    const mask = this.origin + 3 * this.stride;
    doubles.fill(0, mask, mask + this.stride);
    const ranges = roughRanges(profile, nodes, Math.max(MUCH_FINER, 0.7 * this.conditions.density));
    if (ranges.length === 0) return;
    for (const { first, last } of ranges) {
      doubles.fill(-Infinity, mask + Math.max(1, first - 1), mask + Math.min(nodes.cells, last + 2));
    }
    this.advance(Math.min(RIPPLE_STEPS, this.mesh.steps - 2));
    doubles.fill(0, mask, mask + this.stride);
  }

  /** Gives a traced edge its values for the next `count` steps. */
  private fillTable(side: number, count: number): void {
    const hit = this.traced[side];
    if (!hit) return;
    const { exports, doubles } = this.kernel;
    const { from, years } = this.mesh;
    for (let entry = 0; entry < count; entry++) {
      doubles[this.tableAt(side) + entry] = hit.valueAt(from + (years - exports.elapsedAfter(this.step + entry + 1)));
    }
  }

  /** Steps on to the even step `end`, and gives the years before the mesh's end that it stands at. */
  advance(end: number): number {
    const { exports } = this.kernel;
    const { years, cells } = this.mesh;
    const block = Math.min(BLOCK_STEPS, 2 * Math.ceil(BLOCK_NODE_STEPS / (2 * cells)));
    while (this.step < end) {
      const count = Math.min(block, end - this.step);
      this.fillTable(0, count);
      this.fillTable(1, count);
      exports.march(this.step, this.step + count);
      this.step += count;
      this.conditions.spend(count * cells);
    }
    return this.step === this.mesh.steps ? years : exports.elapsedAfter(this.step);
  }

  get stepsTaken(): number {
    return this.step;
  }

  /** Unless they are `lasting`, the next step overwrites them. */
  pieces(yearsBefore: number, lasting: boolean): Piece[] {
    const { frame, years } = this.mesh;
    const since = years - yearsBefore;
    const nodes = this.nodesAt(since, lasting ? copyOf(this.values) : this.values);
    const span = {
      low: frame.lowWall ? frame.low + frame.lowSlope * since : nodes.low,
      high: frame.highWall ? frame.high + frame.highSlope * since : nodes.low + nodes.cells * nodes.spacing,
    };
    const payoff = this.conditions.exercise?.shape;
    if (!payoff || !this.exercisesInside) return piecesOf(nodes, span);
    const obstacle = this.kernel.doubles.subarray(this.origin + 2 * this.stride);
    return exercisedPiecesOf(nodes, span, { payoff, obstacle, kernel: this.kernel.exports });
  }
}

/** Carries a profile from the end of a mesh back to its start. The pieces cover the mesh's span alone. */
export function march(profile: Profile, mesh: Mesh, conditions: Conditions, observer?: Observer): Piece[] {
  const grid = new March(mesh, conditions);
  grid.start(profile);
  for (let stop = 1; observer; stop++) {
    const step = 2 * Math.ceil(stop ** 2 / 3);
    if (step * 1.02 >= mesh.steps) break;
    if (step <= grid.stepsTaken) continue;
    const yearsBefore = grid.advance(step);
    observer(yearsBefore, padded(grid.pieces(yearsBefore, false)));
  }
  const pieces = grid.pieces(grid.advance(mesh.steps), true);
  observer?.(mesh.years, padded(pieces));
  return pieces;
}
