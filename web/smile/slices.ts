// A calibration expiry by expiry, with each quote as a volatility: fitted ones with their bid and ask, and dropped ones.
import type { CalibrationAnswer } from '../../src/api/calibration.ts';
import { blackPrice, impliedDeviation } from '../../src/numerics/black.ts';
import type { Draft } from '../draft.ts';
import { VOLATILITY } from '../form/smiles.ts';
import { formatExpiry } from '../format.ts';
import type { FileChain } from './chain.ts';
import { indexOfQuote } from './chain-report.ts';

type Smile = CalibrationAnswer['smiles'][number];
type Quote = CalibrationAnswer['quotes'][number];

export interface Slice extends Smile {
  readonly label: string;
  readonly quotes: readonly Quote[];
  readonly spreads: readonly { readonly strike: number; readonly bid: number; readonly ask: number }[];
  /** `volatility` is NaN for a price that has none. */
  readonly dropped: readonly { readonly strike: number; readonly volatility: number }[];
}

/** Over the forward, and undiscounted. */
const intrinsic = (option: string | undefined, k: number): number =>
  Math.max(0, (option === 'put' ? 1 : -1) * Math.expm1(k));

/** What turns Black's price into the listed one: the discount factor, and more with an American's premium. */
function factorOf({ price = NaN, strike, forward, option, fitted, expiry }: Quote): number {
  const k = Math.log(strike / forward);
  return price / forward / (blackPrice(k, fitted * Math.sqrt(expiry)) + intrinsic(option, k));
}

function ofChain(smile: Smile, quotes: readonly Quote[], { dropped }: CalibrationAnswer, chain: FileChain) {
  const { forward, expiry } = smile;
  const listed = ({ pointer }: { pointer: string }) => chain.quotes[indexOfQuote(pointer)];
  const volatilityOf = (price: number, { strike, option }: { strike: number; option?: string }, factor: number) => {
    const k = Math.log(strike / forward);
    return impliedDeviation(k, price / forward / factor - intrinsic(option, k)) / Math.sqrt(expiry);
  };
  const spreads = quotes.flatMap((quote) => {
    const { bid, ask } = listed(quote);
    if (!bid || !ask) return [];
    const [low, high] = [bid, ask].map((price) => volatilityOf(price, quote, factorOf(quote)));
    return { strike: quote.strike, bid: low || 0, ask: high };
  });
  const written = quotes.length > 0 ? listed(quotes[0]).expiry : undefined;
  const discount = Math.min(...quotes.map(factorOf).filter(Number.isFinite));
  // An option in the money only gives way to the other one at its strike, and is no fault of the chain.
  const marked = dropped
    .map(listed)
    .filter(({ expiry: own, strike, option }) => own === written && strike >= forward === (option === 'call'))
    .map((quote) => {
      const { bid, ask, price = bid && ask ? (bid + ask) / 2 : ask || bid || 0 } = quote;
      return { strike: quote.strike, volatility: volatilityOf(price, quote, discount) };
    });
  return { written, spreads, dropped: marked };
}

function ofSurface(quotes: readonly Quote[], { dropped }: CalibrationAnswer, draft: Draft) {
  const place = `${VOLATILITY}${/\/slices\/\d+/.exec(quotes.at(0)?.pointer ?? '')?.[0] ?? '/none'}`;
  const marked = dropped
    .filter(({ pointer }) => pointer.startsWith(`${place}/values/`))
    .map(({ pointer }) => ({
      strike: Number(draft.get(pointer.replace('/values/', '/strikes/'))),
      volatility: Number(draft.get(pointer)),
    }));
  return { written: draft.get(`${place}/expiry`) as number | string | undefined, spreads: [], dropped: marked };
}

export function slicesOf(answer: CalibrationAnswer, draft: Draft, chain?: FileChain): Slice[] {
  return answer.smiles.map((smile) => {
    const quotes = answer.quotes.filter(({ expiry }) => expiry === smile.expiry);
    const { written, ...marks } = chain ? ofChain(smile, quotes, answer, chain) : ofSurface(quotes, answer, draft);
    return { ...smile, ...marks, quotes, label: formatExpiry(written ?? smile.expiry) };
  });
}
