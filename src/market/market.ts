// A market as the methods need it: forward curves in years from today. It knows no contract.
import { checkRates, isForwardCurve, readPillars, readRates, readVolatility, type Source } from './curves.ts';
import { carried, type Dividend, yieldFromForwards } from './forwards.ts';
import { BLACK_SCHOLES, type Model } from './model.ts';
import { readDated, type Reader } from './reader.ts';
import type { Market } from './schema.ts';
import { integral, type Stretches } from './stretches.ts';

/** All that sets discount factors and forward prices. Its rates run on the calendar, between settlement times. */
export interface Carry {
  readonly spot: number;
  /** When a spot trade made today settles. */
  readonly spotDate: number;
  readonly rate: Stretches;
  readonly dividendYield: Stretches;
  /** In rising order of time. */
  readonly dividends: readonly Dividend[];
}

export interface MarketTerms extends Carry {
  readonly volatility: Stretches;
  readonly model: Model;
}

/** When trades made up to a maturity settle: evenly from the spot date to the delivery date. */
export interface Delivery {
  readonly spotDate: number;
  readonly maturity: number;
  readonly deliveryDate: number;
}

export const settlesAt = ({ spotDate, maturity, deliveryDate }: Delivery, time: number): number =>
  time >= maturity ? deliveryDate + (time - maturity) : spotDate + ((deliveryDate - spotDate) * time) / maturity;

const settling = (dividends: readonly Dividend[], delivery: Delivery): Dividend[] =>
  dividends.filter(({ time }) => time > 0).map((each) => ({ ...each, time: settlesAt(delivery, each.time) }));

const spotLag = (spotDate: number): Delivery => ({ spotDate, maturity: 0, deliveryDate: spotDate });

/** The value on the spot date of 1 paid at `time`, under deterministic rates. */
export const discountFactor = ({ rate, spotDate }: Carry, time: number): number =>
  Math.exp(-integral(rate, spotDate, time));

/** The outright forward price for delivery at `time`. That of an expiry t is for delivery at t + spotDate. */
export function forwardPrice(
  { spot, spotDate, rate, dividendYield, dividends }: Carry,
  time: number,
  delivery = spotLag(spotDate),
): number {
  const accrued = (from: number, to: number) => integral(rate, from, to) - integral(dividendYield, from, to);
  return carried(spot, [spotDate, time], settling(dividends, delivery), accrued);
}

export function readSpotDate(reader: Reader, { spotDate }: Pick<Market, 'spotDate'>): number {
  if (spotDate === undefined) return 0;
  const years = reader.years(spotDate, '/market/spotDate');
  if (years < 0) reader.reject('/market/spotDate', 'A spot trade made today cannot settle before today.');
  return years;
}

function readDividends(reader: Reader, { dividends }: Pick<Market, 'dividends'>): Dividend[] {
  if (!dividends) return [];
  return dividends
    .map(({ time, amount, proportion }, index) => {
      const pointer = `/market/dividends/${index}`;
      if ((amount === undefined) === (proportion === undefined)) {
        reader.reject(
          amount === undefined ? `${pointer}/amount` : pointer,
          'Give exactly one of amount and proportion.',
        );
      }
      return { time: reader.years(time, `${pointer}/time`), amount: amount ?? 0, proportion: proportion ?? 0 };
    })
    .sort((a, b) => a.time - b.time);
}

/** `delivery` places the dividends among forward prices; by default every trade settles with the spot's lag. */
export function readCarry(
  reader: Reader,
  market: Omit<Market, 'volatility'>,
  delivery = spotLag(readSpotDate(reader, market)),
): Carry {
  const { spot, dividendYield: quoted } = market;
  const { spotDate, deliveryDate: horizon } = delivery;
  const rate = readRates({ reader, pointer: '/market/rate', horizon }, market.rate);
  const dividends = readDividends(reader, market);
  const source: Source = { reader, pointer: '/market/dividendYield', horizon };
  if (isForwardCurve(quoted) || quoted.type !== 'forwards') {
    return { spot, spotDate, rate, dividendYield: readRates(source, quoted), dividends };
  }
  const forwards = readPillars(source, quoted.points, 'time', { start: spotDate, known: spot });
  const start = { time: spotDate, value: spot };
  const dividendYield = yieldFromForwards(start, forwards, rate, settling(dividends, delivery));
  checkRates(source, dividendYield, forwards, 'Send outright prices, not forward points.');
  return { spot, spotDate, rate, dividendYield, dividends };
}

/** Quotes that take rates to be known would not be repriced under a random one. */
function checkShortRate(reader: Reader, { rate, volatility, dividendYield, dayCount }: Market): void {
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

export function readMarket(reader: Reader, market: Market, delivery?: Delivery): MarketTerms {
  if (market.rateModel) checkShortRate(reader, market);
  const horizon = delivery?.maturity ?? 0;
  const volatility = readVolatility({ reader, pointer: '/market/volatility', horizon }, market.volatility);
  const { spot, spotDate, rate, dividendYield, dividends } = readCarry(reader, market, delivery);
  const heston =
    !isForwardCurve(market.volatility) && market.volatility.type === 'heston' ? market.volatility : undefined;
  return {
    spot,
    spotDate,
    volatility,
    rate,
    dividendYield,
    dividends,
    model: market.rateModel ?? heston ?? BLACK_SCHOLES,
  };
}

/** Reads a market by itself, or throws a Refusal. */
export const marketTerms = (market: Market): MarketTerms =>
  readDated(market, undefined, (reader) => readMarket(reader, market));
