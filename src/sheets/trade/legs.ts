// An FX option as its two amounts: those of its call and its put, or of its first and second currency.
import { currenciesOf } from '../cells/currencies.ts';
import { tidy } from '../cells/numbers.ts';
import type { RowTerms } from './row-terms.ts';

const LEGS = ['call', 'put', 'base', 'quote'] as const;
const LEG_COLUMNS = ['callCurrency', 'putCurrency', ...LEGS.map((leg) => `${leg}Amount`)];
const OTHER = { call: 'put', put: 'call', base: 'quote', quote: 'base' } as const;
/** Amounts are rounded, as to 5.53m. */
const ROUNDING = 2e-3;

export interface LegAmount {
  readonly name: string;
  readonly amount: number;
  readonly inBase: boolean;
}

/** Whether a leg is in the pair's first currency, by its own cells or else by those of the other leg. */
function isInBase(terms: RowTerms, leg: (typeof LEGS)[number], base: string, quote: string): boolean | undefined {
  const said = [leg, OTHER[leg]].flatMap((each) =>
    [`${each}Currency`, `${each}Amount`].flatMap((name) =>
      (terms.marks.get(name) ?? []).flatMap((mark) => {
        const [first, second] = [base, quote].map((code) => currenciesOf(mark).includes(code));
        if (!first && !second && each === leg)
          terms.reject(name, `This is in ${mark}, but the pair is ${base}${quote}.`);
        return first === second ? [] : [first === (each === leg)];
      }),
    ),
  );
  if (said.some((each) => each !== said[0]))
    terms.reject(`${leg}Currency`, "The legs' currencies contradict each other.");
  const { option } = terms.product;
  return said.at(0) ?? (leg === 'base' || leg === 'quote' ? leg === 'base' : option && option === leg);
}

/** A call on the quote currency is a put on the pair. */
export function turnOptionToBase(terms: RowTerms): void {
  const { pair } = terms;
  const { currency, option } = terms.product;
  if (!currency || currency === pair?.base) return;
  if (currency === pair?.quote) terms.product = { ...terms.product, option: option === 'call' ? 'put' : 'call' };
  else terms.reject('option', `An option on ${currency} needs a pair that has it, such as EURUSD, in a column pair.`);
}

function readOption(terms: RowTerms, name: string, isCall: boolean): void {
  const { option, payoff } = terms.product;
  const meant = isCall ? 'call' : 'put';
  if (payoff === 'cash') return;
  if ((option ?? meant) === meant) terms.product = { ...terms.product, option: meant };
  else terms.reject(name, `This makes it a ${meant} on the pair, but another cell says ${String(option)}.`);
}

/** Gives the row the option and the notional that its legs show, and returns them for `checkLegs`. */
export function readLegs(terms: RowTerms): LegAmount[] {
  const { pair } = terms;
  const cells = terms.values('position');
  const legs: LegAmount[] = [];
  if (!LEG_COLUMNS.some((name) => name in cells)) return legs;
  for (const leg of LEGS) {
    const [name, amount] = [`${leg}Amount`, cells[`${leg}Amount`] as number | undefined];
    const isSide = leg === 'call' || leg === 'put';
    if (!amount && !(isSide && terms.marks.has(`${leg}Currency`))) continue;
    const inBase = pair && isInBase(terms, leg, pair.base, pair.quote);
    const shown = amount ? name : `${leg}Currency`;
    if (inBase === undefined) terms.reject(shown, 'This needs a currency pair, and the currency of each leg.');
    else if (isSide) readOption(terms, shown, inBase === (leg === 'call'));
    if (amount) legs.push({ name, amount, inBase: inBase === true });
  }
  const chosen = legs.find(({ inBase }) => inBase) ?? legs.at(0);
  if (!pair || !chosen || cells.notional !== undefined) return legs;
  // Legs of opposite signs are signed as cash flows, which says nothing of who holds the option.
  const areFlows = legs.some(({ amount }) => amount * chosen.amount < 0);
  if (areFlows && !terms.product.sign) terms.reject(chosen.name, 'The amounts differ in sign. Say buy or sell.');
  const { cash, amount = cash } = terms.values('contract');
  if (legs.length > 1 && !amount && (terms.product.payoff === 'digital' || terms.product.payoff === 'cash'))
    terms.reject('amount', 'Either leg could be what this pays. Give the payout.');
  terms.takeAsNotional(chosen.name, areFlows ? Math.abs(chosen.amount) : chosen.amount);
  terms.marks.set('notional', [chosen.inBase ? pair.base : pair.quote]).delete('notionalCurrency');
  return legs;
}

/** Every leg must be the same number of units, at the strike. */
export function checkLegs(
  terms: RowTerms,
  legs: readonly LegAmount[],
  strike: number | undefined,
  units: number,
): void {
  for (const { name, amount, inBase } of strike ? legs : []) {
    const due = Math.abs(units) * (inBase ? 1 : Number(strike));
    if (Math.abs(Math.abs(amount) - due) > ROUNDING * due)
      terms.reject(name, `The trade's size and its strike of ${String(strike)} make this ${tidy(due, 9)}.`);
  }
}
