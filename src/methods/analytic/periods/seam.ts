import type { Range } from '../../../numerics/range.ts';
import { normalCdf } from '../../../numerics/normal.ts';
import { REACH } from './quadrature.ts';
import { endLower, endUpper, joined, NO_TIME, type Stage } from '../stage.ts';

/** The position of the timeline's own spot. */
export const TODAY: Range = { low: 0, high: 0 };

/** The date between two stages, and the positions that paths from today's spots can hold on it. */
export interface Seam extends Range {
  /** Everything from today to the seam, without barriers. */
  readonly past: Stage;
  /** Today's positions. */
  readonly starts: Range;
}

/** The seam at the end of each stage but the last. */
export function seamsOf(stages: readonly Stage[], starts: Range, grows: boolean): Seam[] {
  let past = NO_TIME;
  return stages.slice(0, -1).map((stage) => {
    past = joined(past, stage);
    const radius = REACH * past.deviation;
    return {
      low: Math.max(endLower(stage), starts.low + past.drift - radius),
      high: Math.min(endUpper(stage), starts.high + past.drift + radius + (grows ? past.variance : 0)),
      past,
      starts,
    };
  });
}

/** The most that a unit of value on part of a seam can be worth today: barriers only ever take paths away. */
export function weightOf({ past, starts }: Seam, { low, high }: Range): number {
  const middle = 0.5 * (low + high) - past.drift;
  const gap = Math.max(0, starts.low - middle, middle - starts.high);
  const half = 0.5 * (high - low);
  const chance = normalCdf((half - gap) / past.deviation) - normalCdf((-half - gap) / past.deviation);
  return chance * Math.exp(-past.decay);
}
