// Today's price, delta and gamma: the last convolution, with the Gaussian and its derivatives, at the spot itself.
import { ONE_OVER_ROOT_TWO_PI } from '../../../numerics/normal.ts';
import type { Valuation } from '../../method.ts';
import type { NestedGrid } from './grid/grid.ts';
import { Integrand } from './integrand.ts';
import type { LaneMarkets } from './markets.ts';
import type { PendingValues } from './stepper.ts';

export type PriceDeltaGamma = Omit<Valuation, 'theta'>;

/** Gamma divides what the Gaussian's tails lose by its variance, so they are kept down to rounding. */
const DEVIATIONS = 9;

/** For each spot and lane. */
export function valuationsAt(
  { terms, transition }: PendingValues,
  spots: readonly number[],
  markets: LaneMarkets,
  grid: NestedGrid,
): PriceDeltaGamma[][] {
  if (!transition) throw new Error('The spot is not observed today, so a transition is always pending.');
  const integrand = new Integrand(grid, terms, markets.variance(transition, 0));
  const { depth } = integrand;
  const spacing = grid.spacingAt(depth);
  const half = Math.ceil((DEVIATIONS * Math.sqrt(markets.variance(transition, 0)) + transition.imageMargin) / spacing);
  const values = grid.take(2 * half + 1);
  return spots.map((spot) => {
    const node = grid.nodeAt(depth, Math.log(spot));
    const first = Math.round(node + markets.mean(transition, 0) / spacing) - half;
    integrand.sample(depth, first, first + 2 * half, values);
    const { doubles, lanes } = grid;
    return markets.lanes.map((_, lane) => {
      const deviation = Math.sqrt(markets.variance(transition, lane));
      const step = spacing / deviation;
      const start = (first - node) * step - markets.mean(transition, lane) / deviation;
      let value = 0;
      let slope = 0;
      let curvature = 0;
      // The Gaussian, by the ratios of its neighbouring values.
      const decay = Math.exp(-step * step);
      let ratio = Math.exp(-step * (start + step / 2));
      let density = Math.exp(-0.5 * start * start);
      for (let index = 0; index <= 2 * half; index++, density *= ratio, ratio *= decay) {
        const z = start + index * step;
        const mass = density * doubles[values + index * lanes + lane];
        value += mass;
        slope += mass * z;
        curvature += mass * (z * z - 1);
      }
      const factor = ONE_OVER_ROOT_TWO_PI * step * markets.discount(transition, lane);
      return {
        price: factor * value,
        delta: (factor * slope) / deviation / spot,
        gamma: (factor * (curvature / deviation - slope)) / deviation / spot ** 2,
      };
    });
  });
}
