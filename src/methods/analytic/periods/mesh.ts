import type { Range } from '../../../numerics/range.ts';
import type { Stage } from '../stage.ts';

/** A panel that overlaps this range may be no wider than `width`. A jump or a kink has no extent and width 0. */
export interface Detail extends Range {
  readonly width: number;
}

export const jumpAt = (position: number): Detail => ({ low: position, high: position, width: 0 });

/**
 * In standard deviations: the panel that follows a diffused jump, and how far from the jump it can be felt. What lies
 * further out can hide before the first node of a wide panel, so it must be below rounding.
 */
const PANEL_WIDTH = 4.5;
const SPREAD = 8;

/** Where drift leaves a barrier, the value rises from it as exp(−distance / thickness). In those thicknesses: */
const LAYER_PANEL_WIDTH = 12;
const LAYER_SPREAD = 36;

const layerThickness = ({ variance, deviation }: Stage, retreat: number): number =>
  Math.min(deviation, variance / (2 * Math.max(0, retreat)));

function besideBarrier(stage: Stage, barrier: number, retreat: number): Detail {
  const thickness = layerThickness(stage, retreat);
  const spread = Math.min(SPREAD * stage.deviation, LAYER_SPREAD * thickness);
  const width = Math.min(PANEL_WIDTH * stage.deviation, LAYER_PANEL_WIDTH * thickness);
  return { low: barrier - spread, high: barrier + spread, width };
}

/** What the details at the end of a stage become by its start, with those that its own barriers make. */
export function detailsAtStart(stage: Stage, atEnd: readonly Detail[]): Detail[] {
  const { drift, deviation } = stage;
  const details = atEnd.map(({ low, high, width }) => ({
    low: low - drift - SPREAD * deviation,
    high: high - drift + SPREAD * deviation,
    width: Math.sqrt(width * width + PANEL_WIDTH * PANEL_WIDTH * stage.variance),
  }));
  details.push(
    besideBarrier(stage, stage.lower, drift - stage.lowerRise),
    besideBarrier(stage, stage.upper, stage.upperRise - drift),
  );
  return details;
}

/** No value at the start of a stage varies over less than this, so what a narrower panel shows is rounding. */
export function finestWidth(stage: Stage): number {
  const retreat = Math.max(stage.drift - stage.lowerRise, stage.upperRise - stage.drift);
  return Math.min(1, layerThickness(stage, retreat));
}

/** Cuts a range into the fewest parts that respect every detail, so that none can hide between a panel's nodes. */
export function cutRange(range: Range, details: readonly Detail[]): Range[] {
  const parts: Range[] = [];
  for (let { low } = range; low < range.high;) {
    let high = range.high;
    for (const detail of details) {
      if (detail.high > low) high = Math.min(high, Math.max(detail.low, low + detail.width));
    }
    // Share the last two parts evenly rather than leave a sliver, and always move on by more than rounding.
    if (high < range.high && range.high - high < 0.25 * (high - low)) high = 0.5 * (low + range.high);
    high = Math.min(range.high, Math.max(high, low + 64 * Number.EPSILON * Math.abs(low)));
    parts.push({ low, high });
    low = high;
  }
  return parts;
}
