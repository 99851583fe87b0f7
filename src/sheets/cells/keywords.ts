// The words that cells of one kind may hold, in their usual spellings.
import { plain } from '../text.ts';
import { pairIn, readCurrency } from './currencies.ts';
import { type Keywords, oneOf } from './kinds.ts';
import { readProduct } from './product-words.ts';

/** Words of the product, with some single words that only this column takes. */
export const words = (expected: string, own: Record<string, string> = {}, read = readProduct): Keywords => {
  const spelt = new Map(Object.entries(own));
  return { read: (text) => read(spelt.get(plain(text)) ?? text), expected };
};

const TRUE = /^(?:true|t|yes|y|1|wahr|ja|vrai|oui)$/;
const FALSE = /^(?:false|f|no|n|0|falsch|nein|faux|non)$/;
export const truth: Keywords = {
  read: (text) => (TRUE.test(text.toLowerCase()) ? true : FALSE.test(text.toLowerCase()) ? false : undefined),
  expected: 'true, false',
};

export const state = oneOf(['false', 'true', 'knocked-in', 'knocked-out'], {
  false:
    'f no n 0 falsch nein faux non live alive active open new booked confirmed verified validated approved pending amended modified checked released authorised authorized matched affirmed executed traded done valid unconfirmed outstanding running ok untouched nottouched nothit nottriggered notknocked notbreached',
  true: 't yes y 1 wahr ja vrai oui touched hit triggered breached knocked',
  'knocked-in': 'ki knockin',
  'knocked-out': 'ko knockout',
});

/** The states of a trade that has ended, with their other spellings. */
const ENDINGS = {
  expired: 'matured lapsed abandoned expiredworthless',
  exercised: 'assigned earlyexercised',
  called: 'autocalled redeemed earlyredeemed',
  cancelled: 'canceled cxl cxld void voided deleted rejected',
  terminated: 'earlyterminated unwound closed closedout novated tornup',
};
export type Ending = keyof typeof ENDINGS;
export const ending = oneOf(Object.keys(ENDINGS), ENDINGS);

export const paid = oneOf(['at-hit', 'at-expiry'], {
  'at-hit': 'hit onhit touch attouch ontouch immediate immediately instant payathit pah atknockout',
  'at-expiry': 'expiry maturity atmaturity onexpiry end atend deferred payatexpiry pae',
});
const REGULAR = { 'business-day': 'daily dailyclose businessdays eod', week: 'weekly', month: 'monthly' };
export const frequency = oneOf(['business-day', 'week', 'month', 'quarter', 'half-year', 'year'], {
  'business-day': REGULAR['business-day'],
  week: `${REGULAR.week} 1w`,
  month: `${REGULAR.month} 1m 1month`,
  quarter: 'quarterly q 3m 3months',
  'half-year': 'halfyearly semiannual semiannually semi 6m 6months',
  year: 'yearly annual annually 1y 12m 12months',
});
export const monitoring = oneOf(['continuous', 'business-day', 'week', 'month', 'at-expiry', 'discrete'], {
  continuous: 'cont continuously american intraday',
  ...REGULAR,
  'at-expiry': 'expiry maturity atmaturity european',
});
export const dayCount = oneOf(['ACT/365F', 'ACT/360', '30/360'], {
  'ACT/365F': 'act365 a365 a365f actual365 actual365f act365fixed actual365fixed',
  'ACT/360': 'a360 actual360',
  '30/360': '30360bondbasis bondbasis',
});
export const compounding = oneOf(['continuous', 'annual', 'simple'], {
  continuous: 'cont',
  annual: 'annually yearly',
  simple: 'moneymarket linear',
});

/** EURUSD or EUR/USD, with anything that a data vendor puts after it. */
export const currencyPair: Keywords = { read: pairIn, expected: 'EURUSD, USD/JPY and the like' };

export const currencyMark: Keywords = { read: readCurrency, expected: 'USD, EUR, JPY and the other currencies' };
