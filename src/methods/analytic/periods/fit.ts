import type { Range } from '../../../numerics/range.ts';
import { cutRange, type Detail } from './mesh.ts';
import { NODES, Panel } from './panel.ts';
import { QUADRATURE_ERROR } from './quadrature.ts';
import { type Seam, weightOf } from './seam.ts';

/** The value on a seam as polynomials, and what their errors can do to today's price. */
export interface Fit {
  readonly panels: Panel[];
  /** For each panel, how wide it could have been. */
  readonly details: Detail[];
  error: number;
  /** The expected size of the value's slope in log spot, discounted. */
  steepness: number;
}

export interface FitRequest {
  readonly seam: Seam;
  readonly range: Range;
  readonly valueAt: (position: number) => number;
  readonly details: readonly Detail[];
  /** What one panel may add to the error of today's price. */
  readonly tolerance: number;
  readonly finestWidth: number;
}

/** Rounding alone makes a panel's error look this large, as a share of its values. */
const NOISE = 1e-14;

/** Far more than any seam has been seen to need. Past it panels stay whole, and their error is reported. */
const MOST_PANELS = 1000;

/** How much wider a panel could be, judged by the degree at which it already met the tolerance. */
function slackOf(panel: Panel, allowed: number): number {
  let degree = NODES - 1;
  while (degree > 11 && panel.errorAt(degree - 2) <= allowed) degree -= 2;
  return ((NODES - 1) / degree) ** 1.5;
}

/** Covers a range with panels, halving each until its error, weighted by the chance of getting there, is small. */
export function fitSeam({ seam, range, valueAt, details, tolerance, finestWidth }: FitRequest): Fit {
  const fit: Fit = { panels: [], details: [], error: 0, steepness: 0 };
  const waiting = cutRange(range, details).reverse();
  for (let part = waiting.pop(); part; part = waiting.pop()) {
    const { low, high } = part;
    const panel = new Panel(low, high, valueAt);
    const least = Math.min(...panel.values);
    const most = Math.max(...panel.values);
    const size = Math.max(most, -least);
    const weight = weightOf(seam, part);
    const allowed = Math.max(tolerance / weight, NOISE * size);
    const error = panel.errorAt(NODES - 1);
    if (error > allowed && high - low > finestWidth && fit.panels.length + waiting.length < MOST_PANELS) {
      const middle = 0.5 * (low + high);
      waiting.push({ low: middle, high }, { low, high: middle });
    } else {
      fit.panels.push(panel);
      fit.details.push({ low, high, width: (high - low) * slackOf(panel, allowed) });
      fit.error += weight * (error + QUADRATURE_ERROR * size);
      if (most > least) fit.steepness += (weight * (most - least)) / (high - low);
    }
  }
  return fit;
}
