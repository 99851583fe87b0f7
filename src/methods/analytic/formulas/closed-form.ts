import type { LogPayoff } from '../replication.ts';
import { addImageIntegral } from './image-series.ts';
import { DIRECT, imagesOf } from './images.ts';
import { addSineSeries, MIN_SINE_TIME } from './sine-series.ts';
import { corridorTime, endLower, endUpper, MAX_CORRIDOR_TIME, type AnalyticPeriod } from '../period.ts';
import { Sum } from '../sum.ts';

/** Adds the value of a piece that is paid at the end of a period if no barrier was hit, by the series that suits. */
export function addSurvivingPiece(sum: Sum, period: AnalyticPeriod, start: number, whole: LogPayoff): void {
  const low = Math.max(whole.low, endLower(period));
  const high = Math.min(whole.high, endUpper(period));
  if (low >= high) return;
  const piece = { cash: whole.cash, shares: whole.shares, low, high };
  const time = corridorTime(period);
  if (time >= MIN_SINE_TIME && period.lowerRise === period.upperRise) {
    addSineSeries(sum, period, start, piece);
  } else if (time <= MAX_CORRIDOR_TIME) {
    for (const image of imagesOf(period, start)) addImageIntegral(sum, period, start, image, piece);
  } else {
    // All that survives is below the rounding of the direct term, so only its size is kept, for the error bound.
    const direct = new Sum();
    addImageIntegral(direct, period, start, DIRECT, piece);
    sum.add(0, 0, 0, direct.size);
  }
}
