import type { Child } from '../dom.ts';
import { type Controls, group, line } from './controls.ts';
import {
  BARRIER,
  changeBarrierType,
  changeKnock,
  changeMonitoring,
  removePeriod,
  splitLastPeriod,
} from './reshape-barrier.ts';
import { readDecimal, readList } from './typed.ts';

const TYPES = {
  '': 'None',
  single: 'Single',
  double: 'Double',
  step: 'Step',
  'early-ending': 'Early-ending',
  curved: 'Curved',
};
const MONITORINGS = { '': 'Continuous', count: 'Even fixings', times: 'At times', every: 'By calendar' };
const FREQUENCIES = { 'business-day': 'Business day', week: 'Week', month: 'Month' };
const PAYMENTS = { 'at-hit': 'At the hit', 'at-expiry': 'At expiry' };

function levelLines(controls: Controls, type: unknown): Child[] {
  if (type === 'step' || type === 'early-ending') {
    const columns = [
      { key: 'until', label: 'Until' },
      { key: 'lower', label: 'Lower', empty: 'none' },
      { key: 'upper', label: 'Upper', empty: 'none' },
    ];
    const grow = splitLastPeriod.bind(null, controls.draft);
    return [controls.rows(`${BARRIER}/periods`, { noun: 'period', columns, grow, shrink: removePeriod })];
  }
  const level = { empty: type === 'double' ? '' : 'none' };
  const growth = { empty: '0', read: readDecimal };
  return [
    line(controls.text('Lower', `${BARRIER}/lower`, level), controls.text('Upper', `${BARRIER}/upper`, level)),
    type === 'curved' &&
      line(
        controls.text('Lower growth', `${BARRIER}/lowerGrowth`, growth),
        controls.text('Upper growth', `${BARRIER}/upperGrowth`, growth),
      ),
  ];
}

function rebateLine(controls: Controls): HTMLElement {
  const { draft } = controls;
  const pointer = `${BARRIER}/rebate`;
  // Kept here too, so that it outlasts the moment in which the amount is empty while it is retyped.
  let { paid } = draft.object(pointer);
  const amount = controls.text('Rebate', `${pointer}/amount`, {
    empty: 'none',
    write: (value) => {
      paid = draft.get(`${pointer}/paid`) ?? paid;
      draft.set(pointer, value === undefined ? undefined : { amount: value, paid });
    },
  });
  const knocksIn = draft.get(`${BARRIER}/knock`) === 'in';
  const payment = controls.choice('Paid', `${pointer}/paid`, knocksIn ? { 'at-expiry': 'At expiry' } : PAYMENTS, {
    otherwise: knocksIn ? 'at-expiry' : 'at-hit',
    write: (value) => {
      draft.set(pointer, { amount: 0, ...draft.object(pointer), paid: value });
    },
  });
  const touched = controls.tick('Already hit', `${BARRIER}/touched`, draft.get(`${BARRIER}/touched`) === true, (on) => {
    draft.set(`${BARRIER}/touched`, on || undefined);
  });
  return line(amount, payment, touched);
}

export function barrierFields(controls: Controls): HTMLElement {
  const { draft } = controls;
  const type = controls.choice('Type', `${BARRIER}/type`, TYPES, { write: changeBarrierType.bind(null, draft) });
  if (draft.get(BARRIER) === undefined) return group('Barrier', BARRIER, line(type));
  const monitoring = `${BARRIER}/monitoring`;
  const fixings = ['count', 'times', 'every'].find((kind) => kind in draft.object(monitoring));
  return group(
    'Barrier',
    BARRIER,
    line(
      type,
      controls.choice(
        'Knock',
        `${BARRIER}/knock`,
        { out: 'Out', in: 'In' },
        { otherwise: 'out', write: changeKnock.bind(null, draft) },
      ),
      controls.choice('Monitoring', monitoring, MONITORINGS, {
        otherwise: fixings,
        write: changeMonitoring.bind(null, draft),
      }),
    ),
    fixings === 'count' && line(controls.text('Fixings', `${monitoring}/count`)),
    fixings === 'times' && line(controls.text('Fixing times', `${monitoring}/times`, { read: readList, span: 3 })),
    fixings === 'every' &&
      line(
        controls.choice('Every', `${monitoring}/every`, FREQUENCIES),
        controls.text('Fixings from', `${monitoring}/from`),
        controls.text('Fixings until', `${monitoring}/until`),
      ),
    ...levelLines(controls, draft.get(`${BARRIER}/type`)),
    rebateLine(controls),
  );
}
