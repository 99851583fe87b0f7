// The words in which desks name a trade, such as "Down-and-Out Call", DNT or KIKO, and what each says about it.
import { plain } from '../text.ts';
import { CURRENCIES } from './kinds.ts';

export interface Product {
  readonly sign?: 'buy' | 'sell';
  readonly payoff?: 'vanilla' | 'digital' | 'asset-or-nothing' | 'cash' | 'note' | 'accumulator';
  readonly option?: 'call' | 'put';
  /** The currency that an FX option is a call or a put on. */
  readonly currency?: string;
  readonly exercise?: 'european' | 'american' | 'bermudan';
  /** Whether there is a barrier. */
  readonly barrier?: boolean;
  readonly knock?: 'out' | 'in' | 'both';
  readonly side?: 'lower' | 'upper' | 'both';
  readonly shape?: 'single' | 'double' | 'step' | 'early-ending' | 'curved';
  /** The barrier lies where the option is in the money. */
  readonly reverse?: boolean;
  readonly touch?: true;
  readonly paid?: 'at-hit' | 'at-expiry';
  readonly monitoring?: 'continuous' | 'at-expiry';
  /** European or American, said of a knock-in or a knock-out, or of an up or a down barrier. The row settles its meaning. */
  readonly knockStyle?: 'european' | 'american';
  readonly sideStyle?: 'european' | 'american';
  /** What a note's name promises. */
  readonly autocall?: true;
  readonly couponLevel?: true;
  readonly memory?: true;
  readonly issuerCall?: true;
}

const knock = (way: Product['knock'], side?: Product['side']): Product => ({
  barrier: true,
  knock: way,
  ...(side && { side }),
});
const touch = (way: 'in' | 'out', side?: 'both'): Product => ({ ...knock(way, side), payoff: 'cash', touch: true });

/** DO, UI and the like, alone or with the option's letter on either side. */
const INITIALS = (['lower', 'upper'] as const).flatMap((side) =>
  (['in', 'out'] as const).flatMap((way): [string, Product][] => {
    const [first, last] = [side === 'lower' ? 'd' : 'u', way[0]];
    const both = first + last;
    return [
      [`${both} ${first}a${last} ${first}&${last}`, knock(way, side)],
      [`${both}c c${both}`, { ...knock(way, side), option: 'call' }],
      [`${both}p p${both}`, { ...knock(way, side), option: 'put' }],
    ];
  }),
);

/** EKO, AKI, ERKO and the like: a European barrier is watched at expiry, and an American one always. */
const STYLED = (['in', 'out'] as const).flatMap((way) =>
  (['e eu', 'a am'] as const).flatMap((styles): [string, Product][] => {
    const watched: Product = { ...knock(way), monitoring: styles === 'e eu' ? 'at-expiry' : 'continuous' };
    const spelt = (middle: string) => styles.replace(/\w+/g, `$&${middle}k${way[0]}`);
    return [
      [spelt(''), watched],
      [spelt('r').split(' ')[0], { ...watched, reverse: true }],
      [spelt('d'), { ...watched, side: 'both' }],
    ];
  }),
);

type Vocabulary = readonly (readonly [spellings: string, Product])[];

const VOCABULARY: Vocabulary = [
  ['and & + option options fx equity plain style', {}],
  ['buy bought long', { sign: 'buy' }],
  ['sell sold short', { sign: 'sell' }],
  ['vanilla vanillas', { payoff: 'vanilla' }],
  ['digital digitals digi binary cashornothing', { payoff: 'digital' }],
  ['assetornothing', { payoff: 'asset-or-nothing' }],
  ['cash', { payoff: 'cash' }],
  ['call calls', { option: 'call' }],
  ['put puts', { option: 'put' }],
  ['european euro', { exercise: 'european' }],
  ['american amer', { exercise: 'american' }],
  ['bermudan', { exercise: 'bermudan' }],
  ['none nobarrier', { barrier: false }],
  ['barrier barriers', { barrier: true }],
  ['out ko knockout knockouts', knock('out')],
  ['in ki knockin knockins', knock('in')],
  ['kiko knockinknockout', knock('both')],
  ['down lower', { barrier: true, side: 'lower' }],
  ['up upper', { barrier: true, side: 'upper' }],
  ...INITIALS,
  ['dko', knock('out', 'both')],
  ['dki', knock('in', 'both')],
  ['reverse', { barrier: true, reverse: true }],
  ['regular', { reverse: false }],
  ['rko', { ...knock('out'), reverse: true }],
  ['rki', { ...knock('in'), reverse: true }],
  ...STYLED,
  ['single', { barrier: true, shape: 'single' }],
  ['double', { barrier: true, shape: 'double' }],
  ['step', { barrier: true, shape: 'step' }],
  ['earlyending', { barrier: true, shape: 'early-ending' }],
  ['curved', { barrier: true, shape: 'curved' }],
  ['onetouch onetouches 1touch touch ot', touch('in')],
  ['notouch notouches nt', touch('out')],
  ['dot', touch('in', 'both')],
  ['dnt', touch('out', 'both')],
  ['athit attouch instant', { paid: 'at-hit' }],
];

