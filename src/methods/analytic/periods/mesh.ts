import type { Range } from '../../../numerics/range.ts';
import type { AnalyticPeriod } from '../period.ts';

/** An element that overlaps this range may be no wider than `width`. A discontinuity or a kink has width 0. */
export interface WidthLimit extends Range {
  readonly width: number;
}

export const singularityAt = (logSpot: number): WidthLimit => ({ low: logSpot, high: logSpot, width: 0 });

/**
 * In standard deviations: the element that resolves a diffused discontinuity (see NODES), and how far that is felt.
 * What lies further out could hide before the first node of a wide element, so it must be below rounding.
 */
const ELEMENT_WIDTH = 4.5;
const SPREAD = 8;

/** The same in a boundary layer, exp(−distance / thickness), in thicknesses. exp(−36) is rounding. */
const LAYER_ELEMENT_WIDTH = 12;
const LAYER_SPREAD = 36;

const layerThickness = ({ variance, deviation }: AnalyticPeriod, driftAway: number): number =>
  Math.min(deviation, variance / (2 * Math.max(0, driftAway)));

function besideBarrier(period: AnalyticPeriod, barrier: number, driftAway: number): WidthLimit {
  const thickness = layerThickness(period, driftAway);
  const spread = Math.min(SPREAD * period.deviation, LAYER_SPREAD * thickness);
  const width = Math.min(ELEMENT_WIDTH * period.deviation, LAYER_ELEMENT_WIDTH * thickness);
  return { low: barrier - spread, high: barrier + spread, width };
}

/** What the width limits at the end of a period become by its start, with those that its own barriers make. */
export function limitsAtStart(period: AnalyticPeriod, atEnd: readonly WidthLimit[]): WidthLimit[] {
  const { drift, deviation } = period;
  const limits = atEnd.map(({ low, high, width }) => ({
    low: low - drift - SPREAD * deviation,
    high: high - drift + SPREAD * deviation,
    width: Math.sqrt(width * width + ELEMENT_WIDTH * ELEMENT_WIDTH * period.variance),
  }));
  limits.push(
    besideBarrier(period, period.lower, drift - period.lowerRise),
    besideBarrier(period, period.upper, period.upperRise - drift),
  );
  return limits;
}

/** No value at the start of a period varies over less than this, so what a narrower element shows is rounding. */
export function finestWidth(period: AnalyticPeriod): number {
  const driftAway = Math.max(period.drift - period.lowerRise, period.upperRise - period.drift);
  return Math.min(1, layerThickness(period, driftAway));
}

/** Cuts a range into the fewest parts within every limit, so that nothing can hide between an element's nodes. */
export function cutRange(range: Range, limits: readonly WidthLimit[]): Range[] {
  const parts: Range[] = [];
  for (let { low } = range; low < range.high;) {
    let high = range.high;
    for (const limit of limits) {
      if (limit.high > low) high = Math.min(high, Math.max(limit.low, low + limit.width));
    }
    // Split the last two parts evenly rather than leave a sliver, and always move on by more than rounding.
    if (high < range.high && range.high - high < 0.25 * (high - low)) high = 0.5 * (low + range.high);
    high = Math.min(range.high, Math.max(high, low + 64 * Number.EPSILON * Math.abs(low)));
    parts.push({ low, high });
    low = high;
  }
  return parts;
}
