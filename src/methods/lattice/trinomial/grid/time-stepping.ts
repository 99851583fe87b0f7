// Time stepping on one mesh, in the kernel's memory.
import type { Interval } from '../../../../market/interval.ts';
import { type Exercise, rewardsExercise } from '../values/exercise.ts';
import type { MeshBarrier } from '../plan/span.ts';
import { copyOf, exercisedPiecesOf } from './pieces.ts';
import { trinomialKernel } from './kernel.ts';
import { type TrinomialMesh, unevenness } from '../plan/mesh.ts';
import { everywhere, padded, type SmoothPiece, type Piecewise } from '../values/value-function.ts';
import { MUCH_FINER, type SpotNodes, project, roughRanges } from './project.ts';
import { Linear, Sampled } from '../values/shapes.ts';

/** The boundary values on a barrier: a fixed amount, an amount due later, or another state's recorded values. */
export interface HitValue {
  readonly kind: 'fixed' | 'discounted' | 'recorded';
  valueAt(time: number): number;
}

export interface SteppingInputs {
  /** Possibly bumped, unlike the interval that made the mesh. */
  readonly market: Interval;
  /** For a holder who may exercise at any time. */
  readonly exercise: Exercise | undefined;
  readonly hitValue: (barrier: MeshBarrier) => HitValue;
  readonly density: number;
  /** Reports work in node steps. It throws to cancel. */
  readonly spend: (nodeSteps: number) => void;
}

/** Given the value function some years before the mesh's end, at times about evenly spaced in √years. */
export type Observer = (yearsBefore: number, valueFunction: Piecewise) => void;

/** Projecting onto a mesh and reading it back take about as long as this many steps. */
const START_STEPS = 50;
/** Steps in one kernel call, and so the length of its tables of boundary values. */
const BLOCK_STEPS = 1024;
/** Node steps in one kernel call: about 2 ms, after which a cancellation is noticed. */
const BLOCK_NODE_STEPS = 4e6;
/**
 * Projecting a singularity leaves oscillations that the exercise condition would clip, so exercise next to one waits
 * this many steps, by when they have died out.
 */
const DAMPING_STEPS = 2;

/** One grid in the kernel's memory, stepped backwards from the end of its mesh. */
class MeshRollback {
  private readonly kernel = trinomialKernel();
  private readonly mesh: TrinomialMesh;
  private readonly conditions: SteppingInputs;
  private readonly stride: number;
  /** Aligns node 1, the first that a sweep writes, with a SIMD vector. */
  private readonly origin = this.kernel.firstFree + 1;
  private readonly values: Float64Array;
  private readonly recorded: (HitValue | undefined)[] = [undefined, undefined];
  private readonly exercisesInside: boolean;
  private step = 0;

