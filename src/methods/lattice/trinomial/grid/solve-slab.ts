// Covers a slab with grids, and records the values along the lines that are traced.
import { logLevelAt } from '../../../../contract/timeline.ts';
import { driftOf } from '../../../../market/interval.ts';
import { type Cover, framesOf, meshesOf } from './cover.ts';
import type { Wall } from './frame.ts';
import { type Conditions, march } from './march.ts';
import type { Mesh } from './mesh.ts';
import { padded, type Piece, type Profile, splice, valueAt } from '../values/profile.ts';
import type { Range } from '../../../../numerics/range.ts';
import { meets, type Slab, wallsAt } from '../plan/slabs.ts';
import { SPOILT_CELLS, patchesOf } from './patches.ts';
import type { Trace } from '../values/trace.ts';

export interface SlabSetting extends Conditions {
  readonly anchor: number;
  readonly deviations: number;
  readonly traces: readonly Trace[];
}

/** A traced line, placed at the start of the slab. */
interface Probe extends Omit<Wall, 'kind'> {
  readonly trace: Trace;
}

/** On a jump, diffusion at once averages the two sides, while an American holder takes the better one. */
function valueOnLine(profile: Profile, x: number, american: boolean): number {
  const [below, above] = [valueAt(profile, x, true), valueAt(profile, x)];
  return american ? Math.max(below, above) : (below + above) / 2;
}

class SlabSolver {
  private readonly ending: Profile;
  private readonly slab: Slab;
  private readonly setting: SlabSetting;
  private readonly cover: Cover;
  private readonly probes: Probe[];

  constructor(ending: Profile, cover: Cover, setting: SlabSetting) {
    const { slab } = cover;
    this.ending = ending;
    this.slab = slab;
    this.setting = setting;
    this.cover = cover;
    this.probes = setting.traces.map((trace) => ({
      at: logLevelAt(trace.line, slab.interval, slab.from),
      slope: trace.line.slope,
      trace,
    }));
  }

  private record(line: Probe, yearsBefore: readonly number[], values: readonly number[]): void {
    const { from, to } = this.slab;
    const last = valueOnLine(this.ending, line.at + line.slope * (to - from), this.setting.exercise !== undefined);
    line.trace.record(this.slab, to, [0, ...yearsBefore], [last, ...values]);
  }

  private marchRecording(mesh: Mesh, lines: readonly Probe[]): Piece[] {
    const { lowWall, highWall } = mesh.frame;
    const onThisSide = lines.filter(({ at, slope }) => {
      const middle = at + (slope * mesh.years) / 2;
      return middle >= (lowWall?.at ?? -Infinity) && middle <= (highWall?.at ?? Infinity);
    });
    if (onThisSide.length === 0) return march(this.ending, mesh, this.setting);
    const times: number[] = [];
    const values = onThisSide.map((): number[] => []);
    const pieces = march(this.ending, mesh, this.setting, (yearsBefore, profile) => {
      times.push(yearsBefore);
      onThisSide.forEach(({ at, slope }, index) =>
        values[index].push(valueAt(profile, at + slope * (mesh.years - yearsBefore))),
      );
    });
    onThisSide.forEach((line, index) => {
      if (mesh.shortened) line.trace.record(this.slab, mesh.from + mesh.years, times, values[index]);
      else this.record(line, times, values[index]);
    });
    return pieces;
  }

  private marchAll(meshes: readonly Mesh[], lines: readonly Probe[]): Profile | undefined {
    if (meshes.length === 0) return undefined;
    const pieces = this.marchRecording(meshes[0], lines);
    if (meshes.length === 2) {
      const [fromStrike, ...above] = this.marchRecording(meshes[1], lines);
      pieces.push({ ...fromStrike, sharp: true }, ...above);
    }
    return padded(pieces);
  }

  private refined(coarseProfile: Profile, lines: readonly Probe[]): Profile {
    const { slab, setting } = this;
    const { strike, coarse, fine } = this.cover;
    const { density, deviations } = setting;
    const { lower, upper } = wallsAt(slab.interval, slab.from);
    const features = [lower, upper, strike, ...this.probes].filter((line) => line !== undefined);
    const years = slab.to - slab.from;
    const drift = driftOf(slab.interval);
    const fastest = features.reduce((most, { slope }) => Math.max(most, Math.abs(slope)), 0);
    const travel = deviations * slab.interval.volatility * Math.sqrt(years) + 2 * (Math.abs(drift) + fastest) * years;
    const marks = features.map(({ at }) => at);
    const within = slab.reach.swept(slab.interval, years, 0);
    let profile = coarseProfile;
    for (const { spread, regions } of patchesOf(this.ending, { coarse, fine, density, travel, marks, within })) {
      const margin = travel + (SPOILT_CELLS * spread) / density;
      for (const { low, high } of regions) {
        const needed: Range = { low: low - margin, high: high + margin };
        const frames = framesOf(slab, () => needed, strike);
        const inRegion = lines.filter(({ at }) => at >= low && at <= high);
        const finer = this.marchAll(meshesOf(slab, frames, spread, setting), inRegion);
        if (finer) profile = splice(profile, finer, low, high, false);
      }
    }
    return profile;
  }

  solve(): Profile {
    const { slab, setting } = this;
    const years = slab.to - slab.from;
    const lines = this.probes.filter((line) => meets(slab.reach, slab.interval, years, line));
    // A line out of reach gets a rough trace, which a march replaces for the others.
    for (const line of this.probes) this.record(line, [years], [valueAt(this.ending, line.at)]);
    const { frames, coarse, fine } = this.cover;
    const profile = this.marchAll(meshesOf(slab, frames, coarse, setting), lines);
    if (!profile) return this.ending;
    return coarse > fine ? this.refined(profile, lines) : profile;
  }
}

/** Carries a profile from the end of a slab back to its start. */
export const solveSlab = (ending: Profile, cover: Cover, setting: SlabSetting): Profile =>
  new SlabSolver(ending, cover, setting).solve();
