// How much of a trade is held, and in which currency. A price is for one unit of the underlying, in the currency that the spot is quoted in.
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

/** Rejects a fixed sum in another currency than the price, since its value moves with the spot. */
function checkPayout(terms: RowTerms, paysSum: boolean): void {
  const { pair }: PositionCells = terms.values('position');
  const currency = currencyOf(terms, 'payoutCurrency', ['amount', 'cash', 'rebate']);
  if (pair && currency && currency !== pair.quote && (paysSum || terms.values('barrier').rebate)) {
    const detail = `A fixed sum can only be paid in ${pair.quote}. For one in ${currency}, turn the pair round.`;
    terms.reject('payoutCurrency', detail);
  }
}

function unitsOf(terms: RowTerms, { strike }: RowPayoff, paysSum: boolean): number | undefined {
  const { quantity, notional, pair }: PositionCells = terms.values('position');
  if (quantity !== undefined || notional === undefined) return quantity;
  const currency = currencyOf(terms, 'notionalCurrency', ['notional']);
  if (!pair && !paysSum && (currency ?? terms.values('contract').initialLevel)) {
    const message = 'This is taken as a number of units of the underlying, and not as a sum of money.';
    terms.warn('notional-as-quantity', 'notional', message);
  }
  const unit = paysSum ? pair?.quote : pair?.base;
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
export function quantityOf(terms: RowTerms, payoff: RowPayoff): number | undefined {
  const { multiplier }: PositionCells = terms.values('position');
  const { sign } = terms.product;
  const paysSum = payoff.type === 'cash' || payoff.type === 'digital';
  checkPayout(terms, paysSum);
  const name = 'quantity' in terms.values('position') ? 'quantity' : 'notional';
  const held = unitsOf(terms, payoff, paysSum);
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
