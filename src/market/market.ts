// A market as the methods need it: forward curves in years from today. It knows no contract.
import { readCarry, readSpotDate, spotLag } from './carry.ts';
import { isForwardCurve } from './curves/quotes.ts';
import type { Carry, Delivery } from './curves/forwards.ts';
import { readHistory } from './history.ts';
import { modelOn } from './models/stochastic-local.ts';
import { BLACK_SCHOLES, readModel, type SpotDynamics } from './models/model.ts';
import { DAY_WEIGHTS } from './dates/day-weights.ts';
import { readDated, type TimeReader } from './dates/reader.ts';
import type { Market } from './schema.ts';
import { isSurface, readSlices } from './smile/quotes.ts';
import type { WrittenSurface } from './smile/schema.ts';
import { atTheMoneyVolatility, type SurfaceTerms, surfaceWith } from './smile/terms.ts';
import { integral } from './curves/piecewise.ts';
import { isStillUntil, surfaceClock, withDayWeights } from './weighted-dynamics.ts';

export interface MarketTerms extends Carry, SpotDynamics {}

/** Quotes that take rates to be known would not be repriced under a random one. */
function checkShortRate(reader: TimeReader, { rate, volatility, dividendYield, dayCount }: Market): void {
  if (typeof rate !== 'number') {
    reader.reject('/market/rate', "With a rateModel, rate is today's short rate: one number, not a curve.");
  } else if (rate < 0) {
    reader.reject('/market/rate', 'A CIR short rate cannot be negative.');
  }
  if (!isForwardCurve(volatility)) {
    const detail =
      volatility.type === 'heston'
        ? 'A random variance and a rateModel cannot be combined. Leave one out.'
        : "With a rateModel, implied volatilities hold the rate's variance too. Send the spot's own volatility.";
    reader.decline('/market/volatility', detail);
  }
  if (isForwardCurve(dividendYield) || dividendYield.type === 'discount') return;
  const zero = dividendYield.type === 'zero' ? dividendYield : undefined;
  if (zero?.compounding !== 'continuous' || (zero.dayCount ?? dayCount) !== dayCount) {
    const detail =
      "With a rateModel, send discount factors, or yields compounded continuously in the market's dayCount.";
    reader.decline('/market/dividendYield', detail);
  }
}

/** A surface in a scenario. No request can say these things. */
export type MovedSurface = WrittenSurface & {
  /** Is added to the implied volatility at every expiry and strike. */
  readonly shift?: number;
  /** The market that its quotes were given in. They are judged there, and a sticky model stays calibrated to it. */
  readonly quotedAt?: Omit<Market, 'volatility'>;
};

function readDynamics(reader: TimeReader, market: Market, carry: Carry, delivery: Delivery): SpotDynamics {
  const [{ volatility, rateModel, dayWeights }, { maturity }] = [market, delivery];
  if (!isSurface(volatility)) {
    const read = readModel(reader, volatility, rateModel, maturity);
    return dayWeights ? { ...read, volatility: withDayWeights(reader, market, read.volatility, maturity) } : read;
  }
  const slices = readSlices(reader, volatility);
  const { sticky, shift = 0, quotedAt }: MovedSurface = volatility;
  const quotedCarry = quotedAt ? readCarry(reader, quotedAt, delivery) : carry;
  const clock = dayWeights && surfaceClock(reader, dayWeights, slices, maturity);
  const quoted = surfaceWith({
    slices,
    shifts: slices.map(() => 0),
    sticky,
    clock,
    carry: quotedCarry,
    delivery,
    held: false,
  });
  const surface: SurfaceTerms = quotedAt
    ? surfaceWith(quoted, {
        accepted: quoted,
        shifts: slices.map(() => shift),
        carry: sticky === 'model' ? quotedCarry : carry,
        held: sticky === 'model' && (quotedAt.spot !== market.spot || quotedAt.rate !== market.rate),
      })
    : quoted;
  const model = modelOn(reader, surface, volatility.stochastic);
  // Until variance accrues there is no smile.
  const isStill = isStillUntil(reader, surface.clock, maturity);
  return { volatility: atTheMoneyVolatility(surface), model: isStill ? BLACK_SCHOLES : model };
}

export function readMarket(
  reader: TimeReader,
  market: Market,
  delivery = spotLag(readSpotDate(reader, market)),
): MarketTerms {
  if (market.rateModel) checkShortRate(reader, market);
  readHistory(reader, market.history);
  const carry = readCarry(reader, market, delivery);
  const { volatility, model } = readDynamics(reader, market, carry, delivery);
  if (market.dayWeights && delivery.maturity > 0 && integral(volatility, 0, delivery.maturity) === 0) {
    reader.warn('no-variance', DAY_WEIGHTS, 'gives every day until maturity a weight of 0, so the spot only drifts.');
  }
  const { spot, spotDate, rate, dividendYield, dividends } = carry;
  return { spot, spotDate, volatility, rate, dividendYield, dividends, model };
}

/** Reads a market by itself, or throws a Refusal. */
export const marketTerms = (market: Market): MarketTerms =>
  readDated(market, undefined, (reader) => readMarket(reader, market));
