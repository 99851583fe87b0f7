import type { Child } from '../dom.ts';
import { REGULAR_DATES } from './barrier.ts';
import type { Controls } from './controls.ts';
import { COUNT, LEVEL, NUMBER, TIME } from './kinds.ts';
import { line, rows } from './layout.ts';
import { OBSERVATIONS } from './term-sheet.ts';

const COLUMNS = [
  { key: 'time', label: 'Date', kind: TIME },
  { key: 'amount', label: 'Units', kind: COUNT, empty: '1' },
  { key: 'paymentDate', label: 'Paid on', kind: TIME, empty: 'date' },
];

export function accumulatorLines(controls: Controls): Child[] {
  const { draft } = controls;
  const isListed = Array.isArray(draft.get(OBSERVATIONS));
  // The product's name says it.
  controls.shown.add('/contract/payoff/option');
  const write = (every: string) => {
    const fresh = every === 'listed' ? [{ time: draft.get('/contract/maturity') }] : {};
    draft.swap(OBSERVATIONS, `${isListed}`, `${every === 'listed'}`, fresh);
    if (every === 'listed') return;
    draft.set(`${OBSERVATIONS}/every`, every);
    draft.ensureValuationDate();
  };
  const choices = { ...REGULAR_DATES, listed: 'Listed date' };
  return [
    line(
      controls.text('Strike', '/contract/payoff/strike', LEVEL),
      controls.text('Leverage', '/contract/payoff/leverage', NUMBER, { empty: '1', unit: '×' }),
    ),
    line(
      controls.choice('Settles every', `${OBSERVATIONS}/every`, choices, { otherwise: 'listed', write }),
      !isListed && controls.text('First on', `${OBSERVATIONS}/from`, TIME, { empty: 'after today' }),
      !isListed && controls.text('Last on', `${OBSERVATIONS}/until`, TIME, { empty: 'maturity' }),
    ),
    isListed && rows(controls, OBSERVATIONS, { noun: 'observation', columns: COLUMNS }),
  ];
}
