// Notes and accumulators by their desk names.
import { tidy } from '../../src/sheets/cells/numbers.ts';
import { type Draft, isObject } from '../draft.ts';
import { spotOf, yearsOf } from './scale.ts';
import { OBSERVATIONS, PRINCIPAL, sheetOf, type TermSheet, writeSheet } from './term-sheet.ts';

export const SCHEDULED = {
  Notes: ['Reverse convertible', 'Autocallable', 'Phoenix autocallable', 'Callable note'],
  Accumulators: ['Accumulator', 'Decumulator'],
};

export const isNote = (draft: Draft): boolean => draft.get('/contract/payoff/type') === 'note';
export const isAccumulator = (draft: Draft): boolean => draft.get('/contract/payoff/type') === 'accumulator';
export const isScheduled = (draft: Draft): boolean => isNote(draft) || isAccumulator(draft);

export function scheduledName(draft: Draft): string {
  if (isAccumulator(draft)) return draft.get('/contract/payoff/option') === 'put' ? 'Decumulator' : 'Accumulator';
  const has = (key: string) => draft.list(OBSERVATIONS).some((each) => isObject(each) && each[key]);
  if (has('issuerCall')) return 'Callable note';
  if (!has('callLevel')) return 'Reverse convertible';
  return has('couponLevel') ? 'Phoenix autocallable' : 'Autocallable';
}

const DAILY = { every: 'business-day' };
const USUAL = { coupon: 0.08, couponLevel: 0.75, knockIn: 0.65, discount: 0.08, knockOut: 0.05 };

/** From another note, all that the new name does not contradict stays. */
export function chooseNote(draft: Draft, name: string): void {
  const spot = spotOf(draft) ?? 100;
  const known = isNote(draft) ? sheetOf(draft) : undefined;
  if (!isNote(draft)) {
    const barrier = { type: 'single', knock: 'in', lower: tidy(USUAL.knockIn * spot), monitoring: DAILY };
    draft.set('/contract', {
      payoff: { type: 'note', principal: 100, strike: spot },
      maturity: termOf(draft),
      barrier,
    });
  }
  const isPhoenix = name === 'Phoenix autocallable';
  const call = name === 'Callable note' ? 'issuer' : name === 'Reverse convertible' ? 'none' : 'auto';
  const sheet: TermSheet = { months: 3, coupon: USUAL.coupon, firstCall: 0, ...known, call };
  if (draft.get(PRINCIPAL) === undefined) draft.set(PRINCIPAL, 100);
  writeSheet(draft, {
    ...sheet,
    callLevel: sheet.callLevel ?? spot,
    couponLevel: isPhoenix ? (sheet.couponLevel ?? tidy(USUAL.couponLevel * spot)) : undefined,
  });
  draft.set('/contract/memory', isPhoenix || undefined);
  if (!isPhoenix) draft.set('/contract/unpaidCoupons', undefined);
}

/** The maturity, as a tenor where it is whole months, or else a year where it is too short for a schedule. */
function termOf(draft: Draft): unknown {
  const maturity = draft.get('/contract/maturity');
  if (!(yearsOf(draft, maturity) > 0.45)) return '1Y';
  if (typeof maturity !== 'number' || !Number.isInteger(12 * maturity)) return maturity;
  return Number.isInteger(maturity) ? `${maturity}Y` : `${12 * maturity}M`;
}

function chooseAccumulator(draft: Draft, name: string): void {
  const [spot, side] = [spotOf(draft) ?? 100, name === 'Accumulator' ? 1 : -1];
  const [option, level] = side > 0 ? ['call', 'upper'] : ['put', 'lower'];
  draft.set('/contract', {
    payoff: { type: 'accumulator', option, strike: tidy(spot * (1 - side * USUAL.discount)), leverage: 2 },
    maturity: termOf(draft),
    observations: DAILY,
    barrier: { type: 'single', [level]: tidy(spot * (1 + side * USUAL.knockOut)), monitoring: DAILY },
  });
}

/** False for any other name. */
export function chooseScheduled(draft: Draft, name: string): boolean {
  const choose = SCHEDULED.Notes.includes(name)
    ? chooseNote
    : SCHEDULED.Accumulators.includes(name) && chooseAccumulator;
  if (!choose) return false;
  if (!isNote(draft) || choose !== chooseNote) draft.ensureValuationDate();
  choose(draft, name);
  if (!isNote(draft)) draft.set('/probabilities', undefined);
  return true;
}
