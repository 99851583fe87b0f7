// Currencies as cells write them: codes, signs, names and pairs.
import { plain } from '../text.ts';
import { CURRENCIES } from './kinds.ts';

/** EURUSD is the price of one EUR, the base, in USD. */
export interface Pair {
  readonly base: string;
  readonly quote: string;
}

const words = (text: string): string[] => text.split(' ');

/** The currencies that each sign may stand for. */
const SIGNS = new Map(
  Object.entries({
    $: 'USD AUD CAD NZD SGD HKD TWD MXN ARS CLP COP',
    '¥': 'JPY CNY CNH',
    '￥': 'JPY CNY CNH',
    kr: 'SEK NOK DKK ISK',
    'kr.': 'SEK NOK DKK ISK',
    // The yuan has one name and two markets.
    CNY: 'CNY CNH',
    RMB: 'CNY CNH',
    'CN¥': 'CNY CNH',
    ...{ '€': 'EUR', '£': 'GBP', '₹': 'INR', '₩': 'KRW', '₺': 'TRY', '₽': 'RUB', '₪': 'ILS', '฿': 'THB', '₱': 'PHP' },
    ...{ US$: 'USD', A$: 'AUD', AU$: 'AUD', C$: 'CAD', CA$: 'CAD', NZ$: 'NZD', S$: 'SGD', HK$: 'HKD', NT$: 'TWD' },
    ...{ MX$: 'MXN', R$: 'BRL', 'JP¥': 'JPY', 'Fr.': 'CHF', SFr: 'CHF', zł: 'PLN', Kč: 'CZK', GBp: 'GBX', GBX: 'GBX' },
  }).map(([sign, codes]) => [sign, words(codes)]),
);

/** A mark is a code or a sign. A sign that is not known stands for no currency that is. */
export const currenciesOf = (mark: string): readonly string[] => SIGNS.get(mark) ?? [mark];

const MARK = String.raw`[A-Z]{0,2}\p{Sc}|kr\.?|Fr\.|SFr|zł|Kč|[A-Za-z]{3}`;
const LEADING = new RegExp(String.raw`^([-+−(]?)\s*(${MARK})\s*([-+−(]?\s*[\d.,].*)$`, 'u');
const TRAILING = new RegExp(
  String.raw`^(.*?\d\)?\s*(?:k|m|mm|mn|mio\.?|mln|bn|K|M|MM|Mio\.?)??)\s*(${MARK})(\)?-?)$`,
  'u',
);

const asMark = (text: string): string | undefined =>
  SIGNS.has(text) || /\p{Sc}/u.test(text) ? text : [text.toUpperCase()].find((code) => CURRENCIES.has(code));

/** An amount such as JPY 750m or -5,000 €, as its number and its mark. */
export function splitMark(text: string): { figure: string; mark?: string } {
  if (text.length > 64 || !/[\p{L}\p{Sc}]/u.test(text)) return { figure: text };
  const match = LEADING.exec(text) ?? TRAILING.exec(text);
  const mark = match ? asMark(match[2]) : undefined;
  return match && mark ? { figure: (match[1] + match[3]).trim(), mark } : { figure: text };
}

let names: Map<string, string> | undefined;

function currencyNamed(text: string): string | undefined {
  if (!names) {
    const english = new Intl.DisplayNames('en', { type: 'currency' });
    names = new Map([...CURRENCIES].map((code) => [plain(english.of(code) ?? code), code]));
    names.set('yen', 'JPY').set('sterling', 'GBP');
  }
  return names.get(plain(text));
}

/** The mark of a cell that holds a currency alone. Any three letters pass for a code, as those of a coin do. */
export const readCurrency = (text: string): string | undefined =>
  asMark(text) ?? currencyNamed(text) ?? (/^[a-z]{3}$/i.test(text) ? text.toUpperCase() : undefined);

export const pairOf = (base = '', quote = ''): Pair | undefined =>
  base !== quote && CURRENCIES.has(base) && CURRENCIES.has(quote) ? { base, quote } : undefined;

export const pairName = ({ base, quote }: Pair): string => base + quote;

/** The first pair that a text names, as EUR/USD, "EURUSD Curncy" and fx_eurusd_close do. */
export function pairIn(text: string): Pair | undefined {
  if (text.length < 6) return undefined;
  for (const [, base, quote] of text
    .slice(0, 200)
    .toUpperCase()
    .matchAll(/(?<![A-Z])(?=([A-Z]{3})[-/._ ]?([A-Z]{3})(?![A-Z]))/g)) {
    const pair = pairOf(base, quote);
    if (pair) return pair;
  }
  return undefined;
}

/** Of two of these the market puts the earlier first. Any other comes after them all, but before the yen. */
const PRECEDENCE = words('XAU XAG EUR GBP AUD NZD USD CAD CHF');

/** Two currencies in the order in which the market quotes them, where that is settled. */
export function usualPair(one = '', other = ''): Pair | undefined {
  const [first, second] = [one, other].map((code) =>
    PRECEDENCE.includes(code) ? PRECEDENCE.indexOf(code) : PRECEDENCE.length + Number(code === 'JPY'),
  );
  return first === second ? undefined : first < second ? pairOf(one, other) : pairOf(other, one);
}

const FOUR_DECIMALS = new Set(words('USD EUR GBP CHF CAD AUD NZD SEK NOK DKK SGD HKD CNH CNY ZAR MXN PLN TRY ILS BRL'));

/** Undefined for a pair whose pip differs from one source to the next. */
export function pipOf({ base, quote }: Pair): number | undefined {
  if (base.startsWith('X') || base === 'JPY') return undefined;
  return quote === 'JPY' ? 0.01 : FOUR_DECIMALS.has(quote) ? 0.0001 : undefined;
}
