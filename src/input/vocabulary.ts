// What desks and other pricers call things. These only word a refusal: nothing is ever read by another name.
import { bare, nearestName } from './nearest.ts';

/** Each of our keys and words, with the other names that it goes by. */
const OTHER_NAMES: Readonly<Record<string, string>> = {
  maturity: 'expiry expiration expirydate expirationdate tenor timetomaturity timetoexpiry t',
  spot: 's s0 underlying underlyingprice price',
  strike: 'k x exerciseprice',
  volatility: 'sigma iv impliedvol',
  rate: 'r riskfreerate interestrate domesticrate rd',
  dividendYield: 'q yield divyield foreignrate rf',
  valuationDate: 'today asof asofdate pricingdate evaluationdate date',
  option: 'callput putcall right side',
  exercise: 'style',
  cash: 'amount payout',
  amount: 'cash payout value',
  value: 'rate volatility vol price factor',
  proportion: 'percent percentage yield',
  until: 'time expiry end date tenor to',
  time: 'until expiry date exdate tenor maturity',
  expiry: 'time until date tenor maturity',
  times: 'dates fixings',
  every: 'frequency',
  from: 'start',
  call: 'c',
  put: 'p',
  european: 'e',
  american: 'a',
  digital: 'binary cashornothing',
  out: 'ko knockout',
  in: 'ki knockin',
  'at-expiry': 'maturity atmaturity deferred',
  'at-hit': 'immediate immediately touch',
  'business-day': 'daily day',
  'monte-carlo': 'mc',
  'ACT/365F': 'actual365 actual365fixed',
  'ACT/360': 'actual360',
};

const NAMES = new Map(Object.entries(OTHER_NAMES).map(([name, others]) => [name, others.split(' ')]));

/** The known name that is the same but for case and punctuation, or that goes by this one too. */
export function sameName(name: string, known: readonly string[]): string | undefined {
  const given = bare(name);
  return known.find((each) => bare(each) === given) ?? known.find((each) => NAMES.get(each)?.includes(given));
}

export const nameMeant = (name: string, known: readonly string[]): string | undefined =>
  sameName(name, known) ?? nearestName(name, known);

/** The fields that a product's name comes down to; undefined stands for a value that only the caller knows. */
export function fieldsMeant(name: string): ({ type: string } & Record<string, unknown>) | undefined {
  const word = bare(name);
  if (word === 'call' || word === 'put') return { type: 'vanilla', option: word };
  if (/^(double|one|no)+touch$|^dnt$/.test(word)) return { type: 'cash' };
  const double = /^(?:double(?:knock)?|dk)(out|in|o|i)$/.exec(word);
  if (double) return { type: 'double', knock: double[1].startsWith('o') ? 'out' : 'in' };
  const single = /^(down|up|d|u)(?:and)?(?:knock)?(out|in|o|i)$/.exec(word);
  if (!single) return undefined;
  const side = single[1].startsWith('d') ? 'lower' : 'upper';
  return { type: 'single', knock: single[2].startsWith('o') ? 'out' : 'in', [side]: undefined };
}

/** Keys and words that have no twin of ours, with what to do instead. Each holds among keys that have `beside` and not `lacking`. */
const INSTEAD = [
  {
    names: /^(level|barrier|barrierlevel|h|direction)$/,
    beside: 'lower',
    advice: 'Send the level as "lower" if it is below the spot, or as "upper".',
  },
  {
    names: /^(notional|quantity)$/,
    beside: 'maturity',
    advice: 'A price is for one unit of the underlying, so leave it out.',
  },
  {
    names: /^vol(atility)?$/,
    beside: 'spot',
    lacking: 'volatility',
    advice: 'The volatility is what this request finds, so leave it out.',
  },
  { names: /^continuous(ly)?$/, beside: 'every', advice: 'Leave it out for continuous monitoring.' },
];

export const adviceInstead = (name: string, known: readonly string[]): string | undefined =>
  INSTEAD.find(
    ({ names, beside, lacking = '' }) => known.includes(beside) && !known.includes(lacking) && names.test(bare(name)),
  )?.advice;
