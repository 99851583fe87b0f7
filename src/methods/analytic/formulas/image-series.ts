import { ONE_OVER_ROOT_TWO_PI, scaledNormalTail } from '../../../numerics/normal.ts';
import type { LogPayoff } from '../replication.ts';
import { exponentAt, growthOf, type DensityImage } from './images.ts';
import type { AnalyticPeriod } from '../period.ts';
import type { Sum } from '../sum.ts';

/** The area beyond z under a Gaussian of height 1 at z, less the whole Gaussian if that side holds its peak. */
const signedTail = (z: number): number => (z < 0 ? -scaledNormalTail(-z) : scaledNormalTail(z));

/**
 * Adds the discounted integral of a piece, which lies inside the corridor, against one image. The textbook form
 * multiplies a reflection factor by a normal tail, and at low volatility one overflows as the other underflows. Here
 * each tail is measured from the density at the piece's end, and the peak counts only if it lies within the piece.
 */
export function addImageIntegral(
  sum: Sum,
  period: AnalyticPeriod,
  start: number,
  image: DensityImage,
  piece: LogPayoff,
): void {
  const { variance, deviation, interest } = period;
  const { cash, shares, low, high } = piece;
  const mean = start + period.drift;
  const centre = variance * image.tilt;
  let cashValue = 0;
  let stockValue = 0;
  let size = 0;
  // What the two ends add to the first and second derivatives in the image's centre.
  let endSlope = 0;
  let endCurvature = 0;
  // Each peak counts when the first end is below it and the second is not.
  let cashPeaks = 0;
  let sharePeaks = 0;
  for (let side = 1; side >= -1; side -= 2) {
    const end = side > 0 ? low : high;
    const offset = end - mean;
    const z = (offset - centre) / deviation;
    if (z < 0) cashPeaks += side;
    if (z < deviation) sharePeaks += side;
    if (!Number.isFinite(end)) continue;
    const exponent = image.level + image.tilt * (end - image.barrier) - (0.5 * offset * offset) / variance;
    const height = side * Math.exp(exponent - interest);
    const shareHeight = shares === 0 ? 0 : side * shares * Math.exp(exponent - interest + end);
    const cashTail = cash === 0 ? 0 : cash * height * signedTail(z);
    const shareTail = shares === 0 ? 0 : shareHeight * signedTail(z - deviation);
    cashValue += cashTail;
    stockValue += shareTail;
    size += Math.abs(cashTail) + Math.abs(shareTail);
    const paid = cash * height + shareHeight;
    endSlope += paid;
    endCurvature += shareHeight + (paid * z) / deviation;
  }
  if (cashPeaks !== 0 && cash !== 0) {
    const peak = cash * Math.exp(exponentAt(image, variance, mean, centre) - interest);
    cashValue += peak;
    size += Math.abs(peak);
  }
  if (sharePeaks !== 0 && shares !== 0) {
    const offset = centre + variance;
    const peak = shares * Math.exp(exponentAt(image, variance, mean, offset) + mean + offset - interest);
    stockValue += peak;
    size += Math.abs(peak);
  }
  const { sign } = image;
  const value = cashValue + stockValue;
  const slope = sign * (stockValue + (ONE_OVER_ROOT_TWO_PI * endSlope) / deviation);
  const curvature = stockValue + (ONE_OVER_ROOT_TWO_PI * endCurvature) / deviation;
  const growth = growthOf(image, variance, mean);
  const wholeCurvature = growth * (growth * value + 2 * slope) + curvature;
  sum.add(sign * value, sign * (growth * value + slope), sign * wholeCurvature, size);
}
