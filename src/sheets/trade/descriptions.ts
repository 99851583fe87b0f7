// Holds what a row's descriptive cells say against the trade that its other cells make.
import { pairIn, pairName } from '../cells/currencies.ts';
import { type Mention, mentionsIn, namesTrade } from '../cells/mentions.ts';
import type { Product } from '../cells/product-words.ts';
import { quoted } from '../text.ts';
import { barriersOf, type RowBarrier, type RowContract, type RowTerms } from './row-terms.ts';

/** Books repeat their strategies and comments. */
const remembered = new Map<string, Mention[]>();
const MAX_REMEMBERED = 1000;

function mentionsOf(...search: Parameters<typeof mentionsIn>): Mention[] {
  const key = search.join('\n');
  const found = remembered.get(key) ?? mentionsIn(...search);
  if (remembered.size >= MAX_REMEMBERED) remembered.clear();
  if (key.length < 500) remembered.set(key, found);
  return found;
}

function sideOf(barrier: RowBarrier): Product['side'] {
  const [lower, upper] = (['lower', 'upper'] as const).map((side) =>
    [barrier, ...(barrier.periods ?? [])].some((period) => side in period),
  );
  return lower && upper ? 'both' : lower ? 'lower' : 'upper';
}

function fitsBarrier(said: Product, barrier: RowBarrier, { payoff, maturity }: RowContract, isFx: boolean): boolean {
  const side = sideOf(barrier);
  // A one-touch that is paid at the hit is written as a knock-out.
  const knock = payoff?.amount === 0 && said.touch ? 'in' : (barrier.knock ?? 'out');
  const style = isFx ? (said.knockStyle ?? said.sideStyle) : undefined;
  const watch = said.monitoring ?? (style && (style === 'european' ? 'at-expiry' : 'continuous'));
  const isAtExpiry = barrier.monitoring?.times?.every((time) => time === maturity) === true;
  const isReverse = payoff?.option && side !== 'both' ? (side === 'upper') === (payoff.option === 'call') : undefined;
  return (
    (said.knock === 'both' || (said.knock ?? knock) === knock) &&
    (said.shape === 'double' ? side === 'both' : (said.side ?? side) === side) &&
    (isReverse === undefined || (said.reverse ?? isReverse) === isReverse) &&
    (!watch || (watch === 'at-expiry') === isAtExpiry)
  );
}

function fits(said: Product, contract: RowContract, terms: RowTerms, quantity: number | undefined): boolean {
  const { type, option } = contract.payoff ?? {};
  const barriers = barriersOf(contract);
  // A note's description names its parts: the put that it sells, its digital coupons, its call as a knock-out.
  if (type === 'note') return said.knock !== 'in' || barriers.length > 0;
  const isTurned = said.currency !== undefined && said.currency === terms.pair?.quote;
  const { exercise = 'european' } = contract;
  return (
    (!said.option || !option || type === 'accumulator' || (said.option === option) !== isTurned) &&
    (!said.payoff ||
      said.payoff === type ||
      (said.payoff === 'digital' && (type === 'cash' || type === 'asset-or-nothing'))) &&
    (said.touch === true || (said.exercise ?? exercise) === exercise) &&
    (terms.pair !== undefined || said.sideStyle !== 'american' || exercise === 'american') &&
    (!said.sign || !quantity || (said.sign === 'sell') === quantity < 0) &&
    (said.knock !== 'both' || barriers.length === 2) &&
    (!said.barrier || barriers.some((barrier) => fitsBarrier(said, barrier, contract, terms.pair !== undefined)))
  );
}

/** Any contradiction fails the row, since one of the two cells is wrong and nothing says which. */
export function checkDescriptions(terms: RowTerms, contract: RowContract, quantity: number | undefined): void {
  const ticker = /^\w*/.exec(terms.underlying ?? '')?.[0].toUpperCase();
  for (const { heading, text, kind } of terms.descriptions) {
    const reject = (words: string, fault: string) => {
      const detail = `${quoted(words)} ${fault} If this column is not about the trade, use the option keep=${heading}.`;
      terms.errors.push({ pointer: '', heading, detail });
    };
    const [pair, own] = [namesTrade(kind) ? pairIn(text) : undefined, terms.pair];
    // Either order names it, as in "USD/EUR call".
    if (pair && own && ![pair.base + pair.quote, pair.quote + pair.base].includes(pairName(own)))
      reject(pairName(pair), `is not the trade's pair, ${pairName(own)}.`);
    for (const { words, product, event } of mentionsOf(text, kind, ticker)) {
      const isKnown = event !== 'ended' && (contract.startDate ?? barriersOf(contract).some(({ touched }) => touched));
      if (event && !isKnown) reject(words, 'is not what the row says of the trade. Say it in a column Status.');
      else if (product && !fits(product, contract, terms, quantity))
        reject(words, "contradicts the trade that the row's other cells make.");
      else if (!product && !event) reject(words, 'is a kind of trade that cannot be priced.');
    }
  }
}
