import { normalCdf } from '../../../numerics/normal.ts';
import { REACH } from './quadrature.ts';
import { endLower, endUpper, joined, NO_TIME, type Stage } from '../stage.ts';

export interface Range {
  readonly from: number;
  readonly to: number;
}

/** The position of the timeline's own spot. */
export const TODAY: Range = { from: 0, to: 0 };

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
      from: Math.max(endLower(stage), starts.from + past.drift - radius),
      to: Math.min(endUpper(stage), starts.to + past.drift + radius + (grows ? past.variance : 0)),
      past,
      starts,
    };
  });
}

/** The most that a unit of value on part of a seam can be worth today: barriers only ever take paths away. */
export function weightOf({ past, starts }: Seam, { from, to }: Range): number {
  const middle = 0.5 * (from + to) - past.drift;
  const gap = Math.max(0, starts.from - middle, middle - starts.to);
  const half = 0.5 * (to - from);
  const chance = normalCdf((half - gap) / past.deviation) - normalCdf((-half - gap) / past.deviation);
  return chance * Math.exp(-past.decay);
}
