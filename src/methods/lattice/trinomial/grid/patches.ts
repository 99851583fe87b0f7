import type { Profile } from '../values/profile.ts';
import type { Range } from '../../../../numerics/range.ts';

/** Stretches of log spot to solve again, with a shorter spread than the patches before. */
export interface Patches {
  readonly spread: number;
  readonly regions: readonly Range[];
}

export interface PatchPlan {
  readonly coarse: number;
  readonly fine: number;
  readonly density: number;
  /** How far paths move within the slab. */
  readonly travel: number;
  /** Log spots that need the finest patches, besides the profile's jumps and kinks. */
  readonly marks: readonly number[];
  readonly within: Range;
}

const PATCH_RATIO = 8;
/** What a grid cannot resolve spoils about this many of its cells: projection, two steps and interpolation. */
export const SPOILT_CELLS = 10;

function merged(spans: Range[]): Range[] {
  const regions: Range[] = [];
  for (const span of spans.sort((a, b) => a.low - b.low)) {
    const last = regions.at(-1);
    if (last && span.low <= last.high) regions[regions.length - 1] = { ...last, high: Math.max(last.high, span.high) };
    else regions.push(span);
  }
  return regions;
}

/**
 * In a very short slab the value changes much only near jumps, kinks and barriers. One grid fine enough for those
 * would be endless, so a coarse one covers everything, and ever finer patches replace it around them.
 */
export function patchesOf(profile: Profile, { coarse, fine, density, travel, marks, within }: PatchPlan): Patches[] {
  const details = marks.map((x) => ({ low: x, high: x, spread: fine }));
  for (const { from, to, shape, sharp } of profile) {
    if (sharp) details.push({ low: from, high: from, spread: fine });
    details.push({ low: from, high: to, spread: Math.max(fine, shape.spacing * density) });
  }
  const patches: Patches[] = [];
  for (let previous = coarse; previous > fine; previous = Math.max(fine, previous / PATCH_RATIO)) {
    const margin = travel + (SPOILT_CELLS * previous) / density;
    const spans = details
      .filter(({ spread }) => spread < 0.99 * previous || spread === fine)
      .map(({ low, high }) => ({
        low: Math.max(low - margin, within.low),
        high: Math.min(high + margin, within.high),
      }));
    const regions = merged(spans.filter(({ low, high }) => low < high));
    patches.push({ spread: Math.max(fine, previous / PATCH_RATIO), regions });
  }
  return patches;
}
