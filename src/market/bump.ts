// The one way to move a market: for a Greek, a bucket or a scenario.
import { bumpedIntervals, type Interval, type Shift } from './interval.ts';
import type { Model } from './models/model.ts';

export type BumpParameter = 'spot' | 'volatility' | 'rate' | 'dividendYield';

/** A market on a contract's dates. */
export interface DatedMarket {
  readonly intervals: readonly Interval[];
  readonly model: Model;
}

/** The one quote that a bump moves, where it is not parallel. */
export interface BumpedQuote {
  /** A JSON pointer within the market: to a number, a point of a curve, or a slice of a surface. */
  readonly pointer: string;
  readonly size: number;
  /** The market as read anew with it moved, on the same dates. A slice needs none, since the surface can move that. */
  readonly result?: DatedMarket;
}

export class MarketBump implements Shift {
  readonly spot: number;
  readonly volatility: number;
  readonly rate: number;
  readonly dividendYield: number;
  readonly quote: BumpedQuote | undefined;

  constructor({
    spot = 0,
    volatility = 0,
    rate = 0,
    dividendYield = 0,
    quote,
  }: Partial<Shift & { quote: BumpedQuote }>) {
    this.spot = spot;
    this.volatility = volatility;
    this.rate = rate;
    this.dividendYield = dividendYield;
    this.quote = quote;
  }

  // Written out, since a computed key takes longer than a closed form does.
  plus(parameter: BumpParameter, size: number): MarketBump {
    return new MarketBump({
      spot: this.spot + (parameter === 'spot' ? size : 0),
      volatility: this.volatility + (parameter === 'volatility' ? size : 0),
      rate: this.rate + (parameter === 'rate' ? size : 0),
      dividendYield: this.dividendYield + (parameter === 'dividendYield' ? size : 0),
      quote: this.quote,
    });
  }

  equals(other: MarketBump): boolean {
    const parallel = this.volatility === other.volatility && this.rate === other.rate && this.spot === other.spot;
    const quoted = this.quote?.pointer === other.quote?.pointer && this.quote?.size === other.quote?.size;
    return parallel && quoted && this.dividendYield === other.dividendYield;
  }
}

export const NO_BUMP = new MarketBump({});

/** Values by bump, where equal bumps are one. A price has few enough for a list. */
export class BumpMap<Value> {
  private readonly entries: { bump: MarketBump; value: Value }[] = [];

  get(bump: MarketBump): Value | undefined {
    return this.entries.find((entry) => entry.bump.equals(bump))?.value;
  }

  /** The value, which is made if it is not there yet. */
  ensure(bump: MarketBump, make: () => Value): Value {
    let value = this.get(bump);
    if (value === undefined) this.entries.push({ bump, value: (value = make()) });
    return value;
  }
}

/** A timeline, or the market in one, under a bump. Its dates stay the same. */
export function bumped<Dated extends DatedMarket>(
  dated: Dated,
  bump: MarketBump,
): Omit<Dated, 'intervals'> & Pick<DatedMarket, 'intervals'> {
  if (bump === NO_BUMP) return dated;
  const { intervals, model } = bump.quote?.result ?? dated;
  return { ...dated, intervals: bumpedIntervals(intervals, bump), model: model.bumped(bump) };
}
