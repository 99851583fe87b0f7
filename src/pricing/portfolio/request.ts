// Checks all of a portfolio request that its positions share.
import { type PortfolioShifts, portfolioEnvelopeSchema, type Reporting } from '../../api/portfolio.ts';
import type { Greek } from '../../api/request.ts';
import { parse, pointerTo } from '../../input/parse.ts';
import { Refusal } from '../../input/refusal.ts';
import { marketTerms } from '../../market/market.ts';
import { type Market, marketSchema } from '../../market/schema.ts';
import { type BookOptions, checkRows, orRefusal, under } from '../work-items.ts';
import { type DatedMarket, readPreviousMarkets } from './previous.ts';
import { readReporting } from './reporting.ts';
import { checkBookShifts } from './scenarios.ts';

/** What is wanted of every position. */
export interface Risk {
  readonly greeks: readonly Greek[];
  readonly buckets: boolean | 'quotes';
  readonly scenarios?: PortfolioShifts;
  readonly pnl?: boolean;
  readonly reporting?: Reporting;
  /** In microseconds, for one position with its buckets, scenarios and profit. */
  readonly priceLimit?: number;
}

export interface NamedMarket {
  readonly name: string;
  readonly market: Market;
  readonly previous?: DatedMarket;
  /** Why no position can be priced on it, as when its quotes are an arbitrage. */
  readonly fault?: Refusal;
}

export interface Portfolio {
  readonly markets: ReadonlyMap<string, NamedMarket>;
  readonly positions: readonly unknown[];
  readonly risk: Risk;
}

export const scenarioCount = ({ scenarios }: Pick<Risk, 'scenarios'>): number =>
  scenarios ? scenarios.spotShifts.length * scenarios.volatilityShifts.length : 0;

export function readPortfolio(input: unknown, options: BookOptions): Portfolio {
  const {
    markets: written,
    previousMarkets,
    reporting,
    positions,
    greeks,
    buckets,
    scenarios,
  } = parse(portfolioEnvelopeSchema, input);
  checkRows(positions.length, options, '/positions');
  checkRows(Object.keys(written).length * scenarioCount({ scenarios }), options, '/scenarios');
  const markets = Object.entries(written).map(([name, each]): NamedMarket => {
    options.progress?.(0);
    const market = under(pointerTo(['markets', name]), () => parse(marketSchema, each));
    const terms = orRefusal(() => marketTerms(market));
    if (terms instanceof Refusal) return { name, market, fault: terms };
    if (scenarios) checkBookShifts(name, market, scenarios);
    return { name, market };
  });
  const needed = [...new Set<Greek>(buckets ? [...greeks, 'vega', 'rho'] : greeks)];
  const previous = previousMarkets && readPreviousMarkets(previousMarkets, markets);
  return {
    markets: new Map(markets.map((each) => [each.name, { ...each, previous: previous?.get(each.name) }])),
    positions,
    risk: {
      greeks: needed,
      buckets,
      scenarios,
      pnl: previous && true,
      reporting: reporting && readReporting(reporting, markets),
      priceLimit: options.priceLimit,
    },
  };
}
