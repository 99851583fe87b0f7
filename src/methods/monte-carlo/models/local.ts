// Paths under local volatility.
import type { Timeline } from '../../../contract/timeline.ts';
import { paysDividend, type MarketBump } from '../../../market/interval.ts';
import { calibrate } from '../../../market/smile/calibration.ts';
import { isExact } from '../../../market/smile/svi.ts';
import type { Surface } from '../../../market/smile/surface.ts';
import { shiftedSurface, type SurfaceTerms } from '../../../market/smile/terms.ts';
import type { Draws } from '../draws.ts';
import { afterDividend, type Leg, nearestLine } from '../legs.ts';
import type { PathModel, Paths } from './paths.ts';
import { StepTable } from './step-table.ts';

/** With more steps than this, neighbours share a table. */
const MOST_TABLES = 128;
/** Steps whose lengths differ by less than this share are alike. */
const SAME_LENGTH = 1e-6;
/** Microseconds. */
const STEP_COST = 0.02;
const TABLE_COST = 200;
/** An envelope of measured biases, in deviations of one path: this over the square of the steps, or over the steps. */
const SMOOTH_BIAS = 3;
const JAGGED_BIAS = 0.12;

/** One for each step. A table serves steps of one length, and spans no expiry or dividend, where volatility jumps. */
export function tablesOf(
  surface: Surface,
  legs: readonly Leg[],
  fill = surface.localVariances.bind(surface),
): StepTable[] {
  const sharing = Math.ceil(legs[legs.length - 1].end / MOST_TABLES);
  const tables: StepTable[] = [];
  /** Those that the next steps may share, by the logarithm of their length. */
  const recent = new Map<number, StepTable>();
  for (const { interval, first, end, years } of legs) {
    const length = Math.round(Math.log(years) / SAME_LENGTH);
    for (let step = first; step < end; step++) {
      if (step % sharing === 0) recent.clear();
      let table = recent.get(length);
      if (!table) {
        const start = interval.from + (step - first) * years;
        const jump = surface.expiries.find((expiry) => expiry > start + years / 2) ?? Infinity;
        const until = Math.min(start + (sharing - (step % sharing)) * years, jump, legs[legs.length - 1].interval.to);
        // Theta starts paths before today, and today's volatility runs back to then.
        recent.set(length, (table = new StepTable(surface, Math.max((start + until) / 2, 0), years, fill)));
      }
      tables.push(table);
    }
    if (paysDividend(interval) || surface.expiries.includes(interval.to)) recent.clear();
  }
  return tables;
}

/** Makes something once for each surface that a moved spot stands on. */
export function byOffset<Made>(terms: SurfaceTerms, shift: MarketBump, make: (terms: SurfaceTerms) => Made) {
  const known = new Map<number, Made>();
  return (moved: number): Made => {
    const offset = terms.sticky === 'quotes' ? moved : 0;
    let made = known.get(offset);
    if (made === undefined)
      known.set(offset, (made = make(shiftedSurface(terms, { ...shift, spot: Math.expm1(offset) }))));
    return made;
  };
}

function localPaths(
  terms: SurfaceTerms,
  { spot }: Timeline,
  shift: MarketBump,
  legs: readonly Leg[],
  draws: Draws,
): Paths {
  const tablesAt = byOffset(terms, shift, (moved) => tablesOf(calibrate(moved).surface, legs));
  const start = Math.log(spot);
  return {
    build(offset, moves, variances) {
      const tables = tablesAt(offset);
      const { own } = draws;
      let x = start + offset;
      for (const leg of legs) {
        const { first, end, years, rate, interval, hasLines } = leg;
        const halfCarry = 0.5 * (rate - interval.dividendYield) * years;
        for (let step = first; step < end; step++) {
          const move = 2 * halfCarry + tables[step].move(x + halfCarry, own[step]);
          moves[step] = move;
          if (hasLines) {
            // A bridge that meets a line passes through the volatility halfway to it.
            const middle = x + 0.5 * move;
            variances[step] = tables[step].spreadAt(0.5 * (middle + nearestLine(leg, step - first + 0.5, middle))) ** 2;
          }
          x += move;
        }
        x = afterDividend(interval, x);
      }
    },
  };
}

export const localPathModel = ({ intervals }: Timeline, terms: SurfaceTerms): PathModel => ({
  stepsFor(paths) {
    const allowed = 0.5 / Math.sqrt(paths);
    const jagged = !isExact(terms) && terms.slices[0].type === 'grid';
    return Math.ceil(Math.max(Math.sqrt(SMOOTH_BIAS / allowed), jagged ? JAGGED_BIAS / allowed : 0));
  },
  stepCost: STEP_COST,
  setupCost: (steps) => TABLE_COST * Math.min(steps, MOST_TABLES + intervals.length),
  paths: (timeline, shift, legs, draws) => localPaths(terms, timeline, shift, legs, draws),
});
