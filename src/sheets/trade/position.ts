// How much of a trade is held. A price is for one unit of the underlying, or for one payout.
import { Percentage } from '../cells/kinds.ts';
import { tidy } from '../cells/numbers.ts';
import { LARGE, notionalCurrency, notionalMarks } from './currency.ts';
import { type RowContract, type RowTerms, times } from './row-terms.ts';

interface PositionCells extends Record<string, unknown> {
  readonly quantity?: number;
  readonly notional?: number;
  readonly multiplier?: number;
}

export const paysSum = ({ payoff }: RowContract): boolean => payoff?.type === 'cash' || payoff?.type === 'digital';

/** What a digital or a touch pays. A one-touch that is paid at the hit has it as its rebate. */
export const payoutOf = ({ payoff, barrier }: RowContract): number =>
  (payoff?.cash ?? payoff?.amount ?? 1) || (barrier?.rebate?.amount ?? 0);

/** A quantity that has a currency is a notional. */
export function readSize(terms: RowTerms): void {
  const cells = terms.values('position');
  const marks = terms.marks.get('quantity');
  if (cells.quantity === undefined || !(marks || (terms.pair && terms.marks.has('notionalCurrency')))) return;
  if (cells.notional !== undefined) {
    if (marks) terms.reject('quantity', `This has a currency, and ${terms.headingOf('notional')} is the notional.`);
    return;
  }
  terms.takeAsNotional('quantity', cells.quantity as number);
  if (marks) terms.marks.set('notional', marks).delete('quantity');
  delete cells.quantity;
}

/** Whether the row's size is a sum of money that buys shares. */
export function hasCashNotional(terms: RowTerms): boolean {
  const { quantity, notional }: PositionCells = terms.values('position');
  return !terms.pair && quantity === undefined && notional !== undefined && notionalMarks(terms).length > 0;
}

/** A note's notional is its principal in all, and its quantity a number of notes. */
function notesOf(terms: RowTerms, principal: number): number | undefined {
  const { quantity, notional }: PositionCells = terms.values('position');
  const isStated = Boolean(terms.values('schedule').denomination);
  if (notional === undefined) {
    const message = `This is taken as a number of notes of ${principal} each. Give denomination, or a notional in its place.`;
    if (quantity !== undefined && !isStated) terms.warn('denomination-assumed', 'quantity', message);
    return quantity;
  }
  const currency = notionalCurrency(terms);
  if (currency && currency !== terms.pair?.quote)
    terms.reject('notional', `This is in ${currency}, and must be in ${String(terms.pair?.quote)}.`);
  if (quantity !== undefined && isStated && Math.abs(times(quantity, principal)) !== Math.abs(notional)) {
    terms.reject('notional', 'This is not the quantity times the denomination.');
  }
  return (quantity !== undefined && quantity < 0 ? -Math.abs(notional) : notional) / principal;
}

/** The shares that a sum of money bought when the trade was struck. */
function sharesOf(terms: RowTerms, notional: number, { payoff }: RowContract, spot: number | undefined) {
  const { initialLevel, strike } = terms.values('contract');
  const { multiplier = 1 }: PositionCells = terms.values('position');
  const level = (initialLevel as number | undefined) || (strike instanceof Percentage ? spot : undefined);
  const reject = (advice: string) => {
    terms.reject('notional', `This is a sum of money. ${advice}`);
  };
  if (payoff?.type === 'accumulator') reject('Give the shares of each observation as a quantity.');
  else if (multiplier !== 1) reject('With a multiplier, give the number of contracts as a quantity.');
  else if (!level) reject('Give the initialLevel at which it buys shares, or a quantity, or for an FX trade its pair.');
  return notional / (level ?? NaN);
}

/** A notional beside a payout that is a fraction of it, or a sum for each unit of it. */
function payoutsOf(terms: RowTerms, notional: number, contract: RowContract): number {
  const { pair } = terms;
  const currency = notionalCurrency(terms);
  const paidIn = contract.paysIn ? pair?.base : pair?.quote;
  if (terms.payoutInPips) return currency === pair?.quote ? notional / (contract.payoff?.strike ?? NaN) : notional;
  if (currency && currency !== paidIn)
    terms.reject('notional', `This is in ${currency}, and must be in ${String(paidIn)}, as the payout is.`);
  const { cash, amount = cash } = terms.values('contract');
  if (hasCashNotional(terms) && typeof amount === 'number' && amount > 1)
    terms.reject('notional', 'This is a sum of money, so give the payout as a percentage of it, or leave this empty.');
  return notional;
}

