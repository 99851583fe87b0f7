// Reads the rates, yields and dividends of a market, which give its discount factors and forward prices.
import { placedByMarket, type QuotedForwards, yieldForContract } from './curves/dividends-in-forwards.ts';
import { carried, type Carry, type Delivery, type Dividend, SAME_TIME, settlesAt } from './curves/forwards.ts';
import { integral } from './curves/piecewise.ts';
import { checkRates, isForwardCurve, readPillars, readRates, type Source } from './curves/quotes.ts';
import { dayOf, onDay } from './dates/calendar.ts';
import { yearsBetween } from './dates/day-count.ts';
import { readDated, type TimeReader } from './dates/reader.ts';
import { spotDayOn } from './dates/spot-day.ts';
import type { Market } from './schema.ts';
import { DIFFERENT_FUTURES } from './smile/outliers.ts';

type WrittenCarry = Omit<Market, 'volatility'>;

/** A forward for the day on which a dividend settles is without it, however the two times are rounded. */
const settling = (dividends: readonly Dividend[], delivery: Delivery): Dividend[] =>
  dividends
    .filter(({ time }) => time > 0)
    .map((each) => ({ ...each, time: settlesAt(delivery, each.time) * (1 - SAME_TIME) }));

export const spotLag = (spotDate: number): Delivery => ({ spotDate, maturity: 0, deliveryDate: spotDate });

/** The value on the spot date of 1 paid at `time`, under deterministic rates. */
export const discountFactor = ({ rate, spotDate }: Carry, time: number): number =>
  Math.exp(-integral(rate, spotDate, time));

/** The outright forward price for delivery at `time`. That of an expiry t is for delivery at t + spotDate. */
export function forwardPrice(
  { spot, spotDate, rate, dividendYield, dividends }: Carry,
  time: number,
  settled: readonly Dividend[] = settling(dividends, spotLag(spotDate)),
): number {
  const accrued = (from: number, to: number) => integral(rate, from, to) - integral(dividendYield, from, to);
  return carried(spot, [spotDate, time], settled, accrued);
}

export function readSpotDate(reader: TimeReader, { spotDate }: Pick<Market, 'spotDate'>): number {
  if (spotDate === undefined) return 0;
  const years = reader.years(spotDate, '/market/spotDate', 'spot-date');
  if (years < 0) reader.reject('/market/spotDate', 'A spot trade made today cannot settle before today.');
  return years;
}

function readDividends(reader: TimeReader, { dividends }: Pick<Market, 'dividends'>): Dividend[] {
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

/** By the time of each dated dividend, when a spot trade made on its day settles. */
function settlementsByCalendar(reader: TimeReader, { spotDate, dividends = [] }: WrittenCarry): Map<number, number> {
  const { today, dayCount, tieWidth } = reader;
  const settlements = new Map<number, number>();
  if (!today || typeof spotDate !== 'string') return settlements;
  for (const { time } of dividends) {
    const moment = typeof time === 'string' ? reader.moment(time) : undefined;
    if (!moment) continue;
    const years = yearsBetween(today, onDay(today, spotDayOn(dayOf(moment), spotDate, today, reader)), dayCount);
    settlements.set(reader.yearsTo(moment), years * (1 - SAME_TIME) - tieWidth);
  }
  return settlements;
}

/** The dividends to come, at the times at which the market's forward prices lose them. */
function settledInMarket(reader: TimeReader, market: WrittenCarry, quoted: QuotedForwards, all: readonly Dividend[]) {
  const settlements = settlementsByCalendar(reader, market);
  const byCalendar = all.filter(({ time }) => time > 0).map(({ time }) => settlements.get(time));
  return placedByMarket(quoted, settling(all, spotLag(quoted.start.time)), byCalendar);
}

/** A quote under this fraction of the spot is no outright price. */
const MIN_OUTRIGHT = 0.25;

/** With quoted forward prices, also the dividends as they settle among them. */
function readSettledCarry(
  reader: TimeReader,
  market: WrittenCarry,
  delivery: Delivery,
): [Carry, settled?: readonly Dividend[]] {
  const { spot, dividendYield: written } = market;
  const { spotDate, maturity, deliveryDate: horizon } = delivery;
  const rate = readRates({ reader, pointer: '/market/rate', kind: 'delivery', horizon }, market.rate);
  const dividends = readDividends(reader, market);
  const source: Source = { reader, pointer: '/market/dividendYield', kind: 'delivery', horizon };
  if (isForwardCurve(written) || written.type !== 'forwards') {
    return [{ spot, spotDate, rate, dividendYield: readRates(source, written), dividends }];
  }
  const forwards = readPillars(source, written.points, 'time', { start: spotDate, known: spot });
  const quoted = { start: { time: spotDate, value: spot }, forwards, rate };
  const inMarket = settledInMarket(reader, market, quoted, dividends);
  const delivered = forwards.find(({ time }) => Math.abs(time - horizon) <= SAME_TIME * time);
  const own = maturity > 0 ? settling(dividends, delivery) : inMarket;
  const { curve: dividendYield, contradicted } = yieldForContract(quoted, inMarket, own, delivered);
  checkRates(source, dividendYield, forwards, (at) =>
    at > 0 && forwards[at].value > MIN_OUTRIGHT * spot
      ? DIFFERENT_FUTURES
      : 'Send outright prices, not forward points.',
  );
  if (contradicted) {
    const predicate =
      "is for the contract's delivery, but seems to be on the other side of a dividend than its maturity is. " +
      'The yield makes up the difference. Check the dates of both, and contract.deliveryDate.';
    reader.warn('forward-across-dividend', `${source.pointer}/points/${contradicted.index}`, predicate);
  }
  return [{ spot, spotDate, rate, dividendYield, dividends }, inMarket];
}

/** `delivery` says when the dividends settle; by default every trade does with the spot's lag. */
export const readCarry = (
  reader: TimeReader,
  market: WrittenCarry,
  delivery = spotLag(readSpotDate(reader, market)),
): Carry => readSettledCarry(reader, market, delivery)[0];

/** The forward price from any spot, at the market's own yield. It is the same for every contract. */
export function forwardsAtSameYield(market: WrittenCarry): (spot: number, time: number) => number {
  const [carry, settled] = readDated(market, undefined, (reader) =>
    readSettledCarry(reader, market, spotLag(readSpotDate(reader, market))),
  );
  return (spot, time) => forwardPrice({ ...carry, spot }, time, settled);
}
