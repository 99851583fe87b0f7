import { desk } from '../desk.ts';
import type { Child } from '../dom.ts';
import type { Controls } from './controls.ts';
import { curveLines, DAY_COUNTS } from './curves.ts';
import { AMOUNT, CURRENCY, DATE, listOf, NUMBER, PERCENT, SPOT, TIME } from './kinds.ts';
import { fold, group, line, rows } from './layout.ts';

const MODEL = '/market/rateModel';
const CIR = { type: 'cir', meanReversion: 0.5, longRunRate: 0.05, volatility: 0.08, correlation: 0 };

const DIVIDEND = [
  { key: 'time', label: 'Time', kind: TIME },
  { key: 'amount', label: 'Amount', kind: AMOUNT },
  { key: 'proportion', label: 'Or share of spot', kind: PERCENT },
];

function rateModelLine(controls: Controls): Child {
  const { draft } = controls;
  const isRandom = draft.get(MODEL) !== undefined;
  const write = (type: string) => {
    draft.swap(MODEL, isRandom ? 'cir' : '', type, type === '' ? undefined : CIR);
  };
  const model = controls.choice('Rate model', `${MODEL}/type`, { '': 'None', cir: 'CIR' }, { write });
  if (!isRandom) return line(model);
  return line(
    model,
    controls.text('Rate reversion', `${MODEL}/meanReversion`, NUMBER, { unit: 'a year' }),
    controls.text('Long-run rate', `${MODEL}/longRunRate`, PERCENT),
    controls.text('Rate volatility', `${MODEL}/volatility`, PERCENT),
    controls.text('Rate correlation', `${MODEL}/correlation`, NUMBER),
  );
}

function calendarLine(controls: Controls): HTMLElement {
  const { draft } = controls;
  const rolls = draft.get('/market/calendar') !== undefined;
  const write = (holidays: unknown) => {
    draft.set('/market/calendar/holidays', holidays ?? []);
  };
  return line(
    controls.choice('Day count', '/market/dayCount', DAY_COUNTS, { otherwise: 'ACT/365F' }),
    controls.text('Spot date', '/market/spotDate', TIME, { empty: 'today' }),
    controls.tick('Roll to business days', '/market/calendar', rolls, (on) => {
      draft.swap('/market/calendar', `${rolls}`, `${on}`, on ? { holidays: [] } : undefined);
      if (on) draft.ensureValuationDate();
    }),
    rolls &&
      controls.text('Holidays', '/market/calendar/holidays', listOf(DATE), { empty: 'weekends only', span: 3, write }),
  );
}

export function marketFields(controls: Controls): HTMLElement {
  const {
    dividends,
    rateModel,
    spotDate,
    calendar,
    currency,
    dayCount = 'ACT/365F',
  } = controls.draft.object('/market');
  return group(
    'Market',
    '/market',
    line(
      controls.text('Spot', '/market/spot', SPOT),
      controls.text('Valuation date', '/market/valuationDate', DATE, { empty: 'none' }),
      // A pair says its own.
      (desk.asset !== 'fx' || currency !== undefined) &&
        controls.text('Currency', '/market/currency', CURRENCY, { empty: 'none' }),
    ),
    ...curveLines(controls),
    fold(
      'Dividends, calendar and rate model',
      (dividends ?? rateModel ?? spotDate ?? calendar) !== undefined || dayCount !== 'ACT/365F',
      rows(controls, '/market/dividends', { noun: 'dividend', columns: DIVIDEND, optional: true }),
      calendarLine(controls),
      rateModelLine(controls),
    ),
  );
}
