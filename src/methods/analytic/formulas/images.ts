import { endLower, endUpper, type AnalyticPeriod } from '../period.ts';

/**
 * One term of the density of paths that survive a period: the density without barriers at the final log spot y, times
 * `sign·exp(level + tilt·(y − barrier))`. That exponent is never positive inside the corridor, so nothing overflows.
 */
export interface DensityImage {
  /** −1 for an odd number of reflections. Also the direction in which the image moves as the start does. */
  readonly sign: number;
  readonly barrier: number;
  readonly level: number;
  readonly tilt: number;
  /** The derivative of `level` in the starting log spot. */
  readonly levelSlope: number;
}

export const DIRECT: DensityImage = { sign: 1, barrier: 0, level: 0, tilt: 0, levelSlope: 0 };

/** Later terms alternate and shrink, so the tail is under exp(−40) = 4e-18 of the direct term. */
export const NEGLIGIBLE_EXPONENT = -40;

/** The images whose last reflection is in one barrier; `inward` is 1 for the lower and −1 for the upper. */
function addImages(images: DensityImage[], period: AnalyticPeriod, start: number, inward: number): void {
  const distance = inward > 0 ? start - period.lower : period.upper - start;
  if (distance === Infinity) return;
  const barrier = inward > 0 ? endLower(period) : endUpper(period);
  const unit = -2 / period.variance;
  images.push({ sign: -1, barrier, level: 0, tilt: unit * inward * distance, levelSlope: 0 });
  const width = period.upper - period.lower;
  if (width === Infinity) return;
  const endWidth = endUpper(period) - endLower(period);
  for (let reflections = 2; ; reflections++) {
    const sign = reflections % 2 === 0 ? 1 : -1;
    const laps = reflections >> 1;
    const gap = laps * width - sign * distance;
    const level = unit * laps * endWidth * gap;
    if (!(level > NEGLIGIBLE_EXPONENT)) return;
    const tilt = unit * inward * (sign > 0 ? laps * width : gap);
    images.push({ sign, barrier, level, tilt, levelSlope: -unit * inward * sign * laps * endWidth });
  }
}

/**
 * The terms of Kunitomo and Ikeda's (1992) density between two barriers, which with one barrier are those of Reiner and
 * Rubinstein (1991). There are under 60 up to the longest corridor time.
 */
export function imagesOf(period: AnalyticPeriod, start: number): DensityImage[] {
  const images = [DIRECT];
  addImages(images, period, start, 1);
  addImages(images, period, start, -1);
  return images;
}

/** The exponent of an image's whole density, less discounting, at `offset` from the mean without barriers. */
export function exponentAt(
  { level, tilt, barrier }: DensityImage,
  variance: number,
  mean: number,
  offset: number,
): number {
  return level + tilt * (mean - barrier + offset) - (0.5 * offset * offset) / variance;
}

/** How fast the height of an image's Gaussian changes with the starting log spot, as a fraction of itself. */
export function growthOf({ sign, barrier, tilt, levelSlope }: DensityImage, variance: number, mean: number): number {
  return sign > 0 ? levelSlope + tilt : levelSlope - tilt - (2 * (mean - barrier)) / variance;
}
