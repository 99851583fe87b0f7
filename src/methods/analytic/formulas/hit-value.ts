import { ONE_OVER_ROOT_TWO_PI, scaledNormalTail } from '../../../numerics/normal.ts';
import { complexTail } from './complex-tail.ts';
import { NEGLIGIBLE_EXPONENT } from './images.ts';
import { corridorTime, LONGEST_CORRIDOR_TIME, type Stage } from '../stage.ts';
import { Sum } from '../sum.ts';

/** One barrier as the start sees it, with lengths in standard deviations of the stage. */
interface Approach {
  readonly distance: number;
  /** The drift away from this barrier. */
  readonly retreat: number;
  /** The corridor's width at the start, and how much it widens. Both are 0 without a second barrier. */
  readonly width: number;
  readonly widening: number;
  readonly decay: number;
}

/**
 * The density of the time of a first hit on one of two lines is a sum over `laps` of the corridor, each term a
 * first-passage density from an image of the start. This adds one term's discounted integral, which is Reiner and
 * Rubinstein's (1991) rebate formula, with its derivatives in `distance`.
 */
function addPassage(sum: Sum, { distance, retreat, width, widening, decay }: Approach, laps: number): void {
  const sign = laps < 0 ? -1 : 1;
  const detour = laps < 0 ? -2 * (distance + laps * width) : 2 * laps * width;
  const journey = distance + detour;
  const crossing = -2 * laps * (distance + laps * width);
  const height = Math.exp(crossing * (width + widening) - 0.5 * (distance + retreat) ** 2 - decay);
  const speedSquared = retreat * retreat + 2 * decay;
  const speed = Math.sqrt(Math.abs(speedSquared));
  let tails: number;
  let spread: number;
  if (speedSquared < 0) {
    // A negative rate can make the speed imaginary. The two tails are then conjugates.
    const { real, imaginary } = complexTail(journey, speed);
    tails = 2 * real;
    spread = -2 * speed * imaginary;
  } else {
    const arrives = journey < speed;
    const near = arrives ? -scaledNormalTail(speed - journey) : scaledNormalTail(journey - speed);
    const far = scaledNormalTail(journey + speed);
    tails = far + near;
    spread = speed * (far - near);
    if (arrives) {
      const netSpeed = retreat < 0 ? (2 * decay) / (speed - retreat) : speed + retreat;
      const peak = sign * Math.exp(crossing * widening - distance * netSpeed - detour * speed);
      const growth = (laps < 0 ? 2 * speed : 0) - netSpeed - 2 * laps * widening;
      sum.add(peak, growth * peak, growth * growth * peak, Math.abs(peak));
    }
  }
  const growth = -retreat - 2 * laps * widening;
  const value = sign * height * tails;
  const slope = height * (spread - 2 * ONE_OVER_ROOT_TWO_PI);
  const curvature = speedSquared * value + 2 * sign * ONE_OVER_ROOT_TWO_PI * journey * height;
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

/** The share of a stage after which no path is left, even one whose rebate a negative rate has grown. */
function livingShare(stage: Stage): number {
  const longest = LONGEST_CORRIDOR_TIME + (2 * Math.max(0, -stage.decay)) / Math.PI ** 2;
  if (corridorTime(stage) <= longest) return 1;
  const width = stage.upper - stage.lower;
  return (longest * width * width) / (stage.variance - longest * width * (stage.upperRise - stage.lowerRise));
}

/** Adds the value of `amount` paid at the first hit within a stage. */
export function addHitValue(sum: Sum, stage: Stage, start: number, amount: number): void {
  const share = livingShare(stage);
  const deviation = stage.deviation * Math.sqrt(share);
  const twoSided = stage.upper - stage.lower < Infinity;
  for (let inward = 1; inward >= -1; inward -= 2) {
    const distance = inward > 0 ? start - stage.lower : stage.upper - start;
    if (distance === Infinity) continue;
    const { value, slope, curvature, size } = firstHit({
      distance: distance / deviation,
      retreat: (share * (inward > 0 ? stage.drift - stage.lowerRise : stage.upperRise - stage.drift)) / deviation,
      width: twoSided ? (stage.upper - stage.lower) / deviation : 0,
      widening: twoSided ? (share * (stage.upperRise - stage.lowerRise)) / deviation : 0,
      decay: share * stage.decay,
    });
    sum.add(
      amount * value,
      (amount * inward * slope) / deviation,
      (amount * curvature) / deviation ** 2,
      amount * size,
    );
  }
}
