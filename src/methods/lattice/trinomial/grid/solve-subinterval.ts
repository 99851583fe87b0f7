// Rolls back over one subinterval, and records the boundary values that other states need.
import { logLevelAt } from '../../../../contract/timeline.ts';
import { driftOf } from '../../../../market/interval.ts';
import { type SubintervalCover, spansOf } from '../plan/cover.ts';
import type { MeshSpan, MovingLevel } from '../plan/span.ts';
import { spanShortOfExercise } from './exercised.ts';
import { type SteppingInputs, rollBackMesh } from './time-stepping.ts';
import { type NodeSizing, meshOf, type TrinomialMesh } from '../plan/mesh.ts';
import { padded, type SmoothPiece, type Piecewise, splice, valueAt } from '../values/value-function.ts';
import { meets, barriersAt } from '../plan/subintervals.ts';
import { POLLUTED_CELLS, refinedRegionsOf } from './refined-meshes.ts';
import type { BoundaryRecording } from '../values/boundary-values.ts';

export interface SubintervalInputs extends SteppingInputs, NodeSizing {
  readonly recordings: readonly BoundaryRecording[];
}

/** A barrier whose boundary values are recorded, with its log spot at the start of the subinterval. */
interface Probe extends MovingLevel {
  readonly recording: BoundaryRecording;
}

/** At a discontinuity, diffusion at once averages the two sides, while an American holder takes the better one. */
function valueOnBarrier(valueFunction: Piecewise, x: number, american: boolean): number {
  const [below, above] = [valueAt(valueFunction, x, true), valueAt(valueFunction, x)];
  return american ? Math.max(below, above) : (below + above) / 2;
}

/** Rolls a value function back from the end of a subinterval to its start. */
export function solveSubinterval(ending: Piecewise, cover: SubintervalCover, inputs: SubintervalInputs): Piecewise {
  const { subinterval, strike, coarse, fine } = cover;
  const { interval } = subinterval;
  const years = subinterval.to - subinterval.from;

  /** Records a probe's values at some years before the subinterval's end, after its value at that end. */
  function record({ at, slope, recording }: Probe, times: number[], values: number[]): void {
    const last = valueOnBarrier(ending, at + slope * years, inputs.exercise !== undefined);
    recording.record(subinterval, subinterval.to, [0, ...times], [last, ...values]);
  }

  function solveMesh(mesh: TrinomialMesh, probes: readonly Probe[]): SmoothPiece[] {
    const { lowBarrier, highBarrier } = mesh.span;
    const onThisSide = probes.filter(({ at, slope }) => {
      const middle = at + (slope * mesh.years) / 2;
      return middle >= (lowBarrier?.at ?? -Infinity) && middle <= (highBarrier?.at ?? Infinity);
    });
    if (onThisSide.length === 0) return rollBackMesh(ending, mesh, inputs);
    const times: number[] = [];
    const values = onThisSide.map((): number[] => []);
    const pieces = rollBackMesh(ending, mesh, inputs, (yearsBefore, valueFunction) => {
      times.push(yearsBefore);
      onThisSide.forEach(({ at, slope }, index) =>
        values[index].push(valueAt(valueFunction, at + slope * (mesh.years - yearsBefore))),
      );
    });
    onThisSide.forEach((probe, index) => {
      if (mesh.shortened) probe.recording.record(subinterval, mesh.from + mesh.years, times, values[index]);
      else record(probe, times, values[index]);
    });
    return pieces;
  }

  function solveSpans(spans: readonly MeshSpan[], lengthScale: number, probes: readonly Probe[]) {
    if (spans.length === 0) return undefined;
    const meshes = spans.map((span) => meshOf(span, subinterval, lengthScale, inputs));
    const pieces = solveMesh(meshes[0], probes);
    if (meshes.length === 2) {
      const [fromStrike, ...above] = solveMesh(meshes[1], probes);
      pieces.push({ ...fromStrike, singular: true }, ...above);
    }
    return padded(pieces);
  }

  const probes = inputs.recordings.map((recording) => ({
    at: logLevelAt(recording.barrier, interval, subinterval.from),
    slope: recording.barrier.slope,
    recording,
  }));
  const reachable = probes.filter((probe) => meets(subinterval.domain, interval, years, probe));
  // Rough values suffice outside the domain. Time stepping replaces them for the barriers inside it.
  for (const probe of probes) record(probe, [years], [valueAt(ending, probe.at)]);
  const held = coarse <= fine && probes.length === 0 ? spanShortOfExercise(ending, cover, inputs) : undefined;
  let valueFunction = solveSpans(held ? [held] : cover.spans, coarse, reachable);
  if (!valueFunction) return ending;
  if (held) return splice(ending, valueFunction, held.exercisedBelow, held.exercisedAbove, false);
  if (coarse <= fine) return valueFunction;

  const { density, deviations } = inputs;
  const { lower, upper } = barriersAt(interval, subinterval.from);
  const levels = [lower, upper, strike, ...probes].filter((level) => level !== undefined);
  const fastest = levels.reduce((max, { slope }) => Math.max(max, Math.abs(slope)), 0);
  const travel =
    deviations * interval.volatility * Math.sqrt(years) + 2 * (Math.abs(driftOf(interval)) + fastest) * years;
  const logLevels = levels.map(({ at }) => at);
  const within = subinterval.domain.swept(interval, years, 0);
  const refinements = refinedRegionsOf(ending, { coarse, fine, density, travel, logLevels, within });
  for (const { lengthScale, regions } of refinements) {
    const margin = travel + (POLLUTED_CELLS * lengthScale) / density;
    for (const { low, high } of regions) {
      const spans = spansOf(subinterval, () => ({ low: low - margin, high: high + margin }), strike);
      const inRegion = reachable.filter(({ at }) => at >= low && at <= high);
      const finer = solveSpans(spans, lengthScale, inRegion);
      if (finer) valueFunction = splice(valueFunction, finer, low, high, false);
    }
  }
  return valueFunction;
}
