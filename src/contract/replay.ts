// Replays a contract from its first day to yesterday: what it hit, what it paid, and what is left of it.
import { dateOfDay, dayOf } from '../market/dates/calendar.ts';
import type { TimeReader } from '../market/dates/reader.ts';
import { readHistory } from '../market/history.ts';
import type { Market } from '../market/schema.ts';
import type { BarrierTerms } from './barrier-terms.ts';
import type { DeliveryTerms } from './delivery.ts';
import type { ObservationTerms, ScheduleTerms } from './observation-terms.ts';
import { observedAt } from './payments.ts';
import { heldAtExpiry, linearPayoff, payoffAt, payoffSlopeAt, type PayoffTerms } from './payoff.ts';
import type { Contract } from './schema.ts';
import type { Holding } from './worth.ts';
import { endAlike, hitsOver, type PastHits } from './past-hits.ts';
import { PastDays } from './past-days.ts';

/** A payment that is fixed, and is made today or later. */
export interface Receivable extends Holding {
  readonly time: number;
}

export type Ending = { readonly date: string } & (
  | { readonly state: 'called'; readonly call: ObservationTerms }
  | { readonly state: 'expired'; readonly isUnderStrike: boolean }
);

export interface Past {
  readonly today: string;
  /** The dates of the hits that the history shows. */
  readonly hits: Readonly<Partial<Record<BarrierTerms['knock'], string>>>;
  /** Before today, in rising order. */
  readonly paid: readonly { readonly date: string; readonly amount: number }[];
  readonly receivables: readonly Receivable[];
  readonly ending: Ending | undefined;
  /** How many were replayed. */
  readonly days: number;
}

/** From its first day: the schedule holds the past observations too. */
interface WholeLife {
  readonly payoff: PayoffTerms;
  readonly maturity: number;
  readonly barriers: readonly BarrierTerms[];
  readonly schedule: ScheduleTerms;
  readonly delivery: DeliveryTerms;
}

interface Flow extends Holding {
  readonly day: number;
}

const isKnockedOut = ({ barriers }: PastHits): boolean =>
  barriers.some(({ knock, touched }) => touched && knock === 'out');

/** A barrier that is sent as touched stays so. The history may give its hit a date. */
function hitsOf({ barriers }: WholeLife, contract: Contract, newDays: () => PastDays, span: readonly [number, number]) {
  const days = newDays();
  const sent = ({ knock }: BarrierTerms) =>
    (contract.barriers ?? [contract.barrier]).find((each) => each?.knock === knock)?.touched;
  const needsHistory = (barrier: BarrierTerms) => (days.isEmpty ? sent(barrier) === undefined : !sent(barrier));
  const found = hitsOver(
    barriers.map((each) => ({ ...each, touched: false })),
    days,
    span,
    needsHistory,
  );
  const isUndated = (index: number) => barriers[index].touched && !found.barriers[index].touched;
  if (!barriers.some((_, index) => isUndated(index))) return { hits: found, days };
  const hits = { ...found, barriers: found.barriers.map((each, index) => (isUndated(index) ? barriers[index] : each)) };
  // Whatever else was missed, a contract that is knocked out is so.
  if (isKnockedOut(hits) && !hits.knockOut) return { hits, days: newDays() };
  if (
    !endAlike(
      hits,
      hitsOver(barriers, newDays(), span, () => false),
    )
  ) {
    days.warn('shows no hit of the knock-in that is touched, and its date matters. It is taken as the last day.');
  }
  return { hits, days };
}

/** What the observations up to the day `last` pay. One without a close pays what it would at any spot. */
function observe(
  { payoff, schedule }: WholeLife,
  days: PastDays,
  last: number,
  paidOn: (each: ObservationTerms) => number,
) {
  const flows: Flow[] = [];
  let unpaidCoupons = 0;
  for (const observation of schedule.observations) {
    const { time, coupon, couponLevel, callLevel } = observation;
    if (time >= 0 || days.dayAt(time) > last) break;
    const needsClose = payoff.type === 'accumulator' || couponLevel > 0 || callLevel < Infinity;
    const close = needsClose ? days.closeFor(days.dayAt(time)) : undefined;
    if (close === undefined && (coupon === undefined || couponLevel > 0)) continue;
    const spot = close ?? 0;
    const observed = observedAt(payoff, { memory: schedule.memory, unpaidCoupons }, observation, spot);
    flows.push({ day: paidOn(observation), cash: observed.pays.cash + observed.pays.shares * spot, shares: 0 });
    unpaidCoupons = observed.unpaidCoupons;
    if (observed.ends) return { flows, unpaidCoupons, call: observation };
  }
  return { flows, unpaidCoupons, call: undefined };
}

