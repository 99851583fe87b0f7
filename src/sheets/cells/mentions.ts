// What free text, such as a strategy or a comment, says of a trade. Only words that can mean nothing else count.
import { plain } from '../text.ts';
import { CURRENCIES } from './kinds.ts';
import { type Product, readProduct } from './product-words.ts';

export interface Mention {
  /** As written. */
  readonly words: string;
  readonly product?: Product;
  readonly event?: 'knocked-in' | 'knocked-out' | 'ended';
}

/** `instrument` is what the trade is, a `description` may name the note that it is a leg of, a `name` may be that of a package with several legs, and `prose` is anything. */
export type TextKind = 'instrument' | 'description' | 'name' | 'prose';

export const namesTrade = (kind: TextKind | undefined): boolean => kind === 'instrument' || kind === 'description';

const MAX_LENGTH = 400;
const MAX_PHRASE = 6;

const anyOf = (words: string, after = '') => new RegExp(`\\b(?:${words.replace(/\s*\n\s*/g, '')})\\b${after}`, 'i');

/** Products that no row can describe. */
const EXOTIC = anyOf(
  `asian(?! (?:client|customer|desk|hours|session|market|bank|book|equit|open|close))|average[- ](?:rate|strike)|average[- ]price (?:option|call|put)|
  look-?back|cliquet|ratchet|basket|(?:worst|best)[- ]of|rainbow|quanto|compo|chooser|compound option|parisian|tarf|tarn|
  target redemption|forward[- ]start(?:ing)?|(?:variance|volatility|var|vol) swap|range accrual|fader|swaption|
  american (?:digital|binary)`,
);
const LINEAR = anyOf('forward|fwd|outright|futures?|swap|ndf|spot|cfd|bond');
const ACCUMULATOR = anyOf('accumulator|decumulator');
const NOTE = anyOf('autocall(?:able)?|phoenix (?:note|memory)|reverse convertible|brc|fcn');
const OPTION = anyOf('options?|opt|calls?|puts?');
/** The legs of a package differ from its name in side and in kind. */
const PACKAGE = anyOf(
  `spreads?|straddle|strangle|reversal|rr|collar|seagull|fly|butterfly|condor|ratio|parity|synthetic|forward|fwd|
  replication|overlay|hedges?|hedging`,
);
/** What follows these is about another trade, or about what may yet happen. */
const ELSEWHERE = anyOf(
  'hedges? (?:of|for|on|to|the)|hedging|against|vs|versus|(?:leg|part) of|replac\\w+|was|formerly|if|unless|until|when|once',
  '.*',
);
const NEGATION = /^(?:no|not|non|never|without|ex)$/i;
const EVENT =
  /(?<!\b(?:not|never|be|yet)\s)\b(?:knocked[- ]?(in|out)|cancell?ed|terminated|unwound|exercised|novated)\b/i;

/** Plain spellings that name a product wherever they stand. */
const DISTINCT =
  /knock(?:in|out)|(?:up|down)(?:and|&)(?:in|out)|(?:one|no|1)touch|ornothing|(?:european|american|bermudan)(?:style)?(?:call|put|option|vanilla)/;
const ABBREVIATION = /^(?:[ae]?[rd]?k[io]|kiko|dnt)$/i;
/** These are everyday words too, unless in capitals in a name. */
const INITIALS = /^(?:[UD][A&]?[IO][CP]?|[CP][UD][IO]|OT|NT|DOT)$/;
const IN_A_NAME = /^(?:calls?|puts?|digitals?|digi|binary|barrier|bermudan)$/i;

function isTelling(words: readonly string[], kind: TextKind): boolean {
  if (DISTINCT.test(plain(words.join(''))) || words.some((word) => ABBREVIATION.test(word))) return true;
  return kind !== 'prose' && words.some((word) => INITIALS.test(word) || IN_A_NAME.test(word));
}

function phrasesIn(text: string, kind: TextKind, ticker: string): Mention[] {
  const words = text.match(/[\p{L}\d&]+/gu)?.map((word) => (word.toUpperCase() === ticker ? '?' : word)) ?? [];
  const mentions: Mention[] = [];
  for (let from = 0; from < words.length; from++) {
    for (let to = Math.min(words.length, from + MAX_PHRASE); to > from; to--) {
      const phrase = words.slice(from, to);
      const product = phrase.some((word) => NEGATION.test(word) && !/touch/i.test(phrase.join('')))
        ? undefined
        : readProduct(phrase.join(' '));
      if (!product) continue;
      const before = words[from - 1] ?? '';
      const currency = product.option && CURRENCIES.has(before) && !CURRENCIES.has(words[from - 2]) && before;
      if (isTelling(phrase, kind) && !NEGATION.test(before))
        mentions.push({ words: phrase.join(' '), product: { ...(currency && { currency }), ...product } });
      from = to - 1;
      break;
    }
  }
  return mentions;
}

/** A mention with neither a product nor an event is of something that cannot be priced. `ticker` is not read as a word: KO is a share too. */
export function mentionsIn(written: string, kind: TextKind, ticker = ''): Mention[] {
  const text = written.slice(0, MAX_LENGTH).replaceAll('_', ' ').replace(ELSEWHERE, '');
  const other = EXOTIC.exec(text) ?? (namesTrade(kind) && !OPTION.test(text) ? LINEAR.exec(text) : null);
  const phrases = phrasesIn(text, kind, ticker);
  if (other && (EXOTIC.test(text) || phrases.length === 0)) return [{ words: other[0] }];
  const isPackage = PACKAGE.test(text) || new Set(phrases.flatMap(({ product }) => product?.option ?? [])).size > 1;
  const mentions: Mention[] = phrases.map(({ words, product }) => ({
    words,
    product: { ...product, ...(isPackage && { option: undefined, sign: undefined }) },
  }));
  // An option may be one leg of the note that is named beside it.
  const note = kind === 'instrument' && !OPTION.test(text) ? NOTE.exec(text) : null;
  const accumulator = kind === 'prose' ? null : ACCUMULATOR.exec(text);
  if (note) mentions.push({ words: note[0], product: { payoff: 'note' } });
  if (accumulator) mentions.push({ words: accumulator[0], product: { payoff: 'accumulator' } });
  const event = EVENT.exec(text);
  const way = event?.at(1)?.toLowerCase() as 'in' | 'out' | undefined;
  return event ? [...mentions, { words: event[0], event: way ? `knocked-${way}` : 'ended' }] : mentions;
}
