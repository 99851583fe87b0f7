// Time stepping on one mesh, in the kernel's memory.
import type { Interval } from '../../../../market/interval.ts';
import { type Exercise, rewardsExercise } from '../values/exercise.ts';
import type { MeshBarrier } from '../plan/span.ts';
import { copyOf } from './copies.ts';
import { exercisedPiecesOf, resumeBoundaries } from './pieces.ts';
import { trinomialKernel } from './kernel.ts';
import { type TrinomialMesh, unevenness } from '../plan/mesh.ts';
import { everywhere, padded, type SmoothPiece, type Piecewise } from '../values/value-function.ts';
import { MUCH_FINER, type EvenNodes, project, roughRanges } from './project.ts';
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
type Observer = (yearsBefore: number, valueFunction: Piecewise) => void;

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
/** An offset in doubles that aligns node 1, the first that a sweep writes, with a SIMD vector. */
const ALIGNMENT = 1;

/** The nodes some years after the mesh's start. */
function nodesAt(mesh: TrinomialMesh, years: number, values: Float64Array): EvenNodes {
  const { low, spacing, stretch, span, cells } = mesh;
  return { values, low: low + span.lowSlope * years, spacing: spacing + stretch * years, cells };
}

/** Whether exercise pays on a boundary, or an instant before the spot gets there. Side 0 is the lower one. */
function paysOn(mesh: TrinomialMesh, side: number, exercise: Exercise): boolean {
  const { span, years, low, spacing, stretch, cells } = mesh;
  if (exercise.jump === undefined) return exercise.from < exercise.to;
  const [barrier, half] = [side === 0 ? span.lowBarrier : span.highBarrier, years / 2];
  const x = barrier
    ? barrier.at + barrier.slope * half
    : low + span.lowSlope * half + side * cells * (spacing + stretch * half);
  return x >= exercise.from && (x < exercise.to || (x === exercise.to && barrier?.kind !== 'lower'));
}

/** Gives the kernel a mesh and its market. Returns whether exercise may pay between its boundaries. */
function configure(mesh: TrinomialMesh, inputs: SteppingInputs, terminal: EvenNodes, stride: number): boolean {
  const { market, exercise } = inputs;
  const { exports, firstFree } = trinomialKernel();
  const { low, spacing, cells } = terminal;
  exports.setArrays(8 * (firstFree + ALIGNMENT), 8 * stride, cells);
  exports.setMesh(low, -mesh.span.lowSlope, spacing, -mesh.stretch);
  exports.setMarket(market.volatility, market.rate, market.dividendYield);
  exports.setTimeSteps(mesh.years, mesh.steps, unevenness(mesh, market));
  if (!exercise) return false;
  const lowest = Math.min(low, mesh.low) + spacing / 2;
  const highest = Math.max(low + cells * spacing, mesh.low + cells * mesh.spacing) - spacing / 2;
  const inside = rewardsExercise(exercise, market, lowest, highest);
  const [from, to] = exercise.jump === undefined ? [-Infinity, Infinity] : [exercise.from, exercise.to];
  exports.setExercise(exercise.shape.cash, exercise.shape.shares, from, to, inside);
  return inside;
}

