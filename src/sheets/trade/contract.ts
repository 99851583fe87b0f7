// The contract of a row. Of the market it needs the spot, for percentages, and a way to compare two times.
import { Percentage } from '../cells/kinds.ts';
import { hasSchedule } from '../cells/product-words.ts';
import { barrierOf, type BarrierSource, type Context } from './barrier.ts';
import { barrierSources } from './barrier-sources.ts';
import { paysInOf } from './currency.ts';
import { LevelResolver } from './levels.ts';
import { hasCashNotional } from './position.ts';
import { given, type CellLevel, type RowTerms, type CellTime } from './row-terms.ts';
import { asScheduledBarrier, scheduleOf, type ScheduleTimes } from './schedule.ts';

export function maturityOf(terms: RowTerms): CellTime | undefined {
  const { maturity, tenor } = terms.values('contract');
  const time = (maturity ?? tenor) as CellTime | undefined;
  const { tradeDate } = terms.values('position');
  const { valuationDate } = terms.values('market');
  const isSeasoned =
    terms.startDate === undefined &&
    typeof tradeDate === 'string' &&
    typeof valuationDate === 'string' &&
    tradeDate.slice(0, 10) !== valuationDate.slice(0, 10);
  if (isSeasoned && typeof time === 'string' && /^(?:\d+[DWMY]|ON)$/.test(time)) {
    const message = `${time} is counted from the valuation date, and not from the trade date.`;
    terms.warn('tenor-from-today', maturity === undefined ? 'tenor' : 'maturity', message);
  }
  return time;
}

/** What a digital or a touch pays for one unit. A percentage is one of the notional, as is the price then. */
function payoutOf(terms: RowTerms): number | undefined {
  const { cash, amount } = terms.values('contract') as Partial<Record<string, CellLevel>>;
  const name = amount === undefined ? 'cash' : 'amount';
  if (cash && amount) terms.reject('cash', `${terms.headingOf('amount')} says this already.`);
  const payout = amount === 0 ? (cash ?? 0) : (amount ?? cash);
  const { quantity, notional } = terms.values('position');
  if (!(payout instanceof Percentage)) return payout;
  if ((quantity ?? notional) === undefined && payout.fraction !== 0)
    terms.reject(name, 'This is a percentage, and the row has no notional for it.');
  return payout.fraction;
}

/** A one-touch that pays at the hit is, in a request, a knock-out of nothing whose rebate is the payout. */
function asPaidAtHit(terms: RowTerms, source: BarrierSource, amount: number | undefined): BarrierSource {
  const { cells, nameOf } = source;
  if (cells.rebate) terms.reject(nameOf('rebate'), 'A one-touch that is paid at the hit cannot also pay a rebate.');
  const touched = cells.touched === undefined ? undefined : 'true';
  return { nameOf, knock: 'out', cells: given({ ...cells, rebate: amount, rebatePaid: 'at-hit', touched }) };
}

/** Gives a cash payoff, and its barriers as the request has them. */
function touchOf(
  terms: RowTerms,
  sources: readonly BarrierSource[],
  payout: number | undefined,
): { amount?: number; sources: readonly BarrierSource[] } {
  const { touch, paid: said } = terms.product;
  const { quantity, notional } = terms.values('position');
  const source = sources.length === 1 && sources[0].knock === 'in' ? sources[0] : undefined;
  // A touch with a notional and no payout pays its notional, and some books keep a one-touch's payout under Rebate.
  const rebate = touch && !payout && typeof source?.cells.rebate === 'number' ? source.cells.rebate : undefined;
  const amount = rebate ?? payout ?? (touch && (quantity ?? notional) !== undefined ? 1 : undefined);
  if (!source) return { amount, sources };
  const own = { ...source, cells: rebate ? given({ ...source.cells, rebate: undefined }) : source.cells };
  const paid = source.cells.rebatePaid ?? said;
  if (said && paid !== said)
    terms.reject(source.nameOf('rebatePaid'), "The trade's type says that it is paid at the hit.");
  if (touch && paid === undefined) {
    const message = 'This one-touch is taken to pay at expiry. Say at-hit or at-expiry here.';
    terms.warn('paid-at-expiry', 'rebatePaid', message);
  }
  if (paid === 'at-hit') return { amount: amount && 0, sources: [asPaidAtHit(terms, own, amount)] };
  const cells = own.cells.rebate ? own.cells : given({ ...own.cells, rebatePaid: undefined });
  return { amount, sources: [{ ...own, cells }] };
}

/** In FX, a touch is called American because its barrier is always watched. Nothing is exercised. */
const exerciseOf = ({ product: { touch, exercise } }: RowTerms) =>
  touch && exercise === 'american' ? undefined : exercise;

export function contractOf(
  terms: RowTerms,
  spot: number | undefined,
  times: Pick<Context, 'maturity' | 'isBeforeMaturity'> & ScheduleTimes,
) {
  const { exerciseTimes, exerciseFrom, deliveryDate, paymentDate, watched } = terms.values('contract');
  const { payoff: type = 'vanilla', option = type === 'accumulator' ? 'call' : undefined, touch, paid } = terms.product;
  const { strike = type === 'note' ? new Percentage(1) : undefined } = terms.values('contract');
  const levels = new LevelResolver(terms, spot);
  const payout = payoutOf(terms);
  if (payout && type !== 'cash' && type !== 'digital') {
    const name = terms.values('contract').amount ? 'amount' : 'cash';
    const advice = `If it is the notional, use the option map=${terms.headingOf(name)}:notional.`;
    terms.reject(name, `This does not apply to a trade that pays no fixed sum. ${advice}`);
  }
  const found = barrierSources(terms).map((each) =>
    hasSchedule(terms.product) ? asScheduledBarrier(terms, each) : each,
  );
  const { amount, sources } = type === 'cash' ? touchOf(terms, found, payout) : { amount: undefined, sources: found };
  const struckAt = type === 'cash' && strike === 0 ? undefined : levels.of(strike as CellLevel | undefined, 'strike');
  const schedule = scheduleOf(terms, levels, times);
  const payoff = given({
    type,
    option,
    strike: struckAt,
    cash: type === 'digital' ? payout : undefined,
    amount,
    ...schedule.payoff,
  });
  const barriers = sources.map((source) => {
    const barrier = barrierOf(source, { terms, levels, ...times });
    const saysWhen = source.cells.rebatePaid ?? paid;
    // A no-touch pays at expiry in any case.
    if (saysWhen && !barrier.rebate && !(touch && saysWhen === 'at-expiry'))
      terms.unused(source.nameOf('rebatePaid'), 'there is no rebate');
    return barrier;
  });
  if (!hasCashNotional(terms)) levels.noteUnused();
  if (barriers.length < 2 && (watched ?? 'always') !== 'always')
    terms.reject('watched', 'This needs both a knock-in and a knock-out.');
  return given({
    payoff,
    startDate: terms.startDate,
    maturity: times.maturity,
    exercise: exerciseOf(terms),
    exerciseTimes,
    exerciseFrom,
    deliveryDate,
    paymentDate,
    paysIn: paysInOf(
      terms,
      type === 'cash' || type === 'digital',
      barriers.some(({ rebate }) => rebate),
    ),
    ...schedule.fields,
    ...(barriers.length === 2
      ? { barriers: [barriers[0], given({ ...barriers[1], watched })] }
      : { barrier: barriers.at(0) }),
  });
}
