import type { Range } from '../../../numerics/range.ts';
import { cutRange, type WidthLimit } from './mesh.ts';
import { NODES, LegendreElement } from './element.ts';
import { QUADRATURE_ERROR } from './quadrature.ts';
import { type DateDomain, weightOf } from './domain.ts';

/** The value on a date as polynomials, and what their errors can do to today's price. */
export interface ElementFit {
  readonly elements: LegendreElement[];
  /** For each element, how wide it could have been. */
  readonly limits: WidthLimit[];
  error: number;
  /** The expected size of the value's slope in log spot, discounted. */
  steepness: number;
}

export interface FitRequest {
  readonly domain: DateDomain;
  readonly range: Range;
  readonly valueAt: (logSpot: number) => number;
  readonly limits: readonly WidthLimit[];
  /** What one element may add to the error of today's price. */
  readonly tolerance: number;
  readonly finestWidth: number;
}

/** Rounding alone makes an element's error look this large, as a fraction of its values. */
const NOISE = 1e-14;

/** A cap on the work, far above what any date has been seen to need. Past it, the error left is reported. */
const MAX_ELEMENTS = 1000;

/** How much wider an element could be, judged by the degree at which it already met the tolerance. */
function slackOf(element: LegendreElement, allowed: number): number {
  let degree = NODES - 1;
  while (degree > 11 && element.errorAt(degree - 2) <= allowed) degree -= 2;
  return ((NODES - 1) / degree) ** 1.5;
}

/** Covers a range with elements, bisecting each until its probability-weighted error is small. */
export function fitElements({ domain, range, valueAt, limits, tolerance, finestWidth }: FitRequest): ElementFit {
  const fit: ElementFit = { elements: [], limits: [], error: 0, steepness: 0 };
  const waiting = cutRange(range, limits).reverse();
  for (let part = waiting.pop(); part; part = waiting.pop()) {
    const { low, high } = part;
    const element = new LegendreElement(low, high, valueAt);
    const min = Math.min(...element.values);
    const max = Math.max(...element.values);
    const size = Math.max(max, -min);
    const weight = weightOf(domain, part);
    const allowed = Math.max(tolerance / weight, NOISE * size);
    const error = element.errorAt(NODES - 1);
    if (error > allowed && high - low > finestWidth && fit.elements.length + waiting.length < MAX_ELEMENTS) {
      const middle = 0.5 * (low + high);
      waiting.push({ low: middle, high }, { low, high: middle });
    } else {
      fit.elements.push(element);
      fit.limits.push({ low, high, width: (high - low) * slackOf(element, allowed) });
      fit.error += weight * (error + QUADRATURE_ERROR * size);
      if (max > min) fit.steepness += (weight * (max - min)) / (high - low);
    }
  }
  return fit;
}
