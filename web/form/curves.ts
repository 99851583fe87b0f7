// The volatility, the rate and the yield: each is a number, a forward curve or quotes of some type.
import { tidy } from '../../src/sheets/cells/numbers.ts';
import { currencies } from '../desk.ts';
import { type Child, element } from '../dom.ts';
import { type Draft, isObject, type JsonObject } from '../draft.ts';
import { counted } from '../format.ts';
import type { Controls } from './controls.ts';
import { type Kind, NUMBER, PERCENT, SPOT, TIME } from './kinds.ts';
import { line, rows } from './layout.ts';
import { spotOf, typicalVolatility, yearsOf } from './scale.ts';
import { freshSmile, SMILES, smileLines, VOLATILITY } from './smiles.ts';

export const DAY_COUNTS = { 'ACT/365F': 'ACT/365F', 'ACT/360': 'ACT/360', '30/360': '30/360' };
const COMPOUNDINGS = { continuous: 'Continuous', annual: 'Annual', simple: 'Simple' };

const PLAIN = { flat: 'Flat', forward: 'Forward curve' };
const RATES = { ...PLAIN, zero: 'Zero rates', discount: 'Discount factors' };

/** What the points of each type of quotes hold. */
const POINTS: Partial<Record<string, { time: string; label: string; kind: Kind }>> = {
  implied: { time: 'expiry', label: 'Implied volatility', kind: PERCENT },
  zero: { time: 'time', label: 'Zero rate', kind: PERCENT },
  discount: { time: 'time', label: 'Discount factor', kind: NUMBER },
  forwards: { time: 'time', label: 'Outright forward', kind: SPOT },
};

interface Curve {
  readonly pointer: string;
  readonly label: string;
  readonly forms: Record<string, string>;
  readonly unit?: string;
  readonly empty?: string;
}

function curves(): Curve[] {
  const fx = currencies();
  return [
    { pointer: VOLATILITY, label: 'Volatility', forms: { ...PLAIN, implied: 'Implied curve', ...SMILES } },
    { pointer: '/market/rate', label: fx ? 'Domestic rate' : 'Rate', forms: RATES, unit: fx && `% ${fx.domestic}` },
    {
      pointer: '/market/dividendYield',
      label: fx ? 'Foreign rate' : 'Dividend yield',
      forms: { ...RATES, forwards: 'Forward prices' },
      unit: fx && `% ${fx.foreign}`,
      empty: '0',
    },
  ];
}

export function formOf(value: unknown): string {
  if (Array.isArray(value)) return 'forward';
  return isObject(value) && typeof value.type === 'string' ? value.type : 'flat';
}

/** The flat value as a curve of one point, at maturity. */
function freshCurve(draft: Draft, pointer: string, type: string): unknown {
  const flat = draft.get(pointer);
  const value = typeof flat === 'number' ? flat : pointer === VOLATILITY ? typicalVolatility(draft) : 0;
  const time = draft.get('/contract/maturity') ?? 1;
  if (type === 'flat') return value;
  if (type === 'forward') return [{ until: time, value }];
  const points = POINTS[type];
  if (!points) return freshSmile(draft, type, value, time);
  const growth = (rate: unknown) => Math.exp((Number(rate) || 0) * (yearsOf(draft, time) || 0));
  const quotes: JsonObject = {
    discount: tidy(1 / growth(value), 8),
    forwards: tidy(((spotOf(draft) ?? 100) * growth(draft.get('/market/rate'))) / growth(value), 8),
  };
  return { type, points: [{ [points.time]: time, value: quotes[type] ?? value }] };
}

function detailLines(controls: Controls, { pointer, label }: Curve, form: string): Child[] {
  const noun = `${label.toLowerCase()} point`;
  if (form === 'forward') {
    const columns = [
      { key: 'until', label: 'Until', kind: TIME },
      { key: 'value', label, kind: PERCENT },
    ];
    return [rows(controls, pointer, { noun, columns })];
  }
  const points = Object.hasOwn(POINTS, form) ? POINTS[form] : undefined;
  if (!points) return pointer === VOLATILITY ? smileLines(controls, form) : [];
  const columns = [
    { key: points.time, label: points.time === 'expiry' ? 'Expiry' : 'Time', kind: TIME },
    { ...points, key: 'value' },
  ];
  const dayCount = controls.choice.bind(controls, 'Accrual', `${pointer}/dayCount`, { '': "Market's", ...DAY_COUNTS });
  const write = (chosen: string) => {
    controls.draft.set(`${pointer}/dayCount`, chosen || undefined);
  };
  return [
    form === 'zero' &&
      line(
        controls.choice('Compounding', `${pointer}/compounding`, COMPOUNDINGS, { otherwise: 'continuous' }),
        dayCount({ write }),
      ),
    rows(controls, `${pointer}/points`, { noun, columns }),
  ];
}

/** Stands where the flat value would. */
function summary(draft: Draft, { pointer, label }: Curve): HTMLElement {
  const [slices, points] = [
    draft.list(`${pointer}/slices`),
    [...draft.list(pointer), ...draft.list(`${pointer}/points`)],
  ];
  const size = slices.length > 0 ? counted(slices.length, 'expiry', 'expiries') : counted(points.length, 'point');
  const text = slices.length + points.length > 0 ? size : 'a model';
  return element(
    'div',
    { class: 'field' },
    element('span', { class: 'label' }, label),
    element('span', { class: 'stand-in' }, text),
  );
}

export function curveLines(controls: Controls): Child[] {
  const { draft } = controls;
  const all = curves().map((curve) => ({ ...curve, form: formOf(draft.get(curve.pointer)) }));
  const values = all.map((curve) =>
    curve.form === 'flat' ? controls.text(curve.label, curve.pointer, PERCENT, curve) : summary(draft, curve),
  );
  const forms = all.map(({ pointer, label, forms: choices, form }) =>
    controls.choice(`${label} as`, `${pointer}/type`, choices, {
      otherwise: form,
      write: (type) => {
        draft.swap(pointer, form, type, freshCurve(draft, pointer, type));
      },
    }),
  );
  const details = all.map(
    (curve) =>
      curve.form !== 'flat' &&
      element(
        'div',
        { class: 'part', role: 'group', 'aria-label': curve.label },
        element('h3', {}, curve.label),
        ...detailLines(controls, curve, curve.form),
      ),
  );
  return [line(...values), element('div', { class: 'line forms' }, ...forms), ...details];
}
