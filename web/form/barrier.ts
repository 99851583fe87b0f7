import { type Child, element } from '../dom.ts';
import type { Controls } from './controls.ts';
import { COUNT, LEVEL, listOf, PERCENT, TIME } from './kinds.ts';
import { group, line, rows } from './layout.ts';
import { touchOf } from './products.ts';
import { bySideTick, periodRebates, rebateFields } from './rebate.ts';
import {
  BARRIER,
  BARRIERS,
  changeBarrierType,
  changeKnock,
  changeMonitoring,
  changeSide,
  monitoringOf,
  removePeriod,
  splitLastPeriod,
} from './reshape-barrier.ts';
import { isNote, isScheduled } from './scheduled.ts';

const TYPES = { single: 'Single', double: 'Double', step: 'Step', 'early-ending': 'Early-ending', curved: 'Curved' };
const KNOCKS = { out: 'Out', in: 'In' };
const MONITORINGS = {
  '': 'Continuous',
  expiry: 'At expiry',
  count: 'Even fixings',
  times: 'At times',
  every: 'By calendar',
};
export const REGULAR_DATES = { 'business-day': 'Business day', week: 'Week', month: 'Month' };
const WATCHES = { always: 'Always', 'before-knock-in': 'Before KI', 'after-knock-in': 'After KI' };

function levelLines(controls: Controls, at: string, isTouch: boolean): Child[] {
  const { draft } = controls;
  const type = draft.get(`${at}/type`);
  if (type === 'step' || type === 'early-ending') {
    const columns = [
      { key: 'until', label: 'Until', kind: TIME },
      { key: 'lower', label: 'Lower', kind: LEVEL, empty: 'none' },
      { key: 'upper', label: 'Upper', kind: LEVEL, empty: 'none' },
      ...(isTouch ? [] : periodRebates(draft, at)),
    ];
    const grow = splitLastPeriod.bind(null, draft);
    return [rows(controls, `${at}/periods`, { noun: 'period', columns, grow, shrink: removePeriod })];
  }
  const level = (label: string) =>
    controls.text(label, `${at}/${label.toLowerCase()}`, LEVEL, { empty: type === 'curved' ? 'none' : undefined });
  const growth = (label: string) =>
    controls.text(`${label} growth`, `${at}/${label.toLowerCase()}Growth`, PERCENT, { empty: '0', unit: '% a year' });
  if (type === 'curved') return [line(level('Lower'), growth('Lower')), line(level('Upper'), growth('Upper'))];
  const { lower, upper } = draft.object(at);
  if (type !== 'single' || (lower !== undefined && upper !== undefined)) return [line(level('Lower'), level('Upper'))];
  const side = controls.choice(
    'Side',
    `${at}/side`,
    { lower: 'Down', upper: 'Up' },
    {
      otherwise: upper === undefined ? 'lower' : 'upper',
      write: changeSide.bind(null, draft, at),
    },
  );
  return [line(side, level(upper === undefined ? 'Lower' : 'Upper'))];
}

function fixingLine(controls: Controls, pointer: string, kind: string): Child {
  if (kind === 'count') return line(controls.text('Fixings', `${pointer}/count`, COUNT));
  if (kind === 'times') return line(controls.text('Fixing times', `${pointer}/times`, listOf(TIME), { span: 3 }));
  return (
    kind === 'every' &&
    line(
      controls.choice('Every', `${pointer}/every`, REGULAR_DATES),
      controls.text('Fixings from', `${pointer}/from`, TIME, { empty: 'after today' }),
      controls.text('Fixings until', `${pointer}/until`, TIME, { empty: 'maturity' }),
    )
  );
}

/** `title` is given for one of a pair, or for a note's or an accumulator's, and says how it knocks. */
function oneBarrier(controls: Controls, at: string, title?: string): HTMLElement {
  const { draft } = controls;
  const type = controls.choice('Type', `${at}/type`, at === BARRIER ? { '': 'None', ...TYPES } : TYPES, {
    write: (chosen) => {
      changeBarrierType(draft, at, chosen);
      if (chosen && isNote(draft)) changeKnock(draft, at, 'in');
    },
  });
  if (draft.get(at) === undefined) return group(title ?? 'Barrier', at, line(type));
  const isTouch = touchOf(draft) !== undefined;
  const knockIsSaid = isTouch || title !== undefined;
  if (knockIsSaid) controls.shown.add(`${at}/knock`);
  const fixings = monitoringOf(draft, at);
  return group(
    title ?? 'Barrier',
    at,
    line(
      type,
      !knockIsSaid &&
        controls.choice('Knock', `${at}/knock`, KNOCKS, { otherwise: 'out', write: changeKnock.bind(null, draft, at) }),
      controls.choice('Monitoring', `${at}/monitoring`, MONITORINGS, {
        otherwise: fixings,
        write: changeMonitoring.bind(null, draft, at),
      }),
      title === 'Knock-out' &&
        at !== BARRIER &&
        controls.choice('Watched', `${at}/watched`, WATCHES, { otherwise: 'always' }),
    ),
    fixingLine(controls, `${at}/monitoring`, fixings),
    ...levelLines(controls, at, isTouch),
    !isTouch && line(...rebateFields(controls, at)),
    element(
      'div',
      { class: 'ticks' },
      controls.flag('Already hit', `${at}/touched`),
      controls.flag('Must cross', `${at}/strict`),
      !isTouch && bySideTick(controls, at),
    ),
  );
}

export function barrierFields(controls: Controls): HTMLElement[] {
  const { draft } = controls;
  const knocks = draft.list(BARRIERS).map((_, index) => draft.get(`${BARRIERS}/${index}/knock`) ?? 'out');
  const isPair = knocks.length === 2 && knocks.includes('in') && knocks.includes('out');
  const pair = knocks.map((knock, index) =>
    oneBarrier(controls, `${BARRIERS}/${index}`, isPair ? (knock === 'in' ? 'Knock-in' : 'Knock-out') : undefined),
  );
  if (pair.length > 0 && draft.get(BARRIER) === undefined) return pair;
  const knock = isNote(draft) ? 'in' : 'out';
  const isSaid = isScheduled(draft) && (!draft.get(BARRIER) || (draft.get(`${BARRIER}/knock`) ?? 'out') === knock);
  return [oneBarrier(controls, BARRIER, isSaid ? `Knock-${knock}` : undefined), ...pair];
}
