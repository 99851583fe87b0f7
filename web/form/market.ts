import type { Child } from '../dom.ts';
import { type Controls, group, line } from './controls.ts';
import { readDecimal } from './typed.ts';

const MODEL = '/market/rateModel';
const CIR = { type: 'cir', meanReversion: 0.5, longRunRate: 0.05, volatility: 0.08, correlation: 0 };
const DAY_COUNTS = { 'ACT/365F': 'ACT/365F', 'ACT/360': 'ACT/360', '30/360': '30/360' };

/** Each is a number or a curve. */
const CURVES = [
  { pointer: '/market/volatility', label: 'Volatility', empty: '' },
  { pointer: '/market/rate', label: 'Rate', empty: '' },
  { pointer: '/market/dividendYield', label: 'Dividend yield', empty: '0' },
];

const withBlankRow = (rows: readonly unknown[]) => [...rows, {}];

function curveLines(controls: Controls): Child[] {
  const isCurve = ({ pointer }: { pointer: string }) => Array.isArray(controls.draft.get(pointer));
  const flat = CURVES.filter((each) => !isCurve(each)).map(({ pointer, label, empty }) =>
    controls.text(label, pointer, { empty, read: readDecimal }),
  );
  const curves = CURVES.filter(isCurve).map(({ pointer, label }) => {
    const columns = [
      { key: 'until', label: 'Until' },
      { key: 'value', label, read: readDecimal },
    ];
    return controls.rows(pointer, { noun: `${label.toLowerCase()} point`, columns, grow: withBlankRow });
  });
  return [line(...flat), ...curves];
}

function modelLines(controls: Controls): Child[] {
  const { draft } = controls;
  const write = (type: string) => {
    draft.set(MODEL, type === '' ? undefined : { ...CIR });
  };
  const model = controls.choice('Rate model', `${MODEL}/type`, { '': 'None', cir: 'CIR' }, { write });
  if (draft.get(MODEL) === undefined) return [line(model)];
  return [
    line(
      model,
      controls.text('Mean reversion', `${MODEL}/meanReversion`),
      controls.text('Long-run rate', `${MODEL}/longRunRate`, { read: readDecimal }),
    ),
    line(
      controls.text('Rate volatility', `${MODEL}/volatility`, { read: readDecimal }),
      controls.text('Correlation', `${MODEL}/correlation`, { read: readDecimal }),
    ),
  ];
}

export function marketFields(controls: Controls): HTMLElement {
  const columns = [
    { key: 'time', label: 'Dividend time' },
    { key: 'amount', label: 'Amount' },
    { key: 'proportion', label: 'Proportion', read: readDecimal },
  ];
  return group(
    'Market',
    '/market',
    line(
      controls.text('Spot', '/market/spot'),
      controls.text('Valuation date', '/market/valuationDate', { empty: 'YYYY-MM-DD' }),
      controls.choice('Day count', '/market/dayCount', DAY_COUNTS, { otherwise: 'ACT/365F' }),
    ),
    ...curveLines(controls),
    ...modelLines(controls),
    controls.rows('/market/dividends', { noun: 'cash dividend', columns, grow: withBlankRow, optional: true }),
  );
}
