import type { Child } from '../dom.ts';
import { type Draft, isObject, type JsonObject } from '../draft.ts';
import type { Controls } from './controls.ts';
import { AMOUNT } from './kinds.ts';
import type { Column } from './layout.ts';

export const PAYMENTS = { 'at-hit': 'At the hit', 'at-expiry': 'At expiry' };

const knocksIn = (draft: Draft, at: string): boolean => draft.get(`${at}/knock`) === 'in';

const hasPeriodRebates = (draft: Draft, at: string): boolean =>
  draft.list(`${at}/periods`).some((period) => isObject(period) && 'rebate' in period);

function isBySide(draft: Draft, at: string): boolean {
  const rebate = draft.object(`${at}/rebate`);
  return 'lower' in rebate || 'upper' in rebate;
}

/** A barrier has a `rebate` only while it has an amount. When that is paid outlasts the moment in which it is retyped. */
function changeRebate(draft: Draft, at: string, changes: JsonObject = {}): void {
  const rebate = { ...draft.object(`${at}/rebate`), ...changes };
  const { paid } = draft.remember(`${at}/rebate`, { paid: rebate.paid });
  const pays = (rebate.amount ?? rebate.lower ?? rebate.upper) !== undefined || (paid && hasPeriodRebates(draft, at));
  draft.set(`${at}/rebate`, pays ? { ...rebate, paid: knocksIn(draft, at) ? undefined : paid } : undefined);
}

/** Only a knock-out can have a rebate for each period. */
export function periodRebates(draft: Draft, at: string): Column[] {
  const written = changeRebate.bind(null, draft, at, {});
  const column = { key: 'rebate', label: 'Rebate', kind: AMOUNT, empty: 'usual', written };
  return !knocksIn(draft, at) || hasPeriodRebates(draft, at) ? [column] : [];
}

export function rebateFields(controls: Controls, at: string): Child[] {
  const { draft } = controls;
  const writer = (key: string) => (value: unknown) => {
    changeRebate(draft, at, { [key]: value });
  };
  const amount = (label: string, key: string) =>
    controls.text(label, `${at}/rebate/${key}`, AMOUNT, { empty: 'none', write: writer(key) });
  const { paid = 'at-hit' } = draft.remember(`${at}/rebate`) as { paid?: string };
  return [
    ...(isBySide(draft, at)
      ? [amount('Lower rebate', 'lower'), amount('Upper rebate', 'upper')]
      : [amount('Rebate', 'amount')]),
    controls.choice('Paid', `${at}/rebate/paid`, knocksIn(draft, at) ? { 'at-expiry': 'At expiry' } : PAYMENTS, {
      otherwise: knocksIn(draft, at) ? 'at-expiry' : paid,
      write: writer('paid'),
    }),
  ];
}

export function bySideTick(controls: Controls, at: string): Child {
  const { draft } = controls;
  const bySide = isBySide(draft, at);
  if (!bySide && (knocksIn(draft, at) || draft.get(`${at}/type`) === 'single')) return false;
  return controls.tick('Rebate by side', `${at} by side`, bySide, (on) => {
    const held = { ...draft.object(`${at}/rebate`), paid: undefined };
    const { amount, lower = amount ?? 0, upper = amount ?? 0 } = draft.remember(`${at}/rebate`, held);
    const none = { amount: undefined, lower: undefined, upper: undefined };
    changeRebate(draft, at, on ? { ...none, lower, upper } : { ...none, amount });
  });
}