/** Rolls a value function back from the end of a mesh to its start. The pieces cover the mesh's span alone. */
export function rollBackMesh(ending: Piecewise, mesh: TrinomialMesh, inputs: SteppingInputs, observer?: Observer) {
  const { span, from, years, cells, steps } = mesh;
  const { exercise, spend } = inputs;
  const kernel = trinomialKernel();
  const { exports } = kernel;
  // The kernel's memory holds the values, their scratch copy, the obstacle, its mask, and a table for each boundary.
  const origin = kernel.firstFree + ALIGNMENT;
  const stride = (cells + 4) & ~1;
  const [mask, tables] = [origin + 3 * stride, origin + 4 * stride];
  const values = kernel.reserve(tables + 2 * BLOCK_STEPS).subarray(origin, origin + cells + 1);
  const terminal = nodesAt(mesh, years, values);
  const exercisesInside = configure(mesh, inputs, terminal, stride);
  const recorded: { hit: HitValue; table: number }[] = [];
  const pays = (side: number) => exercise !== undefined && paysOn(mesh, side, exercise);
  let step = 0;

  /** Sets the boundary condition on a barrier, and returns its terminal value. */
  function barrierValue(side: number, barrier: MeshBarrier): number {
    const hit = inputs.hitValue(barrier);
    const value = hit.valueAt(from + years);
    const table = hit.kind === 'recorded' ? tables + side * BLOCK_STEPS : 0;
    if (table > 0) recorded.push({ hit, table });
    exports.setBoundary(side, value, hit.kind === 'discounted', pays(side), 8 * table);
    return exercise && pays(side) ? Math.max(value, exercise.shape.valueAt(barrier.at + barrier.slope * years)) : value;
  }

  /** Steps on to the even step `end`, and returns the years from there to the mesh's end. */
  function advance(end: number): number {
    const block = Math.min(BLOCK_STEPS, 2 * Math.ceil(BLOCK_NODE_STEPS / (2 * cells)));
    while (step < end) {
      const count = Math.min(block, end - step);
      for (const { hit, table } of recorded) {
        for (let entry = 0; entry < count; entry++) {
          kernel.doubles[table + entry] = hit.valueAt(from + (years - exports.elapsedAfter(step + entry + 1)));
        }
      }
      exports.rollBack(step, step + count);
      step += count;
      spend(count * cells);
    }
    return step === steps ? years : exports.elapsedAfter(step);
  }

  /** Unless they are `lasting`, the next step overwrites them. */
  function piecesAt(yearsBefore: number, lasting: boolean): SmoothPiece[] {
    const since = years - yearsBefore;
    const nodes = nodesAt(mesh, since, values);
    const low = span.lowBarrier ? span.low + span.lowSlope * since : nodes.low;
    const high = span.highBarrier ? span.high + span.highSlope * since : nodes.low + cells * nodes.spacing;
    if (exercise && exercisesInside) return exercisedPiecesOf(nodes, { low, high }, exercise.shape, lasting);
    const shape = new Sampled(lasting ? copyOf(values) : values, nodes.low, nodes.spacing);
    return [{ from: low, to: high, shape, singular: false }];
  }

  const lowValue = span.lowBarrier && barrierValue(0, span.lowBarrier);
  const highValue = span.highBarrier && barrierValue(1, span.highBarrier);
  const starting = mesh.shortened ? everywhere(new Linear(lowValue ?? 0)) : ending;
  project(starting, terminal, lowValue, highValue);
  spend(START_STEPS * cells);
  // Paths hardly reach an open boundary, so it is enough to value it as if the spot stood still there.
  if (!span.lowBarrier) exports.setBoundary(0, values[0], true, pays(0), 0);
  if (!span.highBarrier) exports.setBoundary(1, values[cells], true, pays(1), 0);
  if (exercise && exercisesInside) {
    resumeBoundaries(starting, terminal, exercise.shape);
    kernel.doubles.fill(0, mask, mask + stride);
    const ranges = roughRanges(starting, terminal, Math.max(MUCH_FINER, 0.7 * inputs.density));
    for (const { first, last } of ranges) {
      kernel.doubles.fill(-Infinity, mask + Math.max(1, first - 1), mask + Math.min(cells, last + 2));
    }
    if (ranges.length > 0) advance(Math.min(DAMPING_STEPS, steps - 2));
    for (const { first, last } of ranges) kernel.doubles.fill(0, mask + first - 1, mask + last + 2);
  }
  for (let stop = 1; observer; stop++) {
    const next = 2 * Math.ceil(stop ** 2 / 3);
    if (next * 1.02 >= steps) break;
    if (next <= step) continue;
    const yearsBefore = advance(next);
    observer(yearsBefore, padded(piecesAt(yearsBefore, false)));
  }
  const pieces = piecesAt(advance(steps), true);
  observer?.(years, padded(pieces));
  return pieces;
}
