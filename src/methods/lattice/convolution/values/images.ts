// The method of images: extends values past continuous barriers so that a free convolution meets the boundary values.
import type { ContinuousBarrier } from '../../../../contract/states.ts';
import { logLevelAt } from '../../../../contract/timeline.ts';
import { driftOf, type Interval } from '../../../../market/interval.ts';
import { Exponential, imageOf, type LaneFunction } from './shapes.ts';
import { above, addWithin, below, type Term, type TermSum } from './terms.ts';

/** The drift of log spot relative to a barrier, a year. */
export const driftFrom = ({ slope }: ContinuousBarrier, market: Interval): number => driftOf(market) - slope;

/** Negative where a negative rate leaves the steady pricing equation no real exponential solution. */
const discriminantOf = (barrier: ContinuousBarrier, market: Interval): number =>
  driftFrom(barrier, market) ** 2 + 2 * market.rate * market.volatility ** 2;

/** The mean of the equation's two exponentials, which is real even where they are not. */
function steadyWave(amount: number, barrier: ContinuousBarrier, x: number, markets: readonly Interval[]): LaneFunction {
  const sample: LaneFunction['sample'] = (grid, depth, first, last, to) => {
    markets.forEach((market, lane) => {
      const discriminant = discriminantOf(barrier, market);
      const wave = discriminant < 0 ? Math.cos : Math.cosh;
      for (let node = first; node <= last; node++) {
        const distance = (grid.logSpotOf(depth, node) - x) / market.volatility ** 2;
        grid.doubles[to + (node - first) * grid.lanes + lane] =
          amount *
          Math.exp(-driftFrom(barrier, market) * distance) *
          wave(Math.sqrt(Math.abs(discriminant)) * distance);
      }
    });
  };
  return { singularities: [], block: undefined, sample };
}

/** A solution of the pricing equation that depends only on the distance from a barrier, and is `amount` on it. */
export function steadyValue(amount: number, barrier: ContinuousBarrier, markets: readonly Interval[]): LaneFunction {
  const x = logLevelAt(barrier, markets[0], markets[0].to);
  if (markets.some((market) => discriminantOf(barrier, market) < 0)) return steadyWave(amount, barrier, x, markets);
  // The flatter of the two exponentials.
  const side = driftFrom(barrier, markets[0]) < 0 ? -1 : 1;
  const exponents = markets.map(
    (market) =>
      (side * Math.sqrt(discriminantOf(barrier, market)) - driftFrom(barrier, market)) / market.volatility ** 2,
  );
  return new Exponential(amount, exponents, x);
}

/** The same for shares. Their worth on the barrier grows as the barrier does, which acts as a lower rate. */
export function steadyShares(shares: number, barrier: ContinuousBarrier, markets: readonly Interval[]): LaneFunction {
  const { slope } = barrier;
  const lowered = markets.map((each) => ({
    ...each,
    rate: each.rate - slope,
    dividendYield: each.dividendYield - slope,
  }));
  return steadyValue(shares * Math.exp(logLevelAt(barrier, markets[0], markets[0].to)), barrier, lowered);
}

function addImages(list: Term[], terms: TermSum, weight: Exponential): Term[] {
  const twice = 2 * weight.anchor;
  for (const { low, high, shape } of terms)
    list.push({ low: twice - high, high: twice - low, shape: imageOf(shape, weight) });
  return list;
}

/** The terms beyond a barrier, given those between the barriers and those beyond the other one. */
type Mirror = (inside: TermSum, opposite: TermSum) => TermSum;

/**
 * Beyond a barrier the value is a particular solution, less the image of the value's excess over that solution.
 * `particular` is, at the interval's end, any solution of the pricing equation with the barrier's boundary values.
 * `markets` is the interval in each lane.
 */
export function mirrorIn(
  barrier: ContinuousBarrier,
  side: 'lower' | 'upper',
  particular: TermSum,
  markets: readonly Interval[],
): Mirror {
  const x = logLevelAt(barrier, markets[0], markets[0].to);
  const exponents: number[] = [];
  for (const market of markets) exponents.push((-2 * driftFrom(barrier, market)) / market.volatility ** 2);
  const weight = new Exponential(-1, exponents, x);
  const fixed: Term[] = [];
  if (particular.length > 0) {
    const [beyond, within] = side === 'lower' ? [below(x), above(x)] : [above(x), below(x)];
    addWithin(fixed, particular, beyond);
    addImages(fixed, addWithin([], particular, within), new Exponential(1, exponents, x));
  }
  return (inside, opposite) => addImages(addImages(fixed.slice(), inside, weight), opposite, weight);
}

/** Each round of images extends the terms by the corridor's width on both sides. */
export function withImages(
  inside: TermSum,
  lower: Mirror | undefined,
  upper: Mirror | undefined,
  rounds: number,
): TermSum {
  let under: TermSum = [];
  let over: TermSum = [];
  for (let round = 0; round < rounds; round++) {
    const earlier = over;
    if (upper) over = upper(inside, under);
    if (lower) under = lower(inside, earlier);
  }
  return inside.concat(under, over);
}
