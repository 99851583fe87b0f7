// Continues values past continuous barriers, so that a free convolution of them meets the barriers' edges.
import type { ContinuousBarrier } from '../../../../contract/states.ts';
import { logLevelAt } from '../../../../contract/timeline.ts';
import { driftOf, type Interval } from '../../../../market/interval.ts';
import { Exponential, Image, type Shape } from './shapes.ts';
import { above, addWithin, below, type Term, type Terms } from './terms.ts';

/** Of log spot away from a line, a year. */
export const driftFrom = ({ slope }: ContinuousBarrier, market: Interval): number => driftOf(market) - slope;

/** Negative where a negative rate leaves the pricing equation no real exponential. */
const discriminantOf = (line: ContinuousBarrier, market: Interval): number =>
  driftFrom(line, market) ** 2 + 2 * market.rate * market.volatility ** 2;

/** The mean of the equation's two exponentials, which is real even where they are not. */
function steadyWave(amount: number, line: ContinuousBarrier, place: number, markets: readonly Interval[]): Shape {
  const sample: Shape['sample'] = (grid, depth, first, last, to) => {
    markets.forEach((market, lane) => {
      const discriminant = discriminantOf(line, market);
      const wave = discriminant < 0 ? Math.cos : Math.cosh;
      for (let node = first; node <= last; node++) {
        const distance = (grid.placeOf(depth, node) - place) / market.volatility ** 2;
        grid.doubles[to + (node - first) * grid.lanes + lane] =
          amount * Math.exp(-driftFrom(line, market) * distance) * wave(Math.sqrt(Math.abs(discriminant)) * distance);
      }
    });
  };
  return { features: [], block: undefined, sample };
}

/** A solution of the pricing equation that depends only on the distance from a line, and is `amount` on it. */
export function steadyValue(amount: number, line: ContinuousBarrier, markets: readonly Interval[]): Shape {
  const place = logLevelAt(line, markets[0], markets[0].to);
  if (markets.some((market) => discriminantOf(line, market) < 0)) return steadyWave(amount, line, place, markets);
  // The flatter of the two exponentials.
  const side = driftFrom(line, markets[0]) < 0 ? -1 : 1;
  const exponents = markets.map(
    (market) => (side * Math.sqrt(discriminantOf(line, market)) - driftFrom(line, market)) / market.volatility ** 2,
  );
  return new Exponential(amount, exponents, place);
}

function addImages(list: Term[], terms: Terms, weight: Exponential): void {
  const twice = 2 * weight.anchor;
  for (const { low, high, shape } of terms)
    list.push({ low: twice - high, high: twice - low, shape: new Image(shape, weight) });
}

/** Beyond a line lies its edge, less the image of what the values exceed that edge by. */
export class Mirror {
  /** The edge's part, which is the same for any values. */
  private readonly fixed: Term[] = [];
  private readonly weight: Exponential;

  /**
   * `edge` is, at the interval's end, any solution of the pricing equation that has the right values along the line.
   * `markets` is the interval in each lane.
   */
  constructor(line: ContinuousBarrier, side: 'lower' | 'upper', edge: Terms, markets: readonly Interval[]) {
    const place = logLevelAt(line, markets[0], markets[0].to);
    const exponents: number[] = [];
    for (const market of markets) exponents.push((-2 * driftFrom(line, market)) / market.volatility ** 2);
    this.weight = new Exponential(-1, exponents, place);
    if (edge.length === 0) return;
    addWithin(this.fixed, edge, side === 'lower' ? below(place) : above(place));
    const alive = addWithin([], edge, side === 'lower' ? above(place) : below(place));
    addImages(this.fixed, alive, new Exponential(1, exponents, place));
  }

  /** Given the terms between the lines, and those beyond the other line. */
  beyond(inside: Terms, opposite: Terms): Terms {
    const terms = this.fixed.slice();
    addImages(terms, inside, this.weight);
    addImages(terms, opposite, this.weight);
    return terms;
  }
}

/** Each round of images extends the terms by the corridor's width on both sides. */
export function withImages(inside: Terms, lower: Mirror | undefined, upper: Mirror | undefined, rounds: number): Terms {
  let under: Terms = [];
  let over: Terms = [];
  for (let round = 0; round < rounds; round++) {
    const earlier = over;
    if (upper) over = upper.beyond(inside, under);
    if (lower) under = lower.beyond(inside, earlier);
  }
  return inside.concat(under, over);
}
