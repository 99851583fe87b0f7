import type { Shift } from '../../market/interval.ts';
import type { Change, Progress, Valuation } from '../method.ts';
import type { GridReading, Level, Scheme, Spend } from './scheme.ts';

/** Microseconds. */
const WORK_BETWEEN_REPORTS = 1000;

export const moved = (level: Level, axis: number, by: number): Level => level.with(axis, level[axis] + by);

const keyOf = (level: Level): number => level.reduce((key, index) => 64 * key + index);

/** The grids of a scheme, each solved at most once, and the work that they took. */
export class Grids {
  readonly scheme: Scheme;
  spent = 0;
  private readonly progress: Progress;
  private readonly solved = new Map<number, GridReading[]>();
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

  /** The work still needed to judge a level, scaled by how far the scheme has understated its work so far. */
  workFor(level: Level): number {
    const needed = new Map(this.scheme.axes.flatMap((axis) => axis.series(level)).map((each) => [keyOf(each), each]));
    let work = 0;
    for (const [key, each] of needed) if (!this.solved.has(key)) work += this.scheme.work(each);
    return work * Math.max(1, this.spent / this.foreseen || 1);
  }

  /** The best figure that a level gives at a spot. */
  best(level: Level, spot: number, of: keyof Valuation): number {
    const { extrapolation } = this.scheme;
    const fine = this.readings(level)[spot][of];
    return extrapolation === 0 ? fine : fine + extrapolation * (fine - this.readings(moved(level, 0, -1))[spot][of]);
  }

  /** For each bump and spot, the best change that a level gives. */
  changes(level: Level, bumps: readonly Shift[]): Change[][] {
    if (bumps.length === 0) return [];
    const { scheme } = this;
    const on = (each: Level) => scheme.changes(each, bumps, this.readings(each), this.spend);
    if (scheme.extrapolation === 0) return on(level);
    const coarse = on(moved(level, 0, -1));
    return on(level).map((changes, bump) =>
      changes.map(({ price, delta }, spot) => ({
        price: price + scheme.extrapolation * (price - coarse[bump][spot].price),
        delta: delta + scheme.extrapolation * (delta - coarse[bump][spot].delta),
      })),
    );
  }
}
