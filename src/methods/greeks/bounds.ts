// How small the bound on a Greek should be, and the warning where it is not.
import type { Greeks, Warning } from '../../api/answer.ts';
import type { Greek } from '../../api/request.ts';
import type { Timeline } from '../../contract/timeline.ts';
import { totalVariance } from '../../market/interval.ts';
import type { Solution } from '../method.ts';
import { toleranceOf } from '../valuation.ts';

export type BoundedGreeks = Pick<Solution, 'greeks' | 'greekErrors'>;

export type GreekScales = Readonly<Record<Greek, number>>;

/** A bound should be within this fraction of its Greek, which is finer than a hedge is traded. */
const GREEK_FRACTION = 0.002;

/** A bound draws a warning from this many times its target. */
export const LEEWAY = 1.25;
/** Of a Greek from a short formula, as a fraction of itself. */
const ROUNDING = 1e-12;

// The price, as a fraction of the scale, and the variance of log spot, under which Greeks are held to less.
const USUAL_PRICE = 0.01;
const USUAL_VARIANCE = 0.01;
const MIN_STAKE = 3e-4;

// A model's looser tolerance does not loosen its Greeks beyond the larger of these fractions. A vanilla's natural size is
// a standard deviation of the spot, and that of any other payoff is its scale.
const OF_NATURAL_SIZE = 2e-5;
const OF_SCALE = 1e-6;

/** An error in the price bends over less than a standard deviation, so each derivative costs digits. */
const MAGNIFICATION: Record<Greek, number> = {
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

/** Bounds that reach all that each Greek may be. */
export const boundsSpanning = (greeks: Greeks, possible: readonly BoundedGreeks[]): Greeks =>
  mapGreeks(greeks, (value, greek) =>
    possible.reduce(
      (max, other) => Math.max(max, Math.abs((other.greeks[greek] ?? 0) - value) + (other.greekErrors?.[greek] ?? 0)),
      ROUNDING * Math.abs(value),
    ),
  );

/** The size of each Greek for a price that changes by 1 as the spot or the forward moves by a standard deviation. */
export function greekScalesOf(timeline: Pick<Timeline, 'intervals' | 'maturity'>, spot: number): GreekScales {
  const deviation = Math.sqrt(totalVariance(timeline));
  const { maturity } = timeline;
  const [delta, vega, rho] = [1 / (spot * deviation), Math.sqrt(maturity) / deviation, maturity / deviation];
  return {
    delta,
    gamma: delta * delta,
    vega,
    theta: 1 / maturity,
    rho,
    dividendRho: rho,
    vanna: delta * vega,
    volga: vega * vega,
  };
}

/** What an error in the price may amount to in a Greek. `greekScale` is from `greekScalesOf`. */
export const magnified = (greek: Greek, greekScale: number, error: number): number =>
  MAGNIFICATION[greek] * greekScale * error;

/** The target for a Greek's bound, given `greekTolerance`. */
export const greekTarget = (greek: Greek, value: number, greekScale: number, tolerance: number): number =>
  GREEK_FRACTION * Math.abs(value) + magnified(greek, greekScale, tolerance);

/** Where the spot hardly moves, a price far under the usual one can have Greeks that matter. This is how far under. */
export const minStake = (timeline: Pick<Timeline, 'intervals'>): number =>
  Math.max(MIN_STAKE, Math.min(1, totalVariance(timeline) / USUAL_VARIANCE));

const ofNaturalSize = (timeline: Timeline): number =>
  OF_NATURAL_SIZE * timeline.scale * (timeline.payoff.type === 'vanilla' ? Math.sqrt(totalVariance(timeline)) : 1);

const loosening = (timeline: Timeline, tolerance: number): number =>
  Math.max(1, tolerance / toleranceOf(timeline, undefined) || 0);

/** An error in price that is small beside its natural size, however little the spot moves. */
export const naturalTolerance = (timeline: Timeline, tolerance: number): number =>
  ofNaturalSize(timeline) * loosening(timeline, tolerance);

/** The error in price that Greeks near 0 are held to. A tolerance under the default asks for digits of the price only. */
export function greekTolerance(timeline: Timeline, tolerance: number, price = Infinity): number {
  const stake = Math.max(minStake(timeline), Math.min(1, price / (USUAL_PRICE * timeline.scale) || 0));
  const max = Math.max(ofNaturalSize(timeline), OF_SCALE * timeline.scale);
  return Math.min(stake * toleranceOf(timeline, undefined), max) * loosening(timeline, tolerance);
}

/** A later payment adds the price times one of `durations` to a rho. That term is only as exact as the price. */
export function greekWarnings(
  timeline: Timeline,
  spot: number,
  tolerance: number,
  solution: Solution,
  durations: Greeks = {},
): Warning[] {
  const { price, greeks, greekErrors } = solution;
  const warnings: Warning[] = [];
  for (const greek of Object.keys(greeks) as Greek[]) {
    const [value, error] = [greeks[greek] ?? 0, greekErrors?.[greek] ?? 0];
    if (error <= GREEK_FRACTION * Math.abs(value)) continue;
    const greekScale = greekScalesOf(timeline, spot)[greek];
    const target = greekTarget(greek, value, greekScale, greekTolerance(timeline, tolerance, price));
    const ofWait = Math.abs(durations[greek] ?? 0) * (GREEK_FRACTION * Math.abs(price) + tolerance);
    if (!(error > LEEWAY * (target + ofWait))) continue;
    const message = `The ${greek} did not settle, or jumps at these inputs. It may be off by ${error.toPrecision(2)}.`;
    warnings.push({ code: greek === 'gamma' ? 'gamma-unsettled' : 'greek-unsettled', message });
  }
  return warnings;
}
