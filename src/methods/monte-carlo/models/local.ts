// The local volatility model, dS/S = (r − q)dt + σ(t, S)dW, stepped from the tables of step-table.ts.
import type { Timeline } from '../../../contract/timeline.ts';
import type { MarketBump } from '../../../market/bump.ts';
import { paysDividend } from '../../../market/interval.ts';
import { calibrate } from '../../../market/smile/calibration.ts';
import type { Surface } from '../../../market/smile/surface.ts';
import { bumpedSurface, type SurfaceTerms } from '../../../market/smile/terms.ts';
import type { PathPeriod } from '../periods.ts';
import { type PathModel, stepsForBias } from './path-model.ts';
import { StepTable } from './step-table.ts';

/** Caps the set-up time, as a table costs as much as 10,000 steps. Beyond it, neighbouring steps share a table. */
const MAX_TABLES = 128;
/** Steps whose lengths differ by less than this fraction differ by rounding, and can share a table. */
const SAME_LENGTH = 1e-6;
/** Microseconds. */
const STEP_COST = 0.02;
const TABLE_COST = 200;
/** For `stepsForBias`. A fit to a grid of quotes has a rough local volatility, which leaves a first-order bias. */
const SMOOTH_BIAS = 3;
const ROUGH_BIAS = 0.12;

/** One for each step. A table serves steps of one length, and spans no date on which volatility jumps. */
export function tablesOf(
  surface: Surface,
  periods: readonly PathPeriod[],
  fill = surface.localVariances.bind(surface),
): StepTable[] {
  const last = periods[periods.length - 1];
  const sharing = Math.ceil(last.end / MAX_TABLES);
  const tables: StepTable[] = [];
  /** The tables that the next steps may share, by the logarithm of their step length. */
  const recent = new Map<number, StepTable>();
  for (const { interval, first, end, years } of periods) {
    const length = Math.round(Math.log(years) / SAME_LENGTH);
    for (let step = first; step < end; step++) {
      if (step % sharing === 0) recent.clear();
      let table = recent.get(length);
      if (!table) {
        const start = interval.from + (step - first) * years;
        const jump = surface.dates.find((date) => date > start + years / 2) ?? Infinity;
        const until = Math.min(start + (sharing - (step % sharing)) * years, jump, last.interval.to);
        // Theta starts paths before today, and today's volatility runs back to then.
        recent.set(length, (table = new StepTable(surface, Math.max((start + until) / 2, 0), years, fill)));
      }
      tables.push(table);
    }
    if (paysDividend(interval) || surface.dates.includes(interval.to)) recent.clear();
  }
  return tables;
}

/** Memoises `make` by the bump in log spot, which moves the surface only if its quotes are sticky. */
export function byOffset<Made>(terms: SurfaceTerms, bump: MarketBump, make: (terms: SurfaceTerms) => Made) {
  const known = new Map<number, Made>();
  return (moved: number): Made => {
    const offset = terms.sticky === 'quotes' ? moved : 0;
    let made = known.get(offset);
    if (made === undefined)
      known.set(offset, (made = make(bumpedSurface(terms, bump.plus('spot', Math.expm1(offset))))));
    return made;
  };
}

const isRough = ({ slices }: SurfaceTerms): boolean => slices[0].type === 'grid';

export const localPathModel = ({ intervals }: Timeline, terms: SurfaceTerms) =>
  ({
    stepsFor: (paths) => stepsForBias(SMOOTH_BIAS, isRough(terms) ? ROUGH_BIAS : 0, paths),
    isRough: isRough(terms),
    stepsInRootTime: true,
    stepCost: STEP_COST,
    setupCost: (steps) => TABLE_COST * Math.min(steps, MAX_TABLES + intervals.length),
    diffusion: (bump, periods) =>
      byOffset(terms, bump, (moved) => ({ tables: tablesOf(calibrate(moved).surface, periods), variance: undefined })),
  }) satisfies PathModel;
