// One line that says how a row was read, in a desk's words. It is made from the request, so it tells what is priced.
import { tidy } from '../cells/numbers.ts';
import { isDate } from './observation-dates.ts';
import { payoutOf, paysSum } from './position.ts';
import { barriersOf, type CellTime, type RowBarrier, type RowContract, type RowTerms } from './row-terms.ts';

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

type Words = string | false | undefined;

function joined(parts: readonly Words[], separator: string): string {
  let text = '';
  for (const part of parts) if (part) text = text ? text + separator + part : part;
  return text;
}

const phrase = (...words: Words[]): string => joined(words, ' ');

function sizeText(size: number): string {
  if (size >= 1e6 && size % 1000 === 0) return `${size / 1e6}m`;
  const text = String(Number.isInteger(size) ? size : tidy(size, 9));
  return size < 1000 ? text : text.replace(/^\d+/, (whole) => whole.replace(/\B(?=(?:\d{3})+$)/g, ','));
}

/** A rate such as 1.1 is written 1.10. */
function levelText(level: number): string {
  const text = String(tidy(level, 10));
  return text.at(-2) === '.' ? `${text}0` : text;
}

function timeText(time: CellTime | undefined): string {
  if (!isDate(time)) return typeof time === 'number' ? `${tidy(time, 6)}Y` : String(time);
  const day = `${Number(time.slice(8, 10))} ${MONTHS[Number(time.slice(5, 7)) - 1]} ${time.slice(2, 4)}`;
  return phrase(day, time.length > 10 && time.slice(11).replace(/^(\d\d:\d\d):00/, '$1'));
}

function levelsText(barrier: RowBarrier, [down, up, both]: readonly string[]): string {
  const { type, periods = [] } = barrier;
  const watched = periods.filter((period) => 'lower' in period || 'upper' in period);
  const { lower, upper } = watched.at(0) ?? barrier;
  const name = lower !== undefined && upper !== undefined ? both : lower === undefined ? up : down;
  const levels = joined([lower !== undefined && levelText(lower), upper !== undefined && levelText(upper)], '/');
  if (watched.length === 0) return phrase(type === 'curved' && type, name, levels);
  const from = periods[periods.indexOf(watched[0]) - 1] as (typeof periods)[number] | undefined;
  const window = phrase(from && `from ${timeText(from.until)}`, `to ${timeText(watched.at(0)?.until)}`);
  const steps = watched.length > 1 ? `first of ${watched.length} steps` : window;
  return phrase(type === 'curved' && type, name, levels, steps);
}

function watchText({ monitoring }: RowBarrier, maturity: CellTime | undefined): string | undefined {
  if (!monitoring) return undefined;
  const { times, count = times?.length, every } = monitoring;
  if (times?.length === 1 && times[0] === maturity) return 'at expiry';
  return every ? `each ${every.replace('-', ' ')}` : `on ${String(count)} fixings`;
}

function barrierText(barrier: RowBarrier, contract: RowContract, sumText: (sum: number) => string): string {
  const isAtHit = contract.payoff?.amount === 0;
  const knock = barrier.knock ?? 'out';
  const touch = knock === 'in' || isAtHit ? 'one-touch' : 'no-touch';
  const names =
    contract.payoff?.type === 'cash'
      ? ['down', 'up', 'double'].map((side) => `${side} ${touch}`)
      : [`down-and-${knock}`, `up-and-${knock}`, `double knock-${knock}`];
  const { amount, lower, upper, paid } = barrier.rebate ?? {};
  const rebates = joined(
    [amount, lower, upper].map((sum) => (sum ? sumText(sum) : undefined)),
    '/',
  );
  return phrase(
    levelsText(barrier, names),
    watchText(barrier, contract.maturity),
    !isAtHit && rebates !== '' && `rebate ${rebates}`,
    paid && `paid ${paid.replace('-', ' ')}`,
    barrier.touched && '(hit)',
  );
}

/** As in "Buy EUR 5m call 1.10, up-and-out 1.18, 16 Jun 27". Payouts and rebates are those of the whole position. */
export function readAs(terms: RowTerms, contract: RowContract, quantity: number | undefined): string {
  const { payoff = {}, exercise = 'european', maturity, startDate, deliveryDate, paymentDate, observations } = contract;
  const { type = 'vanilla', option, strike, principal } = payoff;
  const { pair, underlying, currency } = terms;
  const units = Math.abs(quantity ?? 1);
  const sumText = (sum: number) =>
    phrase(contract.paysIn ? (pair?.base ?? 'units') : currency, sizeText(tidy(sum * units)));
  const isSum = paysSum(contract) || principal !== undefined;
  const size = isSum
    ? sumText(principal ?? payoutOf(contract))
    : phrase(pair?.base, quantity !== undefined && sizeText(tidy(units)));
  const opening = phrase(
    quantity !== undefined && (quantity < 0 ? 'Sell' : 'Buy'),
    size,
    pair ? isSum && `on ${pair.base}${pair.quote}` : underlying && phrase(isSum && 'on', underlying.slice(0, 40)),
    exercise !== 'european' && exercise[0].toUpperCase() + exercise.slice(1),
    type !== 'vanilla' && type !== 'cash' && type,
    option,
    strike !== undefined && levelText(strike),
  );
  const listed = Array.isArray(observations) ? (observations as object[]) : [];
  const countOf = (what: string, ...keys: string[]) => {
    const { length } = listed.filter((each) => keys.some((key) => key in each));
    return length > 0 && `${length} ${what}${length > 1 ? 's' : ''}`;
  };
  const parts = [
    opening,
    ...barriersOf(contract).map((barrier) => barrierText(barrier, contract, sumText)),
    countOf('coupon', 'coupon'),
    countOf('call date', 'callLevel', 'issuerCall'),
    phrase(startDate && `${timeText(startDate)} to`, timeText(maturity)),
    deliveryDate !== undefined && deliveryDate !== maturity && `delivery ${timeText(deliveryDate)}`,
    paymentDate !== undefined && `paid ${timeText(paymentDate)}`,
  ];
  return joined(parts, ', ');
}
