import type { Piece } from '../claim.ts';
import { addImageIntegral } from './image-series.ts';
import { DIRECT, imagesOf } from './images.ts';
import { addSineSeries, SHORTEST_SINE_TIME } from './sine-series.ts';
import { corridorTime, endLower, endUpper, LONGEST_CORRIDOR_TIME, type Stage } from '../stage.ts';
import { Sum } from '../sum.ts';

/** Adds the value of a piece that is paid at the end of a stage if no barrier was hit, by the series that suits. */
export function addSurvivingPiece(sum: Sum, stage: Stage, start: number, whole: Piece): void {
  const low = Math.max(whole.low, endLower(stage));
  const high = Math.min(whole.high, endUpper(stage));
  if (low >= high) return;
  const piece = { cash: whole.cash, shares: whole.shares, low, high };
  const time = corridorTime(stage);
  if (time >= SHORTEST_SINE_TIME && stage.lowerRise === stage.upperRise) {
    addSineSeries(sum, stage, start, piece);
  } else if (time <= LONGEST_CORRIDOR_TIME) {
    for (const image of imagesOf(stage, start)) addImageIntegral(sum, stage, start, image, piece);
  } else {
    // All that survives is below the rounding of the direct term, so only its size is kept, for the error bound.
    const direct = new Sum();
    addImageIntegral(direct, stage, start, DIRECT, piece);
    sum.add(0, 0, 0, direct.size);
  }
}
