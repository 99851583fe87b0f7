// Spreads the variance between quoted expiries over the days, in proportion to their weights.
import { type VarianceClock, varianceTime } from '../dates/variance-clock.ts';
import { type CurveSegment, type PiecewiseCurve, sensitivityOf, snapped } from './piecewise.ts';

/**
 * Each segment keeps its variance. The endless one continues the whole curve before it, so its days are weighed against
 * the mean since today.
 */
export function weightedVolatility(curve: PiecewiseCurve, clock: VarianceClock | undefined): PiecewiseCurve {
  if (!clock) return curve;
  const { dates, weights } = clock;
  const weighted: CurveSegment[] = [];
  let [from, span] = [0, 0];
  for (const segment of curve) {
    const [first, last] = segment.until === Infinity ? [0, from] : [from, segment.until];
    const meanWeight = (varianceTime(clock, last) - varianceTime(clock, first)) / (last - first);
    while (from < segment.until) {
      const varianceWeight = weights[span] === 0 ? 0 : snapped(weights[span] / meanWeight, 1);
      const root = Math.sqrt(varianceWeight);
      from = Math.min(dates[span + 1], segment.until);
      weighted.push({
        until: from,
        value: root * segment.value,
        sensitivity: root * sensitivityOf(segment),
        varianceWeight,
      });
      if (from === dates[span + 1]) span++;
    }
  }
  return weighted;
}
