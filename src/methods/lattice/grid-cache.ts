import { BumpMap, type MarketBump } from '../../market/bump.ts';
import type { ValueChange, Progress } from '../method.ts';
import type { GridValuation, GridLevel, Scheme, WorkMeter } from './scheme.ts';
import { countWork } from '../../numerics/work-meter.ts';

/** Of the scheme's limit on its grids. */
const SETUP_LIMIT = 1.5;
/** Microseconds. */
const WORK_BETWEEN_REPORTS = 1000;

export const moved = (level: GridLevel, axis: number, by: number): GridLevel => level.with(axis, level[axis] + by);

export const solvesFor = (scheme: Scheme, bumps: readonly MarketBump[]): number =>
  scheme.solvesFor?.(bumps) ?? bumps.length;

const keyOf = (level: GridLevel): number => level.reduce((key, index) => 64 * key + index);

interface Solved {
  readonly valuations: GridValuation[];
  /** For each bump and spot. */
  readonly changes: BumpMap<ValueChange[]>;
}

/** The grids of a scheme, each solved at most once for each bump, and the work that they took. */
export class GridCache {
  spent = 0;
  private readonly solved = new Map<number, Solved>();
  private readonly knownSeries = new Map<number, GridLevel[][]>();
  private foreseen = 0;
  /** The part of the work that was not on grids. */
  private setUp = 0;
  private reported = 0;

  constructor(
    readonly scheme: Scheme,
    private readonly progress: Progress,
  ) {}

  get spentOnGrids(): number {
    return this.spent - this.setUp;
  }

  // How much work is left is not known, so progress nears 1 as the work passes what was expected.
  readonly spend: WorkMeter = (work, isCalibration) => {
    if (!isCalibration) countWork(work);
    this.spent += work;
    if (this.spent - this.reported < WORK_BETWEEN_REPORTS) return;
    this.reported = this.spent;
    this.progress(this.spent / (this.spent + this.scheme.cost / 2));
  };

  private solve(level: GridLevel): Solved {
    let solved = this.solved.get(keyOf(level));
    if (!solved) {
      this.setUp += this.scheme.setupWork?.(level, []) ?? 0;
      solved = { valuations: this.scheme.solve(level, this.spend), changes: new BumpMap() };
      this.solved.set(keyOf(level), solved);
      this.foreseen += this.scheme.work(level);
    }
    return solved;
  }

  valuations(level: GridLevel): GridValuation[] {
    return this.solve(level).valuations;
  }

  /** Solves those of the bumps that a grid still lacks, together. Each gives a change for each spot. */
  changes(level: GridLevel, bumps: readonly MarketBump[]): ValueChange[][] {
    const solved = this.solve(level);
    const lacking = bumps.filter((bump) => !solved.changes.get(bump));
    if (lacking.length > 0) {
      this.setUp += this.scheme.setupWork?.(level, lacking) ?? 0;
      this.scheme
        .changes(level, lacking, solved.valuations, this.spend)
        .forEach((changes, index) => solved.changes.ensure(lacking[index], () => changes));
      this.foreseen += this.scheme.work(level) * solvesFor(this.scheme, lacking);
    }
    return bumps.map((bump) => solved.changes.get(bump) ?? []);
  }

  /** For each spot. */
  change(level: GridLevel, bump: MarketBump): ValueChange[] {
    return this.solve(level).changes.get(bump) ?? this.changes(level, [bump])[0];
  }

  /** For each axis, the grids that show a level's error along it. */
  series(level: GridLevel, ofBumps = false): GridLevel[][] {
    const key = 2 * keyOf(level) + Number(ofBumps);
    let series = this.knownSeries.get(key);
    if (!series) this.knownSeries.set(key, (series = this.scheme.axes.map((axis) => axis.series(level, ofBumps))));
    return series;
  }

  /** The work on grids still needed to judge a level, scaled by how far the scheme has understated its work so far. */
  workFor(level: GridLevel, bumps: readonly MarketBump[] = []): number {
    const counted: number[] = [];
    let work = 0;
    for (const series of this.series(level, bumps.length > 0)) {
      for (const each of series) {
        if (counted.includes(keyOf(each))) continue;
        counted.push(keyOf(each));
        const solved = this.solved.get(keyOf(each));
        const lacking = bumps.filter((bump) => !solved?.changes.get(bump));
        const solves = (solved ? 0 : 1) + (lacking.length > 0 ? solvesFor(this.scheme, lacking) : 0);
        if (solves > 0) work += solves * this.scheme.work(each);
      }
    }
    return work * Math.max(1, this.spentOnGrids / this.foreseen || 1);
  }

  /**
   * Whether the grids that a level still needs are within a limit on all of them, and its calibrations are within their own
   * or no dearer than those of a `granted` level.
   */
  affords(level: GridLevel, limit: number, bumps: readonly MarketBump[] = [], granted?: GridLevel): boolean {
    const setup = this.scheme.setupWork?.(level, bumps) ?? 0;
    const maxSetup = Math.max(
      SETUP_LIMIT * this.scheme.workLimit,
      (granted && this.scheme.setupWork?.(granted, bumps)) ?? 0,
    );
    return setup <= maxSetup && this.spentOnGrids + this.workFor(level, bumps) <= limit;
  }

  /** The best value that a level gives of a figure. */
  best(level: GridLevel, figureOn: (level: GridLevel) => number): number {
    const { extrapolation } = this.scheme;
    const fine = figureOn(level);
    return extrapolation === 0 ? fine : fine + extrapolation * (fine - figureOn(moved(level, 0, -1)));
  }
}