  constructor(mesh: TrinomialMesh, conditions: SteppingInputs) {
    const { span, years, cells } = mesh;
    const { market, exercise } = conditions;
    this.mesh = mesh;
    this.conditions = conditions;
    this.stride = (cells + 4) & ~1;
    this.values = this.kernel.reserve(this.tableAt(2)).subarray(this.origin, this.origin + cells + 1);
    const { exports } = this.kernel;
    const { low, spacing } = this.nodesAt(years);
    exports.setArrays(8 * this.origin, 8 * this.stride, cells);
    exports.setMesh(low, -span.lowSlope, spacing, -mesh.stretch);
    exports.setMarket(market.volatility, market.rate, market.dividendYield);
    exports.setTimeSteps(years, mesh.steps, unevenness(mesh, market));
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

  private nodesAt(sinceStart: number, values = this.values): SpotNodes {
    const { low, spacing, stretch, span, cells } = this.mesh;
    return {
      values,
      low: low + span.lowSlope * sinceStart,
      spacing: spacing + stretch * sinceStart,
      cells,
    };
  }

  /** Whether exercise pays on a boundary, or an instant before the spot gets there. */
  private paysOn(side: number, barrier: MeshBarrier | undefined): boolean {
    const { exercise } = this.conditions;
    if (!exercise) return false;
    const { low, spacing, cells } = this.nodesAt(this.mesh.years / 2);
    const x = barrier ? barrier.at + (barrier.slope * this.mesh.years) / 2 : low + side * cells * spacing;
    const reached = x < exercise.to || (x === exercise.to && barrier?.kind !== 'lower');
    return exercise.jump === undefined ? exercise.from < exercise.to : x >= exercise.from && reached;
  }

  /** Sets the boundary condition on a barrier, and returns its terminal value. */
  private barrierValue(side: number, barrier: MeshBarrier | undefined): number | undefined {
    if (!barrier) return undefined;
    const { from, years } = this.mesh;
    const hit = this.conditions.hitValue(barrier);
    const value = hit.valueAt(from + years);
    const pays = this.paysOn(side, barrier);
    if (hit.kind === 'recorded') this.recorded[side] = hit;
    const table = hit.kind === 'recorded' ? 8 * this.tableAt(side) : 0;
    this.kernel.exports.setBoundary(side, value, hit.kind === 'discounted', pays, table);
    const payoff = pays ? this.conditions.exercise?.shape.valueAt(barrier.at + barrier.slope * years) : undefined;
    return Math.max(value, payoff ?? value);
  }

  start(valueFunction: Piecewise): void {
    const { span, cells, years, shortened } = this.mesh;
    const nodes = this.nodesAt(years);
    const lowValue = this.barrierValue(0, span.lowBarrier);
    const highValue = this.barrierValue(1, span.highBarrier);
    const starting = shortened ? everywhere(new Linear(lowValue ?? 0)) : valueFunction;
    project(starting, nodes, lowValue, highValue);
    this.conditions.spend(START_STEPS * cells);
    // Paths hardly reach an open boundary, so it is enough to value it as if the spot stood still there.
    if (!span.lowBarrier) this.kernel.exports.setBoundary(0, this.values[0], true, this.paysOn(0, undefined), 0);
    if (!span.highBarrier) this.kernel.exports.setBoundary(1, this.values[cells], true, this.paysOn(1, undefined), 0);
    if (this.exercisesInside) this.dampOscillations(starting, nodes);
  }

  private dampOscillations(valueFunction: Piecewise, nodes: SpotNodes): void {
    const { doubles } = this.kernel;
    const mask = this.origin + 3 * this.stride;
    doubles.fill(0, mask, mask + this.stride);
    const ranges = roughRanges(valueFunction, nodes, Math.max(MUCH_FINER, 0.7 * this.conditions.density));
    if (ranges.length === 0) return;
    for (const { first, last } of ranges) {
      doubles.fill(-Infinity, mask + Math.max(1, first - 1), mask + Math.min(nodes.cells, last + 2));
    }
    this.advance(Math.min(DAMPING_STEPS, this.mesh.steps - 2));
    doubles.fill(0, mask, mask + this.stride);
  }

  /** Tabulates recorded boundary values for the next `count` steps. */
  private fillTable(side: number, count: number): void {
    const hit = this.recorded[side];
    if (!hit) return;
    const { exports, doubles } = this.kernel;
    const { from, years } = this.mesh;
    for (let entry = 0; entry < count; entry++) {
      doubles[this.tableAt(side) + entry] = hit.valueAt(from + (years - exports.elapsedAfter(this.step + entry + 1)));
    }
  }

  /** Steps on to the even step `end`, and returns the years from there to the mesh's end. */
  advance(end: number): number {
    const { exports } = this.kernel;
    const { years, cells } = this.mesh;
    const block = Math.min(BLOCK_STEPS, 2 * Math.ceil(BLOCK_NODE_STEPS / (2 * cells)));
    while (this.step < end) {
      const count = Math.min(block, end - this.step);
      this.fillTable(0, count);
      this.fillTable(1, count);
      exports.rollBack(this.step, this.step + count);
      this.step += count;
      this.conditions.spend(count * cells);
    }
    return this.step === this.mesh.steps ? years : exports.elapsedAfter(this.step);
  }

  get stepsTaken(): number {
    return this.step;
  }

  /** Unless they are `lasting`, the next step overwrites them. */
  pieces(yearsBefore: number, lasting: boolean): SmoothPiece[] {
    const { span, years } = this.mesh;
    const since = years - yearsBefore;
    const nodes = this.nodesAt(since, lasting ? copyOf(this.values) : this.values);
    const range = {
      low: span.lowBarrier ? span.low + span.lowSlope * since : nodes.low,
      high: span.highBarrier ? span.high + span.highSlope * since : nodes.low + nodes.cells * nodes.spacing,
    };
    const payoff = this.conditions.exercise?.shape;
    if (!payoff || !this.exercisesInside) {
      return [
        {
          from: range.low,
          to: range.high,
          shape: new Sampled(nodes.values, nodes.low, nodes.spacing),
          singular: false,
        },
      ];
    }
    const obstacle = this.kernel.doubles.subarray(this.origin + 2 * this.stride);
    return exercisedPiecesOf(nodes, range, { payoff, obstacle, kernel: this.kernel.exports });
  }
}

/** Rolls a value function back from the end of a mesh to its start. The pieces cover the mesh's span alone. */
export function rollBackMesh(
  valueFunction: Piecewise,
  mesh: TrinomialMesh,
  conditions: SteppingInputs,
  observer?: Observer,
): SmoothPiece[] {
  const grid = new MeshRollback(mesh, conditions);
  grid.start(valueFunction);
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
