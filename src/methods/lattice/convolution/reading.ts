// Today's value and its slopes, from the last convolution and its derivatives at the spot itself.
import { ONE_OVER_ROOT_TWO_PI } from '../../../numerics/normal.ts';
import type { Valuation } from '../../method.ts';
import type { Grid } from './grid/grid.ts';
import { Integrand } from './grid/integrand.ts';
import type { Markets } from './markets.ts';
import type { Values } from './stepper.ts';

export type Slopes = Omit<Valuation, 'theta'>;

/** Gamma divides what the Gaussian's tails lose by its variance, so they are kept down to rounding. */
const DEVIATIONS = 9;

/** For each spot and lane. */
export function read({ terms, move }: Values, spots: readonly number[], markets: Markets, grid: Grid): Slopes[][] {
  if (!move) throw new Error('Nothing looks at the spot today, so a move is always left.');
  const integrand = new Integrand(grid, terms, markets.variance(move, 0));
  const { depth } = integrand;
  const spacing = grid.spacingAt(depth);
  const half = Math.ceil((DEVIATIONS * Math.sqrt(markets.variance(move, 0)) + move.overreach) / spacing);
  const values = grid.take(2 * half + 1);
  return spots.map((spot) => {
    const node = grid.nodeAt(depth, Math.log(spot));
    const first = Math.round(node + markets.mean(move, 0) / spacing) - half;
    integrand.sample(depth, first, first + 2 * half, values);
    const { doubles, lanes } = grid;
    return markets.lanes.map((_, lane) => {
      const deviation = Math.sqrt(markets.variance(move, lane));
      const step = spacing / deviation;
      const start = (first - node) * step - markets.mean(move, lane) / deviation;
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
      const factor = ONE_OVER_ROOT_TWO_PI * step * markets.discount(move, lane);
      return {
        price: factor * value,
        delta: (factor * slope) / deviation / spot,
        gamma: (factor * (curvature / deviation - slope)) / deviation / spot ** 2,
      };
    });
  });
}
