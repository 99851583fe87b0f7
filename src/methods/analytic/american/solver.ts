// One option under one market, solved at rising levels of refinement.
import type { Valuation } from '../../method.ts';
import { thetaFromEquation } from '../../valuation.ts';
import { firstGuess, settlingOf } from './guess.ts';
import { americanKernel, nodesFor, plainRule, rootRule } from './kernel.ts';
import { logSpotOf, type Put, unitOf, type Vanilla } from './put.ts';

/** The terms of the boundary's series at each level: about a third more each time, which gains about a digit. */
export const TERMS = [3, 4, 6, 8, 11, 15, 20, 26, 34, 44, 56];

/** A spot within this many deviations of the boundary counts as on it. */
export const ON_BOUNDARY = 1e-7;

export interface LevelValuation extends Valuation {
  /** How far the spot is from today's boundary in log spot; negative where the holder exercises. */
  readonly clearance: number;
}

/** The valuations at one spot, from level 0 up. */
export type Series = readonly LevelValuation[];

/** The kernel takes points in pairs, and has room for 64. */
const pointsFor = (wanted: number): number => Math.min(2 * Math.ceil(wanted / 2), 64);

/** The kernel holds one boundary at a time, so take a solver's valuations before another is fitted. */
export class Solver {
  private readonly settling: number;
  private coefficients: readonly number[] = [];
  private level = 0;
  private boundary = NaN;

  /** `steepness` is that of the unbumped put, so that a bump keeps the quadrature. */
  constructor(
    private readonly option: Vanilla,
    private readonly put: Put,
    private readonly steepness: number,
  ) {
    this.settling = Number.isFinite(put.start) ? settlingOf(put) : 0;
  }

  /**
   * Fits the boundary at a level, from the last fit of `near` if it has one, until Newton's step is under `lastStep`
   * deviations. False if that fails.
   */
  fit(level: number, lastStep: number, near: Solver = this): boolean {
    const { put, settling } = this;
    const { exports, doubles } = americanKernel();
    exports.setMarket(put.deviation, put.rate, put.dividendYield);
    exports.setBarrier(put.side, put.barrier, put.hitValue, put.hitRate);
    this.level = level;
    this.boundary = put.start;
    if (!Number.isFinite(put.start)) return true;

    const known = near.coefficients.length > 0 ? near.coefficients : this.coefficients;
    const from = known.length > 0 ? known : firstGuess(put, settling);
    const terms = TERMS[level];
    const first = exports.setCurve(put.start, settling, terms) / 8;
    for (let term = 0; term < terms; term++) doubles[first + term] = term < from.length ? from[term] : 0;
    // An image in a barrier close by needs more points.
    const points = pointsFor(terms + (put.side > 0 ? 2 * level : level - 0.5) + this.steepness);
    if (!exports.fit(nodesFor(terms), rootRule(points), points, lastStep)) return false;
    // A new table may have replaced the view of the memory.
    const [fitted, coefficients] = [americanKernel().doubles, new Array<number>(terms)];
    for (let term = 0; term < terms; term++) coefficients[term] = fitted[first + term];
    this.coefficients = coefficients;
    this.boundary = exports.boundaryToday();
    return true;
  }

  valuationAt(spot: number): LevelValuation {
    const { option, boundary } = this;
    const logSpot = logSpotOf(option, spot);
    const clearance = logSpot - boundary;
    const sign = option.payoff.option === 'put' ? 1 : -1;
    if (clearance <= ON_BOUNDARY * this.put.deviation) {
      return { price: sign * (option.payoff.strike - spot), delta: -sign, gamma: 0, theta: 0, clearance };
    }
    const kernel = americanKernel();
    const points = pointsFor(4 + 3 * this.level + 2 * this.steepness);
    kernel.exports.valueAt(8 * kernel.firstFree, logSpot, boundary, plainRule(points), points);
    const { doubles, firstFree } = kernel;
    const [value, slope, curvature] = [doubles[firstFree], doubles[firstFree + 1], doubles[firstFree + 2]];
    const unit = unitOf(option, spot);
    const price = unit * value;
    const delta = sign > 0 ? (unit * slope) / spot : value - slope;
    const gamma = (unit * (curvature - slope)) / (spot * spot);
    const theta = thetaFromEquation({ spot, intervals: option.intervals }, { price, delta, gamma });
    return { price, delta, gamma, theta, clearance };
  }
}
