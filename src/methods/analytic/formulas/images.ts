import { endLower, endUpper, type Stage } from '../stage.ts';

/**
 * One term of the density of paths that survive a stage: the density without barriers at the final position y, times
 * `sign·exp(level + tilt·(y − edge))`. That exponent is never positive inside the corridor, so nothing overflows.
 */
export interface Image {
  /** −1 for an odd number of reflections. Also the direction in which the image moves as the start does. */
  readonly sign: number;
  readonly edge: number;
  readonly level: number;
  readonly tilt: number;
  /** The derivative of `level` in the starting position. */
  readonly levelSlope: number;
}

export const DIRECT: Image = { sign: 1, edge: 0, level: 0, tilt: 0, levelSlope: 0 };

/** Later terms alternate and shrink, so the tail is under exp(−40) = 4e-18 of the direct term. */
export const NEGLIGIBLE_EXPONENT = -40;

/** The images whose last reflection is in one barrier; `inward` is 1 for the lower and −1 for the upper. */
function addImages(images: Image[], stage: Stage, start: number, inward: number): void {
  const distance = inward > 0 ? start - stage.lower : stage.upper - start;
  if (distance === Infinity) return;
  const edge = inward > 0 ? endLower(stage) : endUpper(stage);
  const unit = -2 / stage.variance;
  images.push({ sign: -1, edge, level: 0, tilt: unit * inward * distance, levelSlope: 0 });
  const width = stage.upper - stage.lower;
  if (width === Infinity) return;
  const endWidth = endUpper(stage) - endLower(stage);
  for (let reflections = 2; ; reflections++) {
    const sign = reflections % 2 === 0 ? 1 : -1;
    const laps = reflections >> 1;
    const gap = laps * width - sign * distance;
    const level = unit * laps * endWidth * gap;
    if (!(level > NEGLIGIBLE_EXPONENT)) return;
    const tilt = unit * inward * (sign > 0 ? laps * width : gap);
    images.push({ sign, edge, level, tilt, levelSlope: -unit * inward * sign * laps * endWidth });
  }
}

/**
 * The terms of Kunitomo and Ikeda's (1992) density between two lines, which with one line are those of Reiner and
 * Rubinstein (1991). There are under 60 up to the longest corridor time.
 */
export function imagesOf(stage: Stage, start: number): Image[] {
  const images = [DIRECT];
  addImages(images, stage, start, 1);
  addImages(images, stage, start, -1);
  return images;
}

/** The exponent of an image's whole density, less discounting, at `offset` from the mean without barriers. */
export function exponentAt({ level, tilt, edge }: Image, variance: number, mean: number, offset: number): number {
  return level + tilt * (mean - edge + offset) - (0.5 * offset * offset) / variance;
}

/** How fast the height of an image's bell changes with the starting position, as a share of itself. */
export function growthOf({ sign, edge, tilt, levelSlope }: Image, variance: number, mean: number): number {
  return sign > 0 ? levelSlope + tilt : levelSlope - tilt - (2 * (mean - edge)) / variance;
}
