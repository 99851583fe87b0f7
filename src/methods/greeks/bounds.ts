// How small the bound on a Greek should be, and the warning where it is not.
import type { Greeks, Warning } from '../../contract/schemas/answer.ts';
import type { Greek } from '../../contract/schemas/request.ts';
import type { Timeline } from '../../contract/timeline.ts';
import { totalVariance } from '../../market/interval.ts';
import type { Solution } from '../method.ts';
import { toleranceOf } from '../valuation.ts';
import { naturalSize } from './bumps.ts';

/** A bound should be within this share of its Greek. */
export const GREEK_SHARE = 0.002;

/** Near 0, it should be within what this many tolerances of price amount to. Each derivative costs digits. */
const TOLERANCES: Record<Greek, number> = {
  delta: 20,
  gamma: 200,
  vega: 20,
  theta: 100,
  rho: 20,
  dividendRho: 20,
  vanna: 200,
  volga: 200,
};

export function mapGreeks(greeks: Greeks, change: (value: number, greek: Greek) => number): Greeks {
  const changed: Greeks = {};
  for (const greek of Object.keys(greeks) as Greek[]) changed[greek] = change(greeks[greek] ?? 0, greek);
  return changed;
}

/** The size of each Greek for a price that changes by 1 over the natural size of each parameter. */
export function unitsOf(timeline: Pick<Timeline, 'intervals' | 'maturity'>, spot: number): Record<Greek, number> {
  const delta = 1 / (spot * Math.sqrt(Math.min(1, totalVariance(timeline))));
  const vega = 1 / naturalSize(timeline, 'volatility', 0);
  const [rho, dividendRho] = [1 / naturalSize(timeline, 'rate', 0), 1 / naturalSize(timeline, 'dividendYield', 0)];
  return {
    delta,
    gamma: delta * delta,
    vega,
    theta: 1 / timeline.maturity,
    rho,
    dividendRho,
    vanna: delta * vega,
    volga: vega * vega,
  };
}

/** The bound to aim for. `unit` is the Greek's, from `unitsOf`, and `tolerance` the price's. */
export const aimFor = (greek: Greek, value: number, unit: number, tolerance: number): number =>
  GREEK_SHARE * Math.abs(value) + TOLERANCES[greek] * tolerance * unit;

/** A tolerance tighter than the default asks for digits of the price, not of the Greeks. */
export const greekTolerance = (timeline: Timeline, tolerance: number): number =>
  Math.max(tolerance, toleranceOf(timeline, undefined));

export function greekWarnings(
  timeline: Timeline,
  spot: number,
  tolerance: number,
  { greeks, greekErrors }: Solution,
): Warning[] {
  const warnings: Warning[] = [];
  let units: Record<Greek, number> | undefined;
  for (const greek of Object.keys(greeks) as Greek[]) {
    const [value = 0, error = 0] = [greeks[greek], greekErrors?.[greek]];
    if (error <= GREEK_SHARE * Math.abs(value)) continue;
    units ??= unitsOf(timeline, spot);
    if (error <= aimFor(greek, value, units[greek], greekTolerance(timeline, tolerance))) continue;
    const message = `${greek} did not settle, or jumps at these inputs. It may be off by ${error.toPrecision(2)}.`;
    warnings.push({ code: greek === 'gamma' ? 'gamma-unsettled' : 'greek-unsettled', message });
  }
  return warnings;
}
