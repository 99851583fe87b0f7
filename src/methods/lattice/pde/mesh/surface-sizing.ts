// What sizes the meshes on a volatility surface, under local and stochastic-local volatility alike.
import type { Timeline } from '../../../../contract/timeline.ts';
import type { Interval } from '../../../../market/interval.ts';
import type { Surface } from '../../../../market/smile/surface.ts';
import type { Range } from '../../../../numerics/range.ts';
import type { DispersalModel } from './domain.ts';
import type { MeshSizing } from './subintervals.ts';

/** Of the implied variance. The wings still diffuse where an interval is quiet at the money. */
const MIN_VARIANCE = 0.1;

/** Brief intervals share the domain of a time this fraction later, since finding one takes a search on the smile. */
const AHEAD = 0.1;

/**
 * A smile that keeps its shape in standard deviations has a local skew like 1/√t. A step from an overnight slice to one
 * of months would miss that, and the Greeks would converge at under the first order until the steps were a day long.
 */
const MAX_TIME_RATIO = 4;

function forwardVolatility({ from, to }: Interval, surface: Surface): number {
  const [before, after] = [from, to].map((time) => surface.totalVariance(time, 0).value);
  return Math.sqrt(Math.max((after - before) / (to - from), (MIN_VARIANCE * surface.typicalVariance(to)) / to));
}

/** `offsets` are today's log spots less that of the surface, whose wings may be more volatile than its middle. */
function dispersalOf(surface: Surface, deviations: number, offsets: Range): DispersalModel {
  let [down, up, reached] = [0, 0, 0];
  return ({ from, to, rate, dividendYield, volatility }) => {
    // Days that weigh 0 can leave the spot no spread, and the mesh needs a width all the same.
    const deviationAt = (time: number, k: number) => {
      const minVariance = surface.clock ? MIN_VARIANCE * surface.typicalVariance(time) : 1e-300;
      return Math.sqrt(Math.max(surface.totalVariance(time, k).value, minVariance));
    };
    const beyond = (k: number, side: number) => {
      const start = side * k > 0 ? k : 0;
      const end = surface.logStrikeAt(reached, deviations + Math.abs(start) / deviationAt(reached, start), side);
      return Math.max(side * (end - start), deviations * deviationAt(reached, k));
    };
    if (to > reached) {
      reached = to - from < AHEAD * to ? (1 + AHEAD) * to : to;
      [down, up] = [Math.max(down, beyond(offsets.low, -1)), Math.max(up, beyond(offsets.high, 1))];
    }
    const carry = rate - dividendYield;
    const drifts = { min: carry, likely: carry - volatility ** 2 / 2, max: carry };
    const deviation = deviationAt(to, 0);
    // The curvature of a smile is in the local volatility until the next expiry.
    const before = surface.expiries.findLast((expiry) => expiry < to);
    const earlier = before === undefined ? deviation : Math.sqrt(surface.typicalVariance(before));
    return { down, up, drifts, deviation, detail: Math.min(deviation, earlier) };
  };
}

/** For log spots in `today`. */
export function surfaceSizing(
  { intervals }: Timeline,
  surface: Surface,
  today: Range,
): Pick<MeshSizing, 'volatilities' | 'dispersal' | 'maxTimeRatio'> {
  const { scale, floor } = surface.dividends.at(0);
  const origin = Math.log(scale + floor);
  const offsets = { low: today.low - origin, high: today.high - origin };
  return {
    volatilities: intervals.map((interval) => forwardVolatility(interval, surface)),
    dispersal: (deviations) => dispersalOf(surface, deviations, offsets),
    maxTimeRatio: MAX_TIME_RATIO,
  };
}
