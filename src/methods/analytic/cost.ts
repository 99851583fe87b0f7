import type { BarrierOption } from '../../contract/shapes.ts';
import { GROWING_VALUE } from './periods/carry.ts';
import { claimOf, growsWithSpot } from './claim.ts';
import { type Seam, seamsOf, TODAY } from './periods/seam.ts';
import type { AnalyticTask } from './solve.ts';
import { corridorTime, isOpen, LONGEST_CORRIDOR_TIME, type Stage, stagesOf } from './stage.ts';

// Microseconds of one core, fitted to a sweep of random contracts.
const REQUEST = 10;
const GREEK_BOUND = 2;
const CLOSED_FORM = 1;
const PANEL_OF_CLOSED_FORMS = 6;
const PANEL_AGAINST_PANEL = 8;
const SEAM = 8;

/** About how many of the next seam's panels one integral meets, at most. */
const PANELS_IN_REACH = 8;

/** Panels shrink geometrically towards each jump, down to a few deviations of the stage that follows. */
function panelsOn(seam: Seam, next: Stage, grows: boolean): number {
  const high = Math.min(seam.high, next.upper);
  const width = high - Math.max(seam.low, next.lower);
  if (width <= 0) return 0;
  const graded = (isOpen(next) ? 1 : 1.5) * Math.log2(1 + width / (6 * next.deviation));
  return 1 + Math.min(graded, 12) + (grows ? Math.max(0, high) / GROWING_VALUE.width : 0);
}

/** The terms of a stage's series that count, relative to a stage with one barrier. */
function seriesLength(stage: Stage): number {
  const time = corridorTime(stage);
  return time > LONGEST_CORRIDOR_TIME ? 1 : 1 + 3 * Math.sqrt(time);
}

function carryCost(timeline: BarrierOption): number {
  const stages = stagesOf(timeline);
  const grows = growsWithSpot(claimOf(timeline));
  const seams = seamsOf(stages, TODAY, grows);
  let cost = 0;
  let perPanel = PANEL_OF_CLOSED_FORMS;
  for (let index = seams.length - 1; index >= 0; index--) {
    const next = stages[index + 1];
    const panels = panelsOn(seams[index], next, grows);
    cost += SEAM + panels * perPanel * seriesLength(next);
    perPanel = PANEL_OF_CLOSED_FORMS + PANEL_AGAINST_PANEL * Math.min(panels, PANELS_IN_REACH);
  }
  return cost;
}

export function costOf({ timeline, greeks, bumps }: AnalyticTask): number {
  const carrying = timeline.intervals.length > 1 ? carryCost(timeline) : 0;
  return REQUEST + GREEK_BOUND * greeks.length + (1 + bumps.length) * (CLOSED_FORM + carrying);
}
