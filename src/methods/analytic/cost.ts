import type { Task } from '../method.ts';
import { GROWING_VALUE } from './carry.ts';
import { claimOf, growsWithSpot } from './claim.ts';
import { type Seam, seamsOf, TODAY } from './seam.ts';
import { isOpen, type Stage, stagesOf } from './stage.ts';

// Microseconds of one core, fitted to a sweep of random contracts.
const CLOSED_FORM = 1;
const HIT_VALUE = 0.5;
const PANEL_OF_CLOSED_FORMS = 10;
const PANEL_OF_INTEGRALS = 45;
const SEAM = 8;

/** Panels shrink geometrically towards each jump, down to a few deviations of the stage that follows. */
function panelsOn(seam: Seam, next: Stage, grows: boolean): number {
  const to = Math.min(seam.to, next.upper);
  const width = to - Math.max(seam.from, next.lower);
  if (width <= 0) return 0;
  const graded = (isOpen(next) ? 1 : 1.5) * Math.log2(1 + width / (6 * next.deviation));
  return 1 + Math.min(graded, 12) + (grows ? Math.max(0, to) / GROWING_VALUE.width : 0);
}

export function costOf({ timeline, bumps }: Task): number {
  let pass = CLOSED_FORM + (timeline.rebate.amount > 0 ? HIT_VALUE : 0);
  if (timeline.intervals.length > 1) {
    const stages = stagesOf(timeline);
    const grows = growsWithSpot(claimOf(timeline));
    seamsOf(stages, TODAY, grows).forEach((seam, index, seams) => {
      const panel = index === seams.length - 1 ? PANEL_OF_CLOSED_FORMS : PANEL_OF_INTEGRALS;
      pass += SEAM + panel * panelsOn(seam, stages[index + 1], grows);
    });
  }
  return (1 + bumps.length) * pass;
}
