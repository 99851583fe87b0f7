// What is said of the distance between a fit and its quotes.
import { fieldName, type InputWarning } from '../../input/findings.ts';
import { Refusal } from '../../input/refusal.ts';
import type { Fitted } from './judged-fit.ts';
import {
  changeIn,
  deviationsOut,
  type DroppedPoint,
  type FittedPoint,
  missOf,
  ONE_POINT,
  pointerTo,
} from './outliers.ts';
import type { SliceContext } from './points.ts';
import type { Slice } from './quotes.ts';

/** In deviations. Within them a quote that cannot be dropped may be missed by a point, and any miss over a basis point is told. */
const NEAR_DEVIATIONS = 2.5;
const REPORTED_MISS = { near: 1e-4, relative: 2e-3, far: 2e-3 };
/** Dividends that are worth this fraction of a strike are a likely cause of its arbitrage. */
const FLOOR_FRACTION = 0.1;

const worstOf = (points: readonly FittedPoint[]): FittedPoint =>
  points.reduce((one, other) => (missOf(other) > missOf(one) ? other : one));

export class FitReport {
  /** `forwardOf` gives the forward that a slice's log strikes are taken against. */
  constructor(
    private readonly slices: readonly Slice[],
    private readonly fitted: Fitted,
    private readonly forwardOf: (slice: number) => number,
  ) {}

  /** For quotes that have none to spare. */
  refuseFarMisses(contexts: () => readonly SliceContext[]): void {
    const excessive = this.fitted.points.filter((point) => missOf(point) > ONE_POINT && this.isNear(point));
    if (excessive.length === 0) return;
    const worst = worstOf(excessive);
    const isBeside = contexts()[worst.slice].floor > FLOOR_FRACTION * Math.exp(worst.k);
    const beside = isBeside ? ' beside the cash dividends still to come' : '';
    const detail = `The quotes hold an arbitrage${beside}. The nearest surface without one changes this by ${this.changeOf(worst)}, and the limit is 1 point.`;
    throw new Refusal('invalid', [{ pointer: pointerTo(worst, this.slices[worst.slice]), detail }]);
  }

  warnings(): InputWarning[] {
    const [{ slices }, { points, dropped }] = [this, this.fitted];
    const nameOf = (point: FittedPoint) => fieldName(pointerTo(point, slices[point.slice]));
    const isTold = (point: FittedPoint) =>
      missOf(point) >
      (this.isNear(point)
        ? Math.min(REPORTED_MISS.near, REPORTED_MISS.relative * point.volatility)
        : REPORTED_MISS.far);
    const warnings: InputWarning[] = [];
    if (dropped.size > 0 || points.some(isTold)) {
      const worst = worstOf(points);
      const message = `The quotes were adjusted to a smooth surface without arbitrage. ${nameOf(worst)} changed most: by ${this.changeOf(worst)}.`;
      warnings.push({ code: 'quotes-adjusted', message });
    }
    if (dropped.size > 0) {
      const nearest = [...dropped.values()].reduce((one, other) =>
        deviationsOut(other, slices[other.slice]) < deviationsOut(one, slices[one.slice]) ? other : one,
      );
      const message = `${dropped.size} of ${dropped.size + points.length} quotes were left out, of which ${nameOf(nearest)} is the nearest to the money. A calibration lists them.`;
      warnings.push({ code: 'quotes-dropped', message });
    }
    return warnings;
  }

  dropped(): { pointer: string; reason: string }[] {
    return Array.from(this.fitted.dropped, ([pointer, point]) => ({ pointer, reason: this.reasonFor(point) }));
  }

  private isNear(point: FittedPoint): boolean {
    return deviationsOut(point, this.slices[point.slice]) <= NEAR_DEVIATIONS;
  }

  private changeOf(point: FittedPoint): string {
    return changeIn(point, this.slices[point.slice], this.forwardOf(point.slice));
  }

  private reasonFor(point: DroppedPoint): string {
    if (point.why === 'floor') return 'The cash dividends still to come leave no room for its price.';
    return point.why === 'stale'
      ? 'Its whole expiry is left out, since near the money that contradicts the expiries beside it.'
      : `A smooth surface without arbitrage through the other quotes changes it by ${this.changeOf(point)}.`;
  }
}
