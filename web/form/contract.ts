import { desk, setDesk } from '../desk.ts';
import { type Child, element } from '../dom.ts';
import type { Draft } from '../draft.ts';
import { accumulatorLines } from './accumulator.ts';
import { type Controls, labelled } from './controls.ts';
import { AMOUNT, DATE, listOf, TIME } from './kinds.ts';
import { fold, group, line } from './layout.ts';
import { keepingSheet, noteLines } from './note.ts';
import {
  CATALOGUE,
  chooseProduct,
  payoffOf,
  payOneTouch,
  productOf,
  recallPayoff,
  type Touch,
  touchOf,
} from './products.ts';
import { PAYMENTS } from './rebate.ts';
import { BARRIER } from './reshape-barrier.ts';
import { isNote, isScheduled, SCHEDULED } from './scheduled.ts';
import { strikeField } from './strike.ts';

const PAYOFF = '/contract/payoff';
const PAYOFFS = { vanilla: 'Vanilla', digital: 'Digital', 'asset-or-nothing': 'Asset or nothing', cash: 'Cash' };
const EXERCISES = { european: 'European', american: 'American', bermudan: 'Bermudan' };

function productChoice(controls: Controls): HTMLElement {
  const { draft } = controls;
  const families = Object.entries({ ...CATALOGUE, ...SCHEDULED }).map(([label, names]) =>
    element('optgroup', { label }, ...names.map((name) => new Option(name))),
  );
  const unnamed = element('option', { value: '', disabled: true, hidden: true }, 'Other');
  const select = element('select', { id: 'product' }, unnamed, ...families);
  controls.follow(() => (select.value = productOf(draft, desk.product) ?? ''));
  select.addEventListener('change', () => {
    const name = select.value;
    chooseProduct(draft, name);
    setDesk({ product: productOf(draft) === name ? '' : name });
    controls.reshaped();
  });
  return labelled('Product', select.id, select, 2);
}

function touchLine(controls: Controls, { knock, payout }: Touch): HTMLElement {
  const { draft } = controls;
  // The product's name says these.
  for (const pointer of [`${PAYOFF}/type`, `${PAYOFF}/amount`, '/contract/exercise']) controls.shown.add(pointer);
  const otherwise = payout.startsWith(BARRIER) ? 'at-hit' : 'at-expiry';
  const write = payOneTouch.bind(null, draft);
  return line(
    controls.text('Payout', payout, AMOUNT, { span: 2 }),
    knock === 'in' && controls.choice('Paid', `${BARRIER}/rebate/paid`, PAYMENTS, { otherwise, write }),
  );
}

function changeExercise(draft: Draft, exercise: string): void {
  const { exerciseTimes, exerciseFrom } = draft.object('/contract');
  const known = draft.remember('exercise', { exerciseTimes, exerciseFrom });
  draft.set('/contract/exercise', exercise);
  draft.set('/contract/exerciseTimes', exercise === 'bermudan' ? (known.exerciseTimes ?? []) : undefined);
  draft.set('/contract/exerciseFrom', exercise === 'american' ? known.exerciseFrom : undefined);
}

function payoffLines(controls: Controls): Child[] {
  const { draft } = controls;
  const [type, exercise] = [draft.get(`${PAYOFF}/type`), draft.get('/contract/exercise')];
  const changePayoff = (to: string) => {
    draft.set(PAYOFF, payoffOf(to, recallPayoff(draft)));
  };
  const terms =
    type === 'cash'
      ? [controls.text('Amount', `${PAYOFF}/amount`, AMOUNT)]
      : [controls.choice('Option', `${PAYOFF}/option`, { call: 'Call', put: 'Put' }), strikeField(controls)];
  return [
    line(controls.choice('Payoff', `${PAYOFF}/type`, PAYOFFS, { write: changePayoff }), ...terms),
    line(
      controls.choice('Exercise', '/contract/exercise', EXERCISES, {
        otherwise: 'european',
        write: changeExercise.bind(null, draft),
      }),
      exercise === 'american' && controls.text('Exercise from', '/contract/exerciseFrom', TIME, { empty: 'today' }),
      type === 'digital' && controls.text('Payout', `${PAYOFF}/cash`, AMOUNT, { empty: '1' }),
      exercise === 'bermudan' &&
        controls.text('Exercise times', '/contract/exerciseTimes', listOf(TIME), {
          empty: '3M, 6M, …',
          span: 3,
          write: (times) => {
            draft.set('/contract/exerciseTimes', times ?? []);
          },
        }),
    ),
  ];
}

function termLines(controls: Controls): Child[] {
  const { draft } = controls;
  const touch = touchOf(draft);
  if (!isScheduled(draft)) return touch ? [touchLine(controls, touch)] : payoffLines(controls);
  controls.shown.add(`${PAYOFF}/type`);
  return isNote(draft) ? noteLines(controls) : accumulatorLines(controls);
}

export function contractFields(controls: Controls): HTMLElement {
  const { draft } = controls;
  const { startDate, deliveryDate, paymentDate } = draft.object('/contract');
  const dating = (pointer: string) => (isNote(draft) ? keepingSheet(controls, pointer) : undefined);
  return group(
    'Contract',
    '/contract',
    line(
      productChoice(controls),
      controls.text('Maturity', '/contract/maturity', TIME, {
        empty: '6M or a date',
        write: dating('/contract/maturity'),
      }),
    ),
    ...termLines(controls),
    fold(
      'Start and settlement',
      (startDate ?? deliveryDate ?? paymentDate) !== undefined,
      line(
        controls.text('Start date', '/contract/startDate', DATE, {
          empty: 'today',
          write: dating('/contract/startDate'),
        }),
        controls.text('Delivery date', '/contract/deliveryDate', TIME, { empty: 'by spot lag' }),
        controls.text('Payment date', '/contract/paymentDate', TIME, { empty: 'delivery' }),
      ),
    ),
  );
}
