// Barriers of every shape, with their rebates and fixings.
import { drawTimes } from './clocks.ts';
import type { Draws } from './draws.ts';
import type { Setting } from './setting.ts';

const BOTH = ['lower', 'upper'];

/** In log spot. */
function drawDistance(draw: Draws, { kind, deviation }: Setting): number {
  if (kind === 'near-barrier' && draw.chance(0.6)) return draw.logBetween(1e-8, 1e-2);
  if (kind === 'hairline') return deviation * draw.logBetween(1e-4, 0.3);
  if (kind === 'wide') return deviation * draw.between(3, Math.min(25, 3 + 10 / deviation));
  return deviation * (draw.chance(0.06) ? draw.between(0.01, 0.2) : draw.between(0.2, 2.2));
}

function drawLevels(draw: Draws, setting: Setting, sides: string[]) {
  const levelOn = (side) => setting.spot * Math.exp((side === 'lower' ? -1 : 1) * drawDistance(draw, setting));
  return Object.fromEntries(sides.map((side) => [side, levelOn(side)]));
}

/** A period without levels makes a window. A live trade may still list a period that is over. */
function drawPeriods(draw: Draws, setting: Setting, end) {
  const { kind, clock } = setting;
  let ends = drawTimes(draw, clock, draw.pick(kind === 'live' ? [1, 2, 3] : [1, 2, 3, 5, 11]), end);
  if (kind === 'short-periods') {
    ends = ends.flatMap((time) => [time, Number(time) + draw.logBetween(1e-9, 2e-4)]).sort((a, b) => +a - +b);
  }
  if (kind === 'live' && draw.chance(0.3)) ends.unshift(clock.near(-0.1));
  const sides = () => draw.pick([BOTH, BOTH, ['lower'], ['upper'], []]);
  const periods = [...ends, end].map((until) => ({ until, ...drawLevels(draw, setting, sides()) }));
  const isWatched = ({ until, lower, upper }) => clock.yearsTo(until) > 0 && (lower ?? upper);
  return periods.some(isWatched) ? periods : drawPeriods(draw, setting, end);
}

function drawCurved(draw: Draws, setting: Setting) {
  const levels = drawLevels(draw, setting, draw.pick([BOTH, BOTH, ['lower'], ['upper']]));
  const width = Math.log(levels.upper / levels.lower) || Infinity;
  const fastest = Math.min(4, Math.min(setting.deviation, 0.49 * width) / setting.life);
  const growths = Object.keys(levels).map((side) => [`${side}Growth`, draw.between(-fastest, fastest)]);
  return { ...levels, ...Object.fromEntries(growths) };
}

const SHAPES = {
  single: (draw, setting) => drawLevels(draw, setting, [draw.pick(BOTH)]),
  double: (draw, setting) => drawLevels(draw, setting, BOTH),
  curved: drawCurved,
  step: (draw, setting) => ({ periods: drawPeriods(draw, setting, setting.clock.maturity) }),
  'early-ending'(draw, setting) {
    // A trade of a day or so has no earlier date to end on.
    const end = drawTimes(draw, setting.clock, 3).at(-1);
    return { periods: drawPeriods(draw, setting, end ?? setting.clock.maturity), ...(!end && { type: 'step' }) };
  },
};

function drawShape(draw: Draws, setting: Setting) {
  const usual = [...Object.keys(SHAPES), ...(setting.kind === 'live' ? ['single', 'single', 'single', 'double'] : [])];
  const type = draw.pick(setting.kind === 'short-periods' ? ['step', 'early-ending'] : usual);
  return { type, ...SHAPES[type](draw, setting) };
}

function drawMonitoring(draw: Draws, { kind, clock, daily, maxFixings }: Setting, { periods }) {
  const until = periods?.at(-1).until ?? clock.maturity;
  const isLive = kind === 'live';
  const fits = (perYear) => !isLive || perYear * clock.yearsTo(until) <= maxFixings;
  if (draw.chance(daily) && fits(261)) return clock.daily(until);
  if (draw.chance(0.85)) return undefined;
  if (!isLive || draw.chance(0.3)) return { count: draw.pick([1, 4, 12, 26]) };
  const every = fits(52) ? draw.pick(['week', 'month']) : 'month';
  return { every, until, ...(draw.chance(0.5) && { from: String(clock.near(-0.2)).slice(0, 10) }) };
}

/** One amount, or for some knock-outs an amount for each side and for some periods. */
function withRebate(draw: Draws, { kind }: Setting, size: number, barrier) {
  if (kind !== 'large-payments' && draw.chance(0.6)) return barrier;
  const amount = () => size * draw.between(0, kind === 'large-payments' ? 2 : 0.4);
  const paid = barrier.knock === 'in' ? 'at-expiry' : draw.pick(['at-hit', 'at-hit', 'at-expiry']);
  if (barrier.knock === 'in' || draw.chance(0.65)) return { ...barrier, rebate: { amount: amount(), paid } };
  const sides = BOTH.filter((side) => (barrier.periods ?? [barrier]).some((levels) => levels[side]));
  const periods = barrier.periods?.map((period) =>
    (period.lower ?? period.upper) && draw.chance(0.5) ? { ...period, rebate: amount() } : period,
  );
  const rebate = { ...Object.fromEntries(sides.map((side) => [side, amount()])), paid };
  return { ...barrier, rebate, ...(periods && { periods }) };
}

/** `size` is about what the payoff pays. */
export function drawBarrier(draw: Draws, setting: Setting, size: number, knock: string) {
  const shape = drawShape(draw, setting);
  const monitoring = drawMonitoring(draw, setting, shape);
  const touched = knock === 'in' && setting.kind === 'live' && draw.chance(0.08);
  return withRebate(draw, setting, size, {
    ...shape,
    knock,
    ...(monitoring && { monitoring }),
    ...(touched && { touched }),
  });
}

/** The contract's `barrier`, its `barriers` or neither. */
export function drawBarriers(draw: Draws, setting: Setting, size: number) {
  const knocking = (knock) => drawBarrier(draw, setting, size, knock);
  if (draw.chance(0.07)) return {};
  if (draw.chance(0.84)) return { barrier: knocking(draw.pick(['out', 'out', 'in'])) };
  const watched = draw.pick(['always', 'before-knock-in', 'after-knock-in']);
  return { barriers: [knocking('in'), { ...knocking('out'), watched }] };
}
