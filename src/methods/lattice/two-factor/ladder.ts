import type { Shift } from '../../../contract/timeline.ts';
import { march, workOf } from './march.ts';
import type { Stage } from './mesh.ts';
import { LINE_COUNTS, type RateGrid, rateGrid } from './rate-grid.ts';
import { type Reading, readerOf } from './reading.ts';
import type { RateTimeline } from './short-rate.ts';
import type { Surface } from './surface.ts';

/** A discretisation: the fineness in spot and time, and the index into `LINE_COUNTS`. */
export interface Rung {
  readonly fineness: number;
  readonly lines: number;
}

const NO_SHIFT: Shift = { volatility: 0, rate: 0, dividendYield: 0 };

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
  private readonly solved = new Map<number, { surface: Surface; readings: Reading[] }>();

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
    return this.solution(rung).readings;
  }

  /** Today's rate is a coordinate of the grid, so moving it alone needs no new solve. */
  shiftedReadings(rung: Rung, shift: Shift): Reading[] {
    const sameModel = shift.volatility === 0 && shift.dividendYield === 0;
    return this.read(sameModel ? this.solution(rung).surface : this.solve(rung, shift), rung, shift.rate);
  }

  private solution(rung: Rung) {
    let solution = this.solved.get(keyOf(rung));
    if (!solution) {
      const surface = this.solve(rung, NO_SHIFT);
      solution = { surface, readings: this.read(surface, rung, 0) };
      this.solved.set(keyOf(rung), solution);
    }
    return solution;
  }

  private gridOf({ lines }: Rung): RateGrid {
    return (this.grids[lines] ??= rateGrid(this.timeline, lines));
  }

  private solve(rung: Rung, shift: Shift): Surface {
    const resolution = { stages: this.stages, fineness: rung.fineness, grid: this.gridOf(rung) };
    return march(this.timeline, resolution, shift, (work) => {
      this.workDone += work;
      this.report(work);
    });
  }

  private read(surface: Surface, rung: Rung, rateShift: number): Reading[] {
    const reader = readerOf(this.timeline, this.gridOf(rung), rateShift);
    return this.spots.map((spot) => reader(surface, spot));
  }
}
