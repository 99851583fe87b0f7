// The currency of each amount of a row, and that of its value. A price is in the currency that the spot is quoted in.
import { currenciesOf, pairName } from '../cells/currencies.ts';
import { Percentage } from '../cells/kinds.ts';
import { column, COLUMNS } from '../columns.ts';
import type { RowTerms } from './row-terms.ts';

/** A currency's code or sign, and the column in which it was found. */
type Marked = readonly [name: string, mark: string];

/** A sum of this size is hardly for one unit. */
export const LARGE = 1000;

const SUMS = COLUMNS.filter(({ kind }) => kind === 'payout');

/** What amounts say of themselves, and what columns of currencies say. */
const marksOf = (terms: RowTerms, names: readonly string[]): Marked[] =>
  names.flatMap((name) => (terms.marks.get(name) ?? []).map((mark): Marked => [name, mark]));

/** Those of `codes` that every mark may stand for. The first mark that leaves none fails the row. */
function narrowed(terms: RowTerms, codes: readonly string[], marks: readonly Marked[], reason: string) {
  let [left, cause] = [codes, reason];
  for (const [name, mark] of marks) {
    const fitting = left.filter((code) => currenciesOf(mark).includes(code));
    if (fitting.length === 0) {
      terms.reject(name, `This is in ${mark}, but ${cause}.`);
      return [];
    }
    if (fitting.length < left.length) [left, cause] = [fitting, `${terms.headingOf(name)} says ${mark}`];
  }
  return left;
}

/** Which of the pair's two currencies some marks mean. */
function ofPair(terms: RowTerms, marks: readonly Marked[], what: string): string | undefined {
  const { pair } = terms;
  if (!pair || marks.length === 0) return undefined;
  const left = narrowed(terms, [pair.base, pair.quote], marks, `${what} in ${pair.quote} or ${pair.base}`);
  if (left.length < 2) return left.at(0);
  const settled = left.filter((code) => terms.marks.get('currency')?.includes(code));
  const [[name, mark]] = marks;
  if (settled.length === 0) terms.reject(name, `${mark} could be ${left.join(' or ')}. Write the code.`);
  return settled.at(0);
}

/** Sets the currency of the row's value. Without a pair, all that the row says of currencies must be of that one. */
export function settleCurrency(terms: RowTerms, ofMarket: string | undefined): void {
  const { pair, marks } = terms;
  if (marks.size === 0 && !(pair && ofMarket)) {
    terms.currency = ofMarket ?? pair?.quote;
    return;
  }
  const isLevel = (name: string) => {
    const { part, kind } = column(name);
    return part !== 'position' && kind !== 'payout';
  };
  if (pair) {
    narrowed(terms, [pair.quote], marksOf(terms, [...marks.keys()].filter(isLevel)), `the spot is in ${pair.quote}`);
    ofPair(terms, marksOf(terms, ['baseCurrency']), 'the pair is');
    ofPair(terms, marksOf(terms, ['quoteCurrency']), 'the pair is');
    if (ofMarket && !currenciesOf(ofMarket).includes(pair.quote))
      terms.reject('pair', `${pairName(pair)} is quoted in ${pair.quote}, but its market is in ${ofMarket}.`);
    terms.currency = ofMarket ?? pair.quote;
    return;
  }
  // A lone Base Ccy may be the one that the book is reported in.
  const all = marksOf(
    terms,
    [...marks.keys()].filter((name) => name !== 'baseCurrency' && name !== 'quoteCurrency'),
  );
  const [first] = ofMarket ? [['market', ofMarket] as const] : all;
  if (!ofMarket && all.length === 0) return;
  const source = ofMarket ? 'the market is in' : `${terms.headingOf(first[0])} says`;
  const left = narrowed(terms, currenciesOf(first[1]), all, `${source} ${first[1]}. For an FX trade, give its pair`);
  terms.currency = ofMarket ?? (left.length === 1 ? left[0] : all.find(([, mark]) => left.includes(mark))?.[1]);
}

/** The marks of the notional: its own, or else the row's currency. */
export function notionalMarks(terms: RowTerms): Marked[] {
  const own = marksOf(terms, ['notional', 'notionalCurrency']);
  return own.length > 0 ? own : marksOf(terms, ['currency']);
}

/** For a row on a pair. */
export const notionalCurrency = (terms: RowTerms): string | undefined =>
  ofPair(terms, notionalMarks(terms), 'a notional can only be');

/** The marks of a payout or a rebate that has none of its own. */
function impliedMarks(terms: RowTerms, sums: readonly unknown[], paysSum: boolean): Marked[] {
  const { notional, quantity } = terms.values('position');
  const { cash, amount = cash } = terms.values('contract');
  const isOfNotional = amount instanceof Percentage || (!amount && sums.every((sum) => Number(sum) < LARGE));
  if (paysSum && isOfNotional && notional !== undefined && quantity === undefined) return notionalMarks(terms);
  const isWhole = sums.some((sum) => Number(sum) >= LARGE) || (paysSum && (notional ?? quantity) === undefined);
  if (!isWhole) return [];
  if (paysSum && !terms.marks.has('currency') && terms.marks.has('notionalCurrency')) {
    if (notionalCurrency(terms) === terms.pair?.base)
      terms.reject('payoutCurrency', "The notional is in the pair's first currency. Say which one the payout is in.");
  }
  return marksOf(terms, ['currency']);
}

/** A fixed sum in a pair's first currency is so many units of the underlying. One in a third currency is rejected. */
export function paysInOf(terms: RowTerms, paysSum: boolean, hasRebate: boolean): 'underlying' | undefined {
  const { pair } = terms;
  const { paysIn } = terms.values('contract');
  const said = paysIn === 'underlying' ? paysIn : undefined;
  const isNote = terms.product.payoff === 'note';
  if (!pair || !(paysSum || hasRebate || isNote)) return said;
  const filled = SUMS.filter(({ part, key }) => terms.values(part)[key]);
  const own = marksOf(terms, ['payoutCurrency', ...filled.map(({ name }) => name)]);
  const sums = filled.map(({ part, key }) => terms.values(part)[key]);
  const marks = own.length > 0 || paysIn ? own : impliedMarks(terms, sums, paysSum);
  const currency = ofPair(terms, marks, 'a fixed sum can only be paid');
  if (currency === undefined) return said;
  if (isNote && currency !== pair.quote) terms.reject(marks[0][0], `A fixed sum can only be paid in ${pair.quote}.`);
  else if (paysIn && (currency === pair.base) !== (paysIn === 'underlying'))
    terms.reject('paysIn', `This contradicts a payout in ${currency}.`);
  return currency === pair.base ? 'underlying' : undefined;
}
