// Products by their desk names. What a name means is what it means in a book.
import { type Product, readProduct } from '../../src/sheets/cells/product-words.ts';
import { type Draft, isObject, type JsonObject } from '../draft.ts';
import { BARRIER, BARRIERS, recallBarrier, timeBetween } from './reshape-barrier.ts';
import { levelAway, spotOf, spreadOf } from './scale.ts';
import { chooseScheduled, isScheduled, scheduledName } from './scheduled.ts';

const WINDOW = 'Window barrier';

/** A contract with several names goes by the first, unless another was chosen. */
export const CATALOGUE = {
  'No barrier': ['Vanilla', 'Digital', 'Asset-or-nothing'],
  'One barrier': ['Down-and-out', 'Down-and-in', 'Up-and-out', 'Up-and-in', 'Reverse knock-out', 'Reverse knock-in'],
  'Two barriers': ['Double knock-out', 'Double knock-in', 'KIKO'],
  Touches: ['One-touch', 'No-touch', 'Double one-touch', 'Double no-touch'],
  'Barriers that move': ['Step barrier', WINDOW, 'Early-ending barrier', 'Curved barrier'],
};

function meaningOf(name: string): Product {
  const said = readProduct(name === WINDOW ? 'step' : name) ?? {};
  const isSingle = said.barrier && said.knock !== 'both';
  return { barrier: false, touch: undefined, ...(isSingle && { shape: 'single' }), ...said };
}

export interface Touch {
  /** Whether a hit earns the payout or loses it. */
  readonly knock: 'in' | 'out';
  /** Where the payout stands: a one-touch may be written as a knock-out of nothing, with a rebate. */
  readonly payout: string;
}

/** Undefined unless the contract is no more than a one-touch or a no-touch. */
export function touchOf(draft: Draft): Touch | undefined {
  const { barrier, barriers, exercise = 'european' } = draft.object('/contract');
  const { type, amount } = draft.object('/contract/payoff');
  if (type !== 'cash' || !isObject(barrier) || barriers || exercise !== 'european') return undefined;
  if (draft.list(`${BARRIER}/periods`).some((period) => isObject(period) && 'rebate' in period)) return undefined;
  const { knock = 'out', rebate } = barrier;
  if (rebate === undefined && (knock === 'in' || knock === 'out')) return { knock, payout: '/contract/payoff/amount' };
  const isPayout = amount === 0 && knock === 'out' && isObject(rebate) && !('lower' in rebate || 'upper' in rebate);
  return isPayout ? { knock: 'in', payout: `${BARRIER}/rebate/amount` } : undefined;
}

function describe(draft: Draft): JsonObject {
  const { type: payoff, option } = draft.object('/contract/payoff');
  const { barrier, barriers, exercise = 'european' } = draft.object('/contract');
  if (barriers) return { barrier: true, knock: 'both' };
  if (!barrier) return { barrier: false, payoff };
  const { type, knock = 'out', upper } = draft.object(BARRIER);
  const touch = touchOf(draft);
  if (touch)
    return { barrier: true, payoff, touch: true, knock: touch.knock, shape: type === 'double' ? type : 'single' };
  const side = upper === undefined ? 'lower' : 'upper';
  const reverse = option === (side === 'upper' ? 'call' : 'put');
  return { barrier: true, payoff, option, exercise, knock, shape: type, side, reverse };
}

/** The name of the contract: `chosen` while that still fits it. Undefined if none does. */
export function productOf(draft: Draft, chosen = ''): string | undefined {
  if (isScheduled(draft)) return scheduledName(draft);
  const described = describe(draft);
  const fits = (name: string) => Object.entries(meaningOf(name)).every(([key, value]) => described[key] === value);
  const names = Object.values(CATALOGUE).flat().filter(fits);
  return names.includes(chosen) ? chosen : names.at(0);
}

/** What a contract pays as a fixed sum, if that is what it pays. */
export function payoutOf(draft: Draft): number | undefined {
  const { type, cash = 1, amount } = draft.object('/contract/payoff');
  const touch = touchOf(draft);
  const payout = touch ? draft.get(touch.payout) : type === 'digital' ? cash : amount;
  return typeof payout === 'number' && payout > 0 ? payout : undefined;
}

