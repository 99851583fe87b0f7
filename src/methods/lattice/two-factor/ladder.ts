import { NO_SHIFT, type Shift } from '../../../contract/timeline.ts';
import type { Change } from '../../method.ts';
import { march, workOf } from './march.ts';
import type { Stage } from './plan/stages.ts';
import { LINE_COUNTS, type RateGrid, rateGrid } from './plan/rate-grid.ts';
import { type Reading, readMoments } from './reading.ts';
import type { RateTimeline } from './short-rate.ts';

/** A discretisation: the fineness in spot and time, and the index into `LINE_COUNTS`. */
export interface Rung {
  readonly fineness: number;
  readonly lines: number;
}

const keyOf = ({ fineness, lines }: Rung) => fineness * LINE_COUNTS.length + lines;

/** The solves of one timeline for some spots, each made at most once. */
export class Ladder {
  /** In steps of one node. */
  workDone = 0;
  readonly timeline: RateTimeline;
  readonly spots: readonly number[];
  private readonly stages: readonly Stage[];
  private readonly report: (work: number) => void;
  private readonly grids: (RateGrid | undefined)[] = [];
  private readonly solved = new Map<number, Reading[]>();

  constructor(
    timeline: RateTimeline,
    stages: readonly Stage[],
    spots: readonly number[],
    report: (work: number) => void,
  ) {
    this.timeline = timeline;
    this.stages = stages;
    this.spots = spots;
    this.report = report;
  }

  /** The work that is still needed to read all of these rungs. */
  workFor(rungs: readonly Rung[]): number {
    const missing = new Map(rungs.filter((rung) => !this.solved.has(keyOf(rung))).map((rung) => [keyOf(rung), rung]));
    let work = 0;
    for (const { fineness, lines } of missing.values()) work += workOf(this.stages, fineness, LINE_COUNTS[lines]);
    return work;
  }

  /** One for each spot. */
  readings(rung: Rung): Reading[] {
    let readings = this.solved.get(keyOf(rung));
    if (!readings) this.solved.set(keyOf(rung), (readings = this.solve(rung, NO_SHIFT)));
    return readings;
  }

  /** What a bump changes at each spot. Today's rate is a coordinate of the grid, so it needs no new solve. */
  changes(rung: Rung, bump: Shift): Change[] {
    const base = this.readings(rung);
    const bumped = bump.volatility === 0 && bump.dividendYield === 0 ? base : this.solve(rung, bump);
    return bumped.map(({ price, delta, perRate }, spot) => ({
      price: price - base[spot].price + bump.rate * perRate.price,
      delta: delta - base[spot].delta + bump.rate * perRate.delta,
    }));
  }

  private solve({ fineness, lines }: Rung, shift: Shift): Reading[] {
    const grid = (this.grids[lines] ??= rateGrid(this.timeline, lines));
    const moments = march(this.timeline, { stages: this.stages, fineness, grid }, shift, (work) => {
      this.workDone += work;
      this.report(work);
    });
    return readMoments(this.timeline, grid, moments, this.spots);
  }
}
