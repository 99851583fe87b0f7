// The fields of a note: its term sheet, and under it the dates that this gives, which can be edited one by one.
import { type Child, note } from '../dom.ts';
import { isObject } from '../draft.ts';
import { counted, formatExpiry, formatShort } from '../format.ts';
import type { Controls, TextOptions } from './controls.ts';
import { AMOUNT, type Kind, LEVEL, PERCENT, TIME } from './kinds.ts';
import { type Column, fold, halves, line, rows } from './layout.ts';
import { chooseNote, scheduledName } from './scheduled.ts';
import { FREQUENCIES, OBSERVATIONS, PRINCIPAL, sheetOf, type TermSheet, writeSheet } from './term-sheet.ts';

export const COUPON = `${OBSERVATIONS}/*/coupon`;
const MEMORY = '/contract/memory';
const CALLS = { none: 'Never', auto: 'Autocall', issuer: 'By the issuer' };

const COLUMNS: readonly Column[] = [
  { key: 'time', label: 'Date', kind: TIME },
  { key: 'coupon', label: 'Coupon', kind: AMOUNT, empty: 'none' },
  { key: 'couponLevel', label: 'Barrier', kind: LEVEL, empty: 'none' },
  { key: 'callLevel', label: 'Call at', kind: LEVEL, empty: 'none' },
];
/** Shown once any date has one. */
const RARE_COLUMNS: readonly Column[] = [
  { key: 'callAmount', label: 'Call pays', kind: AMOUNT, empty: 'par' },
  { key: 'paymentDate', label: 'Paid on', kind: TIME, empty: 'date' },
];

const listed = ({ draft }: Controls) => draft.list(OBSERVATIONS).filter(isObject);

/** Makes an edit, and has the form drawn again if its dates have changed. */
function redating(controls: Controls, edit: () => void): void {
  const dates = () => JSON.stringify(listed(controls).map(({ time }) => time));
  const before = dates();
  edit();
  if (dates() !== before) controls.reshaped();
}

/** Writes a field that the sheet's dates or amounts depend on. */
export const keepingSheet = (controls: Controls, pointer: string) => (value: unknown) => {
  const { draft } = controls;
  const sheet = sheetOf(draft);
  redating(controls, () => {
    draft.set(pointer, value);
    if (sheet) writeSheet(draft, sheet);
  });
};

function couponsInWords(controls: Controls): HTMLElement {
  const words = note('');
  controls.follow(() => {
    const coupons = listed(controls).flatMap(({ coupon }) => (typeof coupon === 'number' ? coupon : []));
    const each = [formatShort(coupons.at(0) ?? 0), controls.money].filter(Boolean).join(' ');
    words.textContent = coupons.length > 0 ? `${counted(coupons.length, 'coupon')} of ${each}.` : 'No coupon.';
  });
  return words;
}

function sheetLines(controls: Controls, drawn: TermSheet): Child[] {
  const { draft } = controls;
  const current = () => sheetOf(draft) ?? drawn;
  const change = (changes: Partial<TermSheet>) => {
    writeSheet(draft, { ...current(), ...changes });
  };
  const term = (label: string, key: keyof TermSheet, kind: Kind, options: TextOptions) =>
    controls.text(label, `${OBSERVATIONS}/*/${key}`, kind, {
      get: () => current()[key],
      write: (value) => {
        change({ [key]: value });
      },
      ...options,
    });
  const choice = (
    label: string,
    key: 'months' | 'call' | 'firstCall',
    choices: Record<string, string>,
    at = drawn[key],
  ) =>
    controls.choice(label, `${OBSERVATIONS}/*/${key}`, choices, {
      otherwise: `${at}`,
      write: (value) => {
        const level = key === 'call' && { callLevel: current().callLevel ?? draft.get('/market/spot') };
        change({ [key]: key === 'call' ? value : Number(value), ...level });
      },
    });
  const dates = listed(controls).map(({ time }) => formatExpiry(time as string | number));
  const perPeriod = () => (Number(draft.get(PRINCIPAL)) * current().months) / 12;
  return [
    halves(
      term('Coupon', 'coupon', PERCENT, { unit: '% p.a.', empty: 'none', inRequest: perPeriod }),
      choice('Observed', 'months', FREQUENCIES),
    ),
    halves(
      term('Coupon barrier', 'couponLevel', LEVEL, { empty: 'none', inRequest: () => 1 }),
      controls.flag('Memory', MEMORY),
    ),
    couponsInWords(controls),
    halves(
      choice('Called', 'call', CALLS),
      drawn.call !== 'none' &&
        choice(
          'First call',
          'firstCall',
          Object.fromEntries(dates.entries()),
          Math.min(drawn.firstCall, dates.length - 1),
        ),
    ),
    drawn.call === 'auto' &&
      halves(
        term('Autocall level', 'callLevel', LEVEL, { inRequest: () => (current().stepDown ? undefined : 1) }),
        term('Step-down', 'stepDown', LEVEL, { empty: 'none' }),
      ),
  ];
}

function scheduleTable(controls: Controls, isRegular: boolean): Child[] {
  const all = listed(controls);
  const written = () => {
    if (isRegular !== (sheetOf(controls.draft) !== undefined)) controls.reshaped();
  };
  const columns = [...COLUMNS, ...RARE_COLUMNS.filter(({ key }) => all.some((each) => key in each))];
  const calls = all.flatMap(({ issuerCall, time }, index) => {
    if (issuerCall !== true) return [];
    controls.shown.add(`${OBSERVATIONS}/${index}/issuerCall`);
    return formatExpiry(time as string | number);
  });
  return [
    rows(controls, OBSERVATIONS, { noun: 'observation', columns: columns.map((each) => ({ ...each, written })) }),
    calls.length > 0 && note(`The issuer may call at ${calls.join(', ')}.`),
  ];
}

export function noteLines(controls: Controls): Child[] {
  const { draft } = controls;
  const sheet = sheetOf(draft);
  const regular = () => {
    chooseNote(draft, scheduledName(draft));
  };
  const remembers = draft.get(MEMORY) === true;
  return [
    line(
      controls.text('Principal', PRINCIPAL, AMOUNT, { write: keepingSheet(controls, PRINCIPAL) }),
      controls.text('Strike', '/contract/payoff/strike', LEVEL),
      remembers && controls.text('Unpaid coupons', '/contract/unpaidCoupons', AMOUNT, { empty: 'none' }),
    ),
    ...(sheet
      ? sheetLines(controls, sheet)
      : [note('The dates follow no regular term sheet, and count as listed.'), line(controls.flag('Memory', MEMORY))]),
    fold('Date by date', !sheet, ...scheduleTable(controls, sheet !== undefined)),
    !sheet && controls.action('Start again from a term sheet', regular, { class: 'quiet add' }),
  ];
}
