import { ONE_OVER_ROOT_TWO_PI, scaledNormalTail } from '../../../numerics/normal.ts';
import { complexTail } from './complex-tail.ts';
import { NEGLIGIBLE_EXPONENT } from './images.ts';
import { corridorTime, MAX_CORRIDOR_TIME, type AnalyticPeriod } from '../period.ts';
import { Sum } from '../sum.ts';

/** One barrier relative to the starting spot, with lengths in standard deviations of the period. */
interface Approach {
  readonly distance: number;
  /** The drift away from this barrier. */
  readonly driftAway: number;
  /** The corridor's width at the start, and how much it widens. Both are 0 without a second barrier. */
  readonly width: number;
  readonly widening: number;
  readonly interest: number;
}

/**
 * The density of the time of a first hit on one of two barriers is a sum over `laps` of the corridor, each term a
 * first-passage density from an image of the start. This adds one term's discounted integral, which is Reiner and
 * Rubinstein's (1991) rebate formula, with its derivatives in `distance`.
 */
function addPassage(sum: Sum, { distance, driftAway, width, widening, interest }: Approach, laps: number): void {
  const sign = laps < 0 ? -1 : 1;
  const detour = laps < 0 ? -2 * (distance + laps * width) : 2 * laps * width;
  const imageDistance = distance + detour;
  const crossing = -2 * laps * (distance + laps * width);
  const height = Math.exp(crossing * (width + widening) - 0.5 * (distance + driftAway) ** 2 - interest);
  const speedSquared = driftAway * driftAway + 2 * interest;
  const speed = Math.sqrt(Math.abs(speedSquared));
  let tails: number;
  let tailGap: number;
  if (speedSquared < 0) {
    // A negative rate can make the speed imaginary. The two tails are then conjugates.
    const { real, imaginary } = complexTail(imageDistance, speed);
    tails = 2 * real;
    tailGap = -2 * speed * imaginary;
  } else {
    const arrives = imageDistance < speed;
    const near = arrives ? -scaledNormalTail(speed - imageDistance) : scaledNormalTail(imageDistance - speed);
    const far = scaledNormalTail(imageDistance + speed);
    tails = far + near;
    tailGap = speed * (far - near);
    if (arrives) {
      const netSpeed = driftAway < 0 ? (2 * interest) / (speed - driftAway) : speed + driftAway;
      const peak = sign * Math.exp(crossing * widening - distance * netSpeed - detour * speed);
      const growth = (laps < 0 ? 2 * speed : 0) - netSpeed - 2 * laps * widening;
      sum.add(peak, growth * peak, growth * growth * peak, Math.abs(peak));
    }
  }
  const growth = -driftAway - 2 * laps * widening;
  const value = sign * height * tails;
  const slope = height * (tailGap - 2 * ONE_OVER_ROOT_TWO_PI);
  const curvature = speedSquared * value + 2 * sign * ONE_OVER_ROOT_TWO_PI * imageDistance * height;
  sum.add(value, growth * value + slope, growth * (growth * value + 2 * slope) + curvature, height);
}

function firstHit(approach: Approach): Sum {
  const { distance, width, widening } = approach;
  const sum = new Sum();
  addPassage(sum, approach, 0);
  if (width === 0) return sum;
  const matters = (laps: number) => -2 * laps * (distance + laps * width) * (width + widening) > NEGLIGIBLE_EXPONENT;
  for (let laps = 1; matters(-laps); laps++) {
    addPassage(sum, approach, -laps);
    if (matters(laps)) addPassage(sum, approach, laps);
  }
  return sum;
}

/** The fraction of a period after which no path is left, even one whose rebate a negative rate has grown. */
function survivingFraction(period: AnalyticPeriod): number {
  const longest = MAX_CORRIDOR_TIME + (2 * Math.max(0, -period.interest)) / Math.PI ** 2;
  if (corridorTime(period) <= longest) return 1;
  const width = period.upper - period.lower;
  return (longest * width * width) / (period.variance - longest * width * (period.upperRise - period.lowerRise));
}

/** Adds the value of `amount` paid at the first hit within a period. */
export function addHitValue(sum: Sum, period: AnalyticPeriod, start: number, amount: number): void {
  const fraction = survivingFraction(period);
  const deviation = period.deviation * Math.sqrt(fraction);
  const twoSided = period.upper - period.lower < Infinity;
  for (let inward = 1; inward >= -1; inward -= 2) {
    const distance = inward > 0 ? start - period.lower : period.upper - start;
    if (distance === Infinity) continue;
    const { value, slope, curvature, size } = firstHit({
      distance: distance / deviation,
      driftAway:
        (fraction * (inward > 0 ? period.drift - period.lowerRise : period.upperRise - period.drift)) / deviation,
      width: twoSided ? (period.upper - period.lower) / deviation : 0,
      widening: twoSided ? (fraction * (period.upperRise - period.lowerRise)) / deviation : 0,
      interest: fraction * period.interest,
    });
    const scaledSlope = (amount * inward * slope) / deviation;
    sum.add(amount * value, scaledSlope, (amount * curvature) / deviation ** 2, amount * size);
  }
}
