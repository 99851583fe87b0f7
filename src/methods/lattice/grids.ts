import type { Shift } from '../../market/interval.ts';
import type { Change, Progress } from '../method.ts';
import type { GridReading, Level, Scheme, Spend } from './scheme.ts';

/** Microseconds. */
const WORK_BETWEEN_REPORTS = 1000;

export const moved = (level: Level, axis: number, by: number): Level => level.with(axis, level[axis] + by);

export const solvesFor = (scheme: Scheme, bumps: readonly Shift[]): number => scheme.solvesFor?.(bumps) ?? bumps.length;

const keyOf = (level: Level): number => level.reduce((key, index) => 64 * key + index);

/** The grids of a scheme, each solved at most once, and the work that they took. */
export class Grids {
  readonly scheme: Scheme;
  spent = 0;
  private readonly progress: Progress;
  private readonly solved = new Map<number, GridReading[]>();
  private readonly bumped = new Map<number, Map<Shift, Change[]>>();
  private foreseen = 0;
  private reported = 0;

  constructor(scheme: Scheme, progress: Progress) {
    this.scheme = scheme;
    this.progress = progress;
  }

  // How much work is left is not known, so progress nears 1 as the work passes what was expected.
  private readonly spend: Spend = (work) => {
    this.spent += work;
    if (this.spent - this.reported < WORK_BETWEEN_REPORTS) return;
    this.reported = this.spent;
    this.progress(this.spent / (this.spent + this.scheme.cost / 2));
  };

  readings(level: Level): GridReading[] {
    let readings = this.solved.get(keyOf(level));
    if (!readings) {
      this.solved.set(keyOf(level), (readings = this.scheme.solve(level, this.spend)));
      this.foreseen += this.scheme.work(level);
    }
    return readings;
  }

  /** Solves those of the bumps that a grid still lacks, together. Each gives a change for each spot. */
  changes(level: Level, bumps: readonly Shift[]): Change[][] {
    const known = this.bumped.get(keyOf(level)) ?? new Map<Shift, Change[]>();
    const lacking = bumps.filter((bump) => !known.has(bump));
    if (lacking.length > 0) {
      this.scheme
        .changes(level, lacking, this.readings(level), this.spend)
        .forEach((changes, index) => known.set(lacking[index], changes));
      this.bumped.set(keyOf(level), known);
      this.foreseen += this.scheme.work(level) * solvesFor(this.scheme, lacking);
    }
    return bumps.map((bump) => known.get(bump) ?? []);
  }

  /** The work still needed to judge a level, scaled by how far the scheme has understated its work so far. */
  workFor(level: Level, bumps: readonly Shift[] = []): number {
    const needed = new Map(this.scheme.axes.flatMap((axis) => axis.series(level)).map((each) => [keyOf(each), each]));
    let work = 0;
    for (const [key, each] of needed) {
      const lacking = bumps.filter((bump) => !this.bumped.get(key)?.has(bump));
      const solves = Number(!this.solved.has(key)) + (lacking.length > 0 ? solvesFor(this.scheme, lacking) : 0);
      if (solves > 0) work += solves * this.scheme.work(each);
    }
    return work * Math.max(1, this.spent / this.foreseen || 1);
  }

  /** The best value that a level gives of a figure. */
  best(level: Level, figureOn: (level: Level) => number): number {
    const { extrapolation } = this.scheme;
    const fine = figureOn(level);
    return extrapolation === 0 ? fine : fine + extrapolation * (fine - figureOn(moved(level, 0, -1)));
  }
}