/** The terms of the payoff that were typed last, under any type. */
export function recallPayoff(draft: Draft): JsonObject {
  const { option, strike } = draft.object('/contract/payoff');
  const known = draft.remember('payoff', { option, strike, payout: payoutOf(draft) });
  return { option: 'call', strike: spotOf(draft), payout: 1, ...known };
}

export function payoffOf(type: string, { option, strike, payout }: JsonObject): JsonObject {
  return type === 'cash'
    ? { type, amount: payout }
    : { type, option, strike, cash: type === 'digital' ? payout : undefined };
}

/** The user's own strike and levels where they suit the spot, and round ones where they do not. */
function termsFor(draft: Draft): JsonObject {
  const spot = spotOf(draft) ?? 100;
  const known = { ...recallPayoff(draft), ...recallBarrier(draft, BARRIER) };
  const within = (key: string, least: number, most: number) => {
    const deviations = Math.log(Number(known[key]) / spot) / spreadOf(draft);
    return deviations > least && deviations < most ? known[key] : undefined;
  };
  const [lower, upper] = [
    within('lower', -6, 0) ?? levelAway(draft, -0.8),
    within('upper', 0, 6) ?? levelAway(draft, 0.9),
  ];
  const strike = Number(within('strike', -6, 6));
  return { ...known, lower, upper, strike: strike > Number(lower) && strike < Number(upper) ? strike : spot };
}

function shapeOf(draft: Draft, name: string, { option, lower, upper }: JsonObject): JsonObject {
  const { shape: type, side, reverse, touch } = meaningOf(name);
  const maturity = draft.get('/contract/maturity');
  const at = (share: number) => timeBetween(draft, undefined, maturity, share);
  const isUpper = side ? side === 'upper' : (touch ?? (option === 'call') === Boolean(reverse));
  const level = isUpper ? { upper } : { lower };
  if (type === 'single') return { type, ...level };
  if (type === 'double') return { type, lower, upper };
  if (type === 'curved') return { type, ...level, ...(isUpper ? { upperGrowth: -0.02 } : { lowerGrowth: 0.02 }) };
  if (type === 'early-ending') return { type, periods: [{ until: at(0.5), ...level }] };
  if (name === WINDOW)
    return { type, periods: [{ until: at(0.25) }, { until: at(0.75), ...level }, { until: maturity }] };
  const wider = { lower: levelAway(draft, -1.3), upper: levelAway(draft, 1.4) };
  return {
    type,
    periods: [
      { until: at(0.5), lower, upper },
      { until: maturity, ...wider },
    ],
  };
}

/** Makes the contract that product. The market, the dates and the fixings stay. */
export function chooseProduct(draft: Draft, name: string): void {
  if (chooseScheduled(draft, name)) return;
  const { payoff = 'vanilla', barrier, knock = 'out', touch, exercise } = meaningOf(name);
  const terms = termsFor(draft);
  const monitoring = draft.get(`${BARRIER}/monitoring`) ?? draft.get(`${BARRIERS}/0/monitoring`);
  for (const key of ['observations', 'memory', 'unpaidCoupons']) draft.set(`/contract/${key}`, undefined);
  draft.set('/probabilities', undefined);
  const contract = { payoff: {}, ...draft.object('/contract'), barrier: undefined, barriers: undefined };
  const european = (touch ?? exercise) && { exercise: undefined, exerciseTimes: undefined, exerciseFrom: undefined };
  draft.set('/contract', { ...contract, ...european, payoff: payoffOf(payoff, terms) });
  if (knock === 'both') {
    draft.set(BARRIERS, [
      { type: 'single', knock: 'in', lower: terms.lower, monitoring },
      { type: 'single', knock: 'out', upper: terms.upper, monitoring },
    ]);
  } else if (barrier) {
    draft.set(BARRIER, { ...shapeOf(draft, name, terms), knock, monitoring });
    if (touch && knock === 'in') payOneTouch(draft, 'at-hit');
  }
}

export function payOneTouch(draft: Draft, paid: string): void {
  const amount = draft.get(touchOf(draft)?.payout ?? '');
  draft.set('/contract/payoff/amount', 0);
  draft.set(BARRIER, { ...draft.object(BARRIER), knock: 'out', rebate: { amount, paid } });
}