/** `closeOf` is asked only if the payment depends on the spot. */
function atExpiry(payoff: PayoffTerms, barriers: readonly BarrierTerms[], closeOf: () => number | undefined) {
  const out = barriers.find(({ knock, touched }) => touched && knock === 'out');
  if (out) {
    const { amount = 0, shares = 0 } = out.owed?.paid === 'at-expiry' ? out.owed : {};
    return { cash: amount, shares, isUnderStrike: false };
  }
  const waiting = barriers.find(({ knock, touched }) => !touched && knock === 'in');
  const { holdsOption, cash, shares = 0 } = heldAtExpiry(payoff, waiting?.rebate);
  if (!holdsOption || payoff.type === 'accumulator') return { cash, shares, isUnderStrike: false };
  const close = payoff.type === 'cash' ? 1 : closeOf();
  if (close === undefined) return { cash: 0, shares: 0, isUnderStrike: false };
  const item = linearPayoff(payoff);
  return payoff.inUnderlying
    ? { cash, shares: payoffSlopeAt(item, close), isUnderStrike: false }
    : { cash: cash + payoffAt(item, close), shares, isUnderStrike: payoff.type === 'note' && close < payoff.strike };
}

function paidAndOwed(flows: readonly Flow[], days: PastDays): Pick<Past, 'paid' | 'receivables'> {
  const byDay = new Map<number, number>();
  const receivables: Receivable[] = [];
  for (const { day, cash, shares } of flows) {
    if (cash === 0 && shares === 0) continue;
    if (day >= days.today) receivables.push({ time: days.timeOf(day), cash, shares });
    else byDay.set(day, (byDay.get(day) ?? 0) + cash + (shares && shares * (days.closeFor(day) ?? 0)));
  }
  const rising = [...byDay].filter(([, amount]) => amount !== 0).sort(([one], [other]) => one - other);
  return { paid: rising.map(([day, amount]) => ({ date: dateOfDay(day), amount })), receivables };
}

/** Undefined without a start date, or where the request is already refused. */
export function replay(reader: TimeReader, life: WholeLife, contract: Contract, market: Market) {
  const { today, start } = reader;
  if (!today || !start || reader.hasRejected) return undefined;
  const history = readHistory(reader, market.history);
  const newDays = () => new PastDays(reader, today, history, market.spotDate);
  const { payoff, maturity, schedule, delivery } = life;
  const calendar = newDays();
  const [first, expiry] = [dayOf(start), calendar.dayAt(maturity)];
  const isDelivered = (contract.paymentDate ?? contract.deliveryDate) !== undefined;
  const finalDay = isDelivered ? calendar.dayAt(delivery.paymentDate) : calendar.settlementOf(expiry);
  const paidOn = ({ time, paymentDate }: ObservationTerms) => {
    if (paymentDate !== undefined) return calendar.dayAt(paymentDate);
    return time === maturity ? finalDay : calendar.settlementOf(calendar.dayAt(time));
  };

  // Only a note is called, and its barrier changes no call. Only an accumulator's barrier stops its payments.
  const lastDay = Math.min(expiry, calendar.today - 1);
  const { call } = payoff.type === 'note' ? observe(life, calendar, lastDay, paidOn) : {};
  const last = call ? calendar.dayAt(call.time) : lastDay;
  const { hits, days } = hitsOf(life, contract, newDays, [first, last]);
  const { barriers, knockIn, knockOut } = hits;
  const { flows, unpaidCoupons } = observe(
    life,
    days,
    isKnockedOut(hits) ? (knockOut?.day ?? first) - 1 : last,
    paidOn,
  );
  if (knockOut?.rebate?.paid === 'at-hit') {
    const { amount, shares = 0 } = knockOut.rebate;
    flows.push({ day: knockOut.day, cash: amount + shares * knockOut.spot, shares: 0 });
  }
  let ending: Ending | undefined = call && { date: dateOfDay(last), state: 'called', call };
  if (!call && maturity < 0) {
    // A payment that is still to come must be in the price, if only roughly.
    const closeOf = () => days.closeFor(expiry) ?? (finalDay >= days.today ? market.spot : undefined);
    const { cash, shares, isUnderStrike } = atExpiry(payoff, barriers, closeOf);
    flows.push({ day: finalDay, cash, shares });
    ending = { date: dateOfDay(expiry), state: 'expired', isUnderStrike };
  }
  const past: Past = {
    today: dateOfDay(days.today),
    hits: { in: knockIn && dateOfDay(knockIn.day), out: knockOut && dateOfDay(knockOut.day) },
    ...paidAndOwed(flows, days),
    ending,
    days: Math.max(last - first + 1, 0),
  };
  days.warnOfGaps();
  const sent = contract.unpaidCoupons;
  if (sent !== undefined && !days.isEmpty && !ending && Math.abs(sent - unpaidCoupons) > 1e-9 * sent) {
    days.warn(`gives unpaid coupons of ${unpaidCoupons}, but contract.unpaidCoupons is ${sent}, which counts.`);
  }
  const observations = ending ? [] : schedule.observations.filter(({ time }) => time >= 0);
  return { past, barriers, schedule: { ...schedule, observations, unpaidCoupons: sent ?? unpaidCoupons } };
}