/** These also stand in titles and descriptions, as of a put that is one leg of a note, so only a trade's type reads them. */
const SCHEDULED_VOCABULARY: Vocabulary = [
  ['with', {}],
  ['note notes reverseconvertible fixedcouponnote fcn', { payoff: 'note' }],
  ['brc', { payoff: 'note', barrier: true }],
  ['autocall autocalls autocallable autocallables', { payoff: 'note', autocall: true }],
  ['phoenix', { payoff: 'note', couponLevel: true }],
  ['memory', { payoff: 'note', memory: true }],
  ['callable issuercall issuercallable', { payoff: 'note', issuerCall: true }],
  ['accumulator accumulators accu', { payoff: 'accumulator' }],
  ['decumulator decumulators decu', { payoff: 'accumulator', option: 'put' }],
];

const longestFirst = (vocabulary: Vocabulary): Vocabulary =>
  vocabulary
    .flatMap(([spellings, product]) => spellings.split(' ').map((word) => [word, product] as const))
    .sort(([a], [b]) => b.length - a.length);

const [WORDS, TYPE_WORDS] = [VOCABULARY, [...VOCABULARY, ...SCHEDULED_VOCABULARY]].map(longestFirst);

const MAX_LENGTH = 60;

/** The first thing that two descriptions of a trade disagree on. */
export const disagreement = (a: Product, b: Product): keyof Product | undefined =>
  (Object.keys(b) as (keyof Product)[]).find((key) => key in a && a[key] !== b[key]);

type Word = Vocabulary[number];

function wordsIn(letters: string, words: Vocabulary): Word[] | undefined {
  if (letters === '') return [];
  for (const word of words) {
    const rest = letters.startsWith(word[0]) ? wordsIn(letters.slice(word[0].length), words) : undefined;
    if (rest) return Object.keys(word[1]).length > 0 ? [word, ...rest] : rest;
  }
  return undefined;
}

/** European or American is said of the barrier that follows it, or of one that it closes: KO (American). */
function inPhrase([, product]: Word, index: number, phrase: readonly Word[]): Product {
  const { exercise: style } = product;
  const beside = phrase.at(index + 1) ?? phrase.at(index - 1);
  if (!style || style === 'bermudan' || !beside?.[1].barrier || phrase.some(([, { touch }]) => touch)) return product;
  if (phrase.some(([, { side }]) => side === 'lower' || side === 'upper')) return { sideStyle: style };
  const isJargon = phrase.some(([word]) => /k[io]$/.test(word)) && !phrase.some(([, { option }]) => option);
  return isJargon ? { monitoring: style === 'european' ? 'at-expiry' : 'continuous' } : { knockStyle: style };
}

function split(letters: string, words = WORDS): Product | undefined {
  return wordsIn(letters, words)
    ?.map(inPhrase)
    .reduce<Product | undefined>(
      (all, next) => (!all || disagreement(all, next) ? undefined : { ...all, ...next }),
      {},
    );
}

/** To some desks this is a one-touch, and to others a digital with early exercise. */
const TWO_MEANINGS = /american(?:digi|binary)/;

/** What a phrase says about a trade; undefined unless every word of it is known. */
export function readProduct(text: string): Product | undefined {
  const letters = text.length > MAX_LENGTH ? '' : plain(text);
  const [, currency = '', option, otherOption] = /^([a-z]{3})(call|put)(?:[a-z]{3}(call|put))?$/.exec(letters) ?? [];
  if (CURRENCIES.has(currency.toUpperCase()) && option !== otherOption) {
    return { option: option as Product['option'], currency: currency.toUpperCase() };
  }
  if (letters === 'c' || letters === 'p') return { option: letters === 'c' ? 'call' : 'put' };
  return letters === '' || TWO_MEANINGS.test(letters) ? undefined : split(letters);
}

/** Whether it is a note or an accumulator. */
export const hasSchedule = ({ payoff }: Product): boolean => payoff === 'note' || payoff === 'accumulator';

/** The same for a trade's type, which may be a note or an accumulator. */
export function readTradeType(text: string): Product | undefined {
  const [option, letters] = [readProduct(text), plain(text)];
  if (option || text.length > MAX_LENGTH || TWO_MEANINGS.test(letters)) return option;
  const scheduled = split(letters, TYPE_WORDS);
  return scheduled && hasSchedule(scheduled) ? scheduled : undefined;
}

/** The same for a phrase that names the barrier alone, which is European if it is watched only at expiry. */
export function readBarrierWords(text: string): Product | undefined {
  const [, style, rest] = /^(european|american|)(.*)$/s.exec(plain(text)) ?? [];
  if (/^(?:vanilla|plainvanilla|no|n)$/.test(rest)) return { barrier: false };
  const found = style !== '' && rest === '' ? {} : readProduct(style === '' ? text : rest);
  if (!found) return undefined;
  const { knockStyle, sideStyle, ...product } = found;
  const watch = style || (knockStyle ?? sideStyle);
  return watch ? { ...product, monitoring: watch === 'european' ? 'at-expiry' : 'continuous' } : product;
}
