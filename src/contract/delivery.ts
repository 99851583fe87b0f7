// When a contract's cash changes hands, and what that does to the rates that a method sees.
import { LIMITS } from '../input/limits.ts';
import { type Delivery, settlesAt } from '../market/curves/forwards.ts';
import { readSpotDate } from '../market/carry.ts';
import type { Wait } from '../market/interval.ts';
import type { TimeReader } from '../market/dates/reader.ts';
import type { Market } from '../market/schema.ts';
import { integral, sensitivityOf, type PiecewiseCurve } from '../market/curves/piecewise.ts';
import { SAME_DATE } from './dates.ts';
import type { ObservationTerms } from './observation-terms.ts';
import type { Contract } from './schema.ts';

export interface DeliveryTerms extends Delivery {
  /** When whatever is due at expiry is paid. */
  readonly paymentDate: number;
}

const [DELIVERY, PAYMENT] = ['/contract/deliveryDate', '/contract/paymentDate'];

function readLater(reader: TimeReader, time: Contract['paymentDate'], pointer: string, maturity: number) {
  if (time === undefined) return undefined;
  const years = reader.years(time, pointer, 'delivery');
  if (years < maturity - SAME_DATE * Math.abs(maturity)) reader.reject(pointer, 'This is before maturity.');
  if (years > maturity + LIMITS.years) reader.reject(pointer, `This is over ${LIMITS.years} years after maturity.`);
  return years;
}

export function readDelivery(reader: TimeReader, contract: Contract, market: Market, maturity: number): DeliveryTerms {
  const spotDate = readSpotDate(reader, market);
  const deliveryDate = readLater(reader, contract.deliveryDate, DELIVERY, maturity) ?? maturity + spotDate;
  const paymentDate = readLater(reader, contract.paymentDate, PAYMENT, maturity) ?? deliveryDate;
  if (deliveryDate < spotDate && maturity >= 0) reader.reject(DELIVERY, 'This is before market.spotDate.');
  const isLate = maturity >= 0 && maturity <= reader.tieWidth && deliveryDate > spotDate + reader.tieWidth;
  // A live trade comes to its last day with the dates that it was given on its first.
  if (isLate && !reader.start) {
    const detail = 'A contract that expires now is delivered on market.spotDate. For a later payment, use paymentDate.';
    reader.reject(DELIVERY, detail);
  }
  if (contract.paymentDate !== undefined && contract.exercise !== 'european') {
    reader.reject(PAYMENT, 'Only european exercise takes a paymentDate.');
  }
  if (market.rateModel) {
    const detail = 'With a rateModel everything settles on the day. Leave this out, or send a rate curve instead.';
    if (spotDate > 0) reader.decline('/market/spotDate', detail);
    if (deliveryDate > maturity + spotDate) reader.decline(DELIVERY, detail);
    if (paymentDate > deliveryDate) reader.decline(PAYMENT, detail);
  }
  return { spotDate, maturity, deliveryDate: isLate ? maturity + spotDate : deliveryDate, paymentDate };
}

/** When an observation pays. */
export const paymentDateOf = ({ time, paymentDate }: ObservationTerms, delivery: DeliveryTerms): number =>
  paymentDate ?? (time === delivery.maturity ? delivery.paymentDate : settlesAt(delivery, time));

/**
 * How much longer an observation's payment waits than one that is due at expiry. A method leaves that one's wait out,
 * and its answer is discounted for it as a whole.
 */
export function waitOf(observation: ObservationTerms, rate: PiecewiseCurve, delivery: DeliveryTerms): Wait | undefined {
  const [settles, paid] = [settlesAt(delivery, observation.time), paymentDateOf(observation, delivery)];
  const { deliveryDate, paymentDate } = delivery;
  if (paid === settles && paymentDate === deliveryDate) return undefined;
  const excess = (of?: typeof sensitivityOf) =>
    integral(rate, settles, paid, of) - integral(rate, deliveryDate, paymentDate, of);
  return { interest: excess(), duration: excess(sensitivityOf) };
}

/** The years of interest in each year of variance. */
export function accrualRatio({ spotDate, maturity, deliveryDate }: Delivery): number {
  const ratio = (deliveryDate - spotDate) / maturity;
  return maturity === 0 || Math.abs(ratio - 1) < 1e-9 ? 1 : ratio;
}

/** A curve of rates by the time at which a trade is made, from one by the time at which it settles. */
export function byTradeTime(curve: PiecewiseCurve, delivery: Delivery): PiecewiseCurve {
  const { spotDate } = delivery;
  const ratio = accrualRatio(delivery);
  if (spotDate === 0 && ratio === 1) return curve;
  return curve
    .filter(({ until }) => until > spotDate)
    .map((segment) => ({
      until: (segment.until - spotDate) / ratio,
      value: ratio * segment.value,
      sensitivity: ratio * sensitivityOf(segment),
      rateSensitivity: ratio * (segment.rateSensitivity ?? 0),
    }));
}