function fromNotional(terms: RowTerms, notional: number, contract: RowContract, spot: number | undefined): number {
  const { type, strike } = contract.payoff ?? {};
  if (paysSum(contract)) return payoutsOf(terms, notional, contract);
  if (hasCashNotional(terms)) return sharesOf(terms, notional, contract, spot);
  if (type === 'accumulator')
    terms.warn('notional-as-quantity', 'notional', 'This is taken for each observation, and not for all together.');
  if (!terms.pair && terms.values('contract').initialLevel) {
    const message = 'This has no currency, so it is taken as a number of units of the underlying, and not as money.';
    terms.warn('notional-as-quantity', 'notional', message);
  }
  return terms.pair && notionalCurrency(terms) === terms.pair.quote ? notional / (strike ?? NaN) : notional;
}

/** A notional that stands beside a quantity is the same size: in units, or in money at some level of the trade. */
function checkBothSizes(terms: RowTerms, quantity: number, contract: RowContract, spot: number | undefined): void {
  const { notional, multiplier = 1 }: PositionCells = terms.values('position');
  if (!notional) return;
  const worths = [1, spot, contract.payoff?.strike, terms.values('contract').initialLevel, payoutOf(contract)];
  const ratios = worths.flatMap((worth) => [1, multiplier].map((size) => notional / (quantity * size * Number(worth))));
  if (ratios.some((ratio) => Math.abs(Math.log2(Math.abs(ratio))) <= 1)) return;
  const advice = `Empty one of them, or use the option keep=${terms.headingOf('notional')}.`;
  terms.reject('notional', `This is not the size that a quantity of ${tidy(quantity)} has. ${advice}`);
}

/** Whether a payout is that of the whole trade, so that a size beside it must not multiply it. */
function isPaidOnce(terms: RowTerms, contract: RowContract, spot = 0): boolean {
  const { quantity, notional }: PositionCells = terms.values('position');
  const name = 'amount' in terms.values('contract') ? 'amount' : 'cash';
  const [payout, size, per] = [payoutOf(contract), Math.abs(quantity ?? notional ?? 0), terms.unitOf(name).per];
  if (per) return per === 'trade';
  if (payout < LARGE || size < LARGE) return false;
  // No unit of a currency pays more than it is worth.
  if (terms.pair && (contract.paysIn || payout > spot)) return true;
  const column = quantity === undefined ? 'notional' : 'quantity';
  if (quantity === undefined || size === payout)
    terms.reject(
      column,
      'This would multiply the payout. Empty it, or head the payout Total Payout or Payout per Unit.',
    );
  else terms.warn('payout-times-quantity', column, 'The price is for one payout, and the value is that times this.');
  return false;
}

function unitsOf(terms: RowTerms, contract: RowContract, spot: number | undefined): number | undefined {
  const { quantity, notional }: PositionCells = terms.values('position');
  if (contract.payoff?.principal) return notesOf(terms, contract.payoff.principal);
  if (paysSum(contract) && isPaidOnce(terms, contract, spot)) return Math.sign(quantity ?? notional ?? 1);
  if (quantity === undefined) return notional === undefined ? undefined : fromNotional(terms, notional, contract, spot);
  checkBothSizes(terms, quantity, contract, spot);
  return quantity;
}

/** Negative for a trade that is sold. A row that only says buy or sell holds one unit. */
export function quantityOf(terms: RowTerms, contract: RowContract, spot: number | undefined): number | undefined {
  const { multiplier }: PositionCells = terms.values('position');
  const { sign } = terms.product;
  const name = 'quantity' in terms.values('position') ? 'quantity' : 'notional';
  const held = unitsOf(terms, contract, spot);
  if (held === undefined && !paysSum(contract) && multiplier === undefined && terms.sized) return undefined;
  if ((held ?? sign ?? multiplier) === undefined) return undefined;
  const units = held ?? 1;
  if (sign === 'buy' && units < 0) terms.reject(name, 'This is negative, but the trade is a buy.');
  const signed = sign === 'sell' ? -Math.abs(units) : units;
  return multiplier === undefined ? signed : times(signed, multiplier);
}
