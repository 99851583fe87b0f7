// How much of a trade is held, and in which currency. A price is for one unit of the underlying, in the currency that the spot is quoted in.
import { COLUMNS } from '../columns.ts';
import { type RowTerms, times } from './row-terms.ts';

interface PositionCells extends Record<string, unknown> {
  readonly quantity?: number;
  readonly notional?: number;
  readonly multiplier?: number;
  /** EURUSD is the price of one EUR, the base, in USD. */
  readonly pair?: { readonly base: string; readonly quote: string };
}

interface RowPayoff {
  readonly type?: string;
  readonly strike?: number;
  readonly principal?: number;
}

/** A payout and a quantity that are both this large are likely to be one sum, written twice. */
const LARGE = 1000;

/** The currency of a column: by a column of its own, or in its heading. */
function currencyOf(terms: RowTerms, own: string, names: readonly string[]): string | undefined {
  const written = terms.values('position')[own] as string | undefined;
  return written?.toUpperCase() ?? names.map((name) => terms.headings.get(name)?.unit?.currency).find(Boolean);
}

/** A call on the quote currency is a put on the pair. */
export function turnOptionToBase(terms: RowTerms): void {
  const { pair }: PositionCells = terms.values('position');
  const { currency, option } = terms.product;
  if (!currency || currency === pair?.base) return;
  if (currency === pair?.quote) terms.product = { ...terms.product, option: option === 'call' ? 'put' : 'call' };
  else terms.reject('option', `An option on ${currency} needs a pair that has it, such as EURUSD, in a column pair.`);
}

const SUMS = COLUMNS.filter(({ kind }) => kind === 'payout');

/** The currencies that the row's payout and rebates are said to be in. */
function currenciesOfSums(terms: RowTerms): Set<string> {
  const written = terms.values('position').payoutCurrency as string | undefined;
  const filled = SUMS.filter(({ part, key }) => terms.values(part)[key]);
  const inHeadings = filled.flatMap(({ name }) => terms.headings.get(name)?.unit?.currency ?? []);
  return new Set(written ? [written.toUpperCase(), ...inHeadings] : inHeadings);
}

/** A fixed sum in a pair's first currency is so many units of the underlying. One in a third currency is rejected. */
export function paysInOf(terms: RowTerms, paysSum: boolean, hasRebate: boolean): 'underlying' | undefined {
  const { pair }: PositionCells = terms.values('position');
  const { paysIn } = terms.values('contract');
  const said = paysIn === 'underlying' ? paysIn : undefined;
  const isNote = terms.product.payoff === 'note';
  const currencies = [...currenciesOfSums(terms)];
  if (!pair || currencies.length === 0 || !(paysSum || hasRebate || isNote)) return said;
  const [currency] = currencies;
  const allowed = isNote ? [pair.quote] : [pair.quote, pair.base];
  if (currencies.length > 1)
    terms.reject('payoutCurrency', `The row's sums are in ${currencies.join(' and ')}. All must be in one.`);
  else if (!allowed.includes(currency))
    terms.reject('payoutCurrency', `A fixed sum can only be paid in ${allowed.join(' or ')}.`);
  else if (paysIn && (currency === pair.base) !== (paysIn === 'underlying'))
    terms.reject('paysIn', `This contradicts a payout in ${currency}.`);
  return currency === pair.base ? 'underlying' : undefined;
}

/** A note's notional is its principal in all, and its quantity a number of notes. */
function notesOf(terms: RowTerms, principal: number): number | undefined {
  const { quantity, notional, pair }: PositionCells = terms.values('position');
  const isStated = Boolean(terms.values('schedule').denomination);
  if (notional === undefined) {
    const message = `This is taken as a number of notes of ${principal} each. Give denomination, or a notional in its place.`;
    if (quantity !== undefined && !isStated) terms.warn('denomination-assumed', 'quantity', message);
    return quantity;
  }
  const currency = currencyOf(terms, 'notionalCurrency', ['notional']);
  if (pair && currency && currency !== pair.quote)
    terms.reject('notional', `This is in ${currency}, and must be in ${pair.quote}.`);
  if (quantity !== undefined && isStated && Math.abs(times(quantity, principal)) !== Math.abs(notional)) {
    terms.reject('notional', 'This is not the quantity times the denomination.');
  }
  return (quantity !== undefined && quantity < 0 ? -Math.abs(notional) : notional) / principal;
}

function unitsOf(
  terms: RowTerms,
  { type, strike, principal }: RowPayoff,
  paysSum: boolean,
  inBase: boolean,
): number | undefined {
  if (principal) return notesOf(terms, principal);
  const { quantity, notional, pair }: PositionCells = terms.values('position');
  if (quantity !== undefined || notional === undefined) return quantity;
  const currency = currencyOf(terms, 'notionalCurrency', ['notional']);
  if (type === 'accumulator')
    terms.warn('notional-as-quantity', 'notional', 'This is taken for each observation, and not for all together.');
  if (!pair && !paysSum && (currency ?? terms.values('contract').initialLevel)) {
    const message = 'This is taken as a number of units of the underlying, and not as a sum of money.';
    terms.warn('notional-as-quantity', 'notional', message);
  }
  const unit = paysSum && !inBase ? pair?.quote : pair?.base;
  if (unit && !currency && (terms.values('position').currency ?? unit) !== unit) {
    const message = `This is taken to be in ${unit}. If it is not, give notionalCurrency.`;
    terms.warn('notional-as-quantity', 'notional', message);
  }
  if (!pair || !currency || currency === unit) return notional;
  if (!paysSum && currency === pair.quote && strike) return notional / strike;
  terms.reject('notional', `This is in ${currency}, and must be in ${String(unit)}.`);
  return undefined;
}

/** Negative for a trade that is sold. A row that only says buy or sell holds one unit. */
export function quantityOf(terms: RowTerms, payoff: RowPayoff, paysInUnderlying: boolean): number | undefined {
  const { multiplier }: PositionCells = terms.values('position');
  const { sign } = terms.product;
  const paysSum = payoff.type === 'cash' || payoff.type === 'digital';
  const name = 'quantity' in terms.values('position') ? 'quantity' : 'notional';
  const held = unitsOf(terms, payoff, paysSum, paysInUnderlying);
  if (held === undefined && !paysSum && multiplier === undefined && terms.sized) return undefined;
  if ((held ?? sign ?? multiplier) === undefined) return undefined;
  const units = held ?? 1;
  if (sign === 'buy' && units < 0) terms.reject(name, 'This is negative, but the trade is a buy.');
  const { cash, amount = cash } = terms.values('contract');
  if (paysSum && Number(amount) >= LARGE && Math.abs(units) >= LARGE) {
    const message =
      'The price is for the whole payout, and the value is that times this. If they are one sum, empty one of them.';
    terms.warn('payout-times-quantity', name, message);
  }
  const signed = sign === 'sell' ? -Math.abs(units) : units;
  return multiplier === undefined ? signed : times(signed, multiplier);
}
