import { type LinearPiece, linearPiece, payoffAt } from '../../contract/payoff.ts';
import type { Timeline } from '../../contract/timeline.ts';
import { missesLine, staysInside } from './bridge.ts';
import type { Draws } from './draws.ts';
import type { Leg } from './legs.ts';

/** Stands for the logarithm of a spot that a dividend took to zero: below every barrier, but above a missing one. */
const WIPED_OUT = -1e6;

/** Values the contract on one path, averaged over all the ways that the spot can go between the path's points. */
export class Walk {
  private readonly legs: readonly Leg[];
  private readonly draws: Draws;
  private readonly accrued: Float64Array;
  private readonly piece: LinearPiece;
  private readonly knocksIn: boolean;
  private readonly rebateAtHit: number;
  private readonly rebateAtExpiry: number;
  /** The step in hand: its index within its leg, and the log spot at its two ends. */
  private place = 0;
  private from = 0.5;
  private to = 0.5;

  /** `accrued` holds the integral of the short rate up to the start of each step, and then up to maturity. */
  constructor({ payoff, knock, rebate }: Timeline, legs: readonly Leg[], draws: Draws, accrued: Float64Array) {
    this.legs = legs;
    this.draws = draws;
    this.accrued = accrued;
    this.piece = linearPiece(payoff);
    this.knocksIn = knock === 'in';
    this.rebateAtHit = rebate.paid === 'at-hit' ? rebate.amount : 0;
    this.rebateAtExpiry = rebate.amount - this.rebateAtHit;
  }

  /** Today's value of the path that starts at a log spot and makes these moves. `discount` is that to maturity. */
  value(start: number, moves: Float64Array, discount: number): number {
    const { legs, rebateAtHit } = this;
    let logSpot = start;
    let unhit = 1;
    let discountedHits = 0;
    for (let index = 0; index < legs.length && (unhit > 0 || this.knocksIn); index++) {
      const leg = legs[index];
      const { first, end } = leg;
      let step = first;
      if (leg.lower > -Infinity || leg.upper < Infinity) {
        for (; step < end && unhit > 0; step++) {
          this.place = step - first;
          this.from = logSpot;
          this.to = logSpot += moves[step];
          const survival = this.survival(leg, 1, logSpot);
          if (rebateAtHit > 0 && survival < 1) discountedHits += unhit * this.discountedHit(leg, survival);
          unhit *= survival;
        }
      }
      for (; step < end; step++) logSpot += moves[step];
      if (leg.dividend > 0) logSpot = Math.max(Math.log(Math.max(Math.exp(logSpot) - leg.dividend, 0)), WIPED_OUT);
      if (logSpot <= leg.lowerGate || logSpot >= leg.upperGate) {
        if (rebateAtHit > 0) discountedHits += unhit * Math.exp(-this.accrued[end]);
        unhit = 0;
      }
    }
    const paying = this.knocksIn ? 1 - unhit : unhit;
    const payoff = paying > 0 ? paying * payoffAt(this.piece, Math.exp(logSpot)) : 0;
    return discount * (payoff + (1 - paying) * this.rebateAtExpiry) + discountedHits * rebateAtHit;
  }

  /** The chance of no hit in the first `share` of the step, if the log spot is then at `reached`. */
  private survival(leg: Leg, share: number, reached: number): number {
    const { place, from } = this;
    const variance = share * leg.variance;
    const lower = leg.lower + place * leg.lowerRise;
    const upper = leg.upper + place * leg.upperRise;
    const laterLower = lower + share * leg.lowerRise;
    const laterUpper = upper + share * leg.upperRise;
    if (upper === Infinity) return missesLine(from - lower, reached - laterLower, variance);
    if (lower === -Infinity) return missesLine(upper - from, laterUpper - reached, variance);
    const width = upper - lower;
    const laterWidth = laterUpper - laterLower;
    return staysInside((from - lower) / width, (reached - laterLower) / laterWidth, variance / (width * laterWidth));
  }

  /**
   * The value of 1 paid at a hit within the step. That is 1 paid at the step's end, plus the interest earned at every
   * moment after the hit, so asking whether the hit came before one random moment leaves no bias.
   */
  private discountedHit(leg: Leg, survival: number): number {
    const { from, to, accrued, draws } = this;
    const step = leg.first + this.place;
    const interest = accrued[step + 1] - accrued[step];
    const fall = Math.expm1(-interest);
    const share = Math.abs(interest) < 1e-12 ? draws.moment : -Math.log1p(draws.moment * fall) / interest;
    const reached = from + share * (to - from) + Math.sqrt(leg.variance * share * (1 - share)) * draws.detour;
    const hitEarly = 1 - this.survival(leg, share, reached);
    return Math.exp(-accrued[step]) * ((1 + fall) * (1 - survival) - fall * hitEarly);
  }
}
