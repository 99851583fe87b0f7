// How a trade writes its times: dates and tenors on a calendar if it is live, and years if it is hard.
import type { Draws } from './draws.ts';

export type Time = number | string;

export interface Clock {
  /** What the market and the contract need to say about dates. */
  readonly marketFields: { valuationDate?: string; spotDate?: string; dayCount?: string; calendar?: object };
  readonly contractFields: { deliveryDate?: string };
  readonly maturity: Time;
  /** The expiries of volatility quotes, and the times of a curve's points. */
  readonly expiries: readonly Time[];
  readonly pillars: readonly Time[];
  /** A time near this many years from now, or ago. */
  near(years: number): Time;
  yearsTo(time: Time): number;
  /** Milliseconds in a year of the day count. */
  readonly year: number;
  /** `monitoring` on each business day up to `until`. */
  daily(until: Time): object;
}

export const DAY = 86_400_000;
const CUT = 15 * 3_600_000;
const TENORS = ['1W', '2W', '1M', '2M', '3M', '6M', '9M', '1Y', '18M', '2Y'];
const HOLIDAYS = [2027, 2028, 2029, 2030, 2031].flatMap((year) =>
  ['01-01', '04-02', '05-01', '07-04', '08-30', '11-11', '12-25', '12-26'].map((day) => `${year}-${day}`),
);

export const dateOf = (instant: number): string => new Date(instant).toISOString().slice(0, 10);
export const dateTimeOf = (instant: number): string => new Date(Math.round(instant)).toISOString();

/** Days are their first instants, in UTC. */
function calendarWith(holidays: readonly string[]) {
  const isOpen = (day) => new Date(day).getUTCDay() % 6 !== 0 && !holidays.includes(dateOf(day));
  const rolled = (day, step = DAY) => (isOpen(day) ? day : rolled(day + step, step));
  const plus = (day, count) => (count === 0 ? day : plus(rolled(day + DAY), count - 1));
  const modifiedFollowing = (day) => rolled(day, dateOf(rolled(day))[6] === dateOf(day)[6] ? DAY : -DAY);
  return { rolled, plus, modifiedFollowing };
}

function plusTenor(day: number, tenor: string): number {
  const [count, unit, date] = [parseInt(tenor), tenor.at(-1), new Date(day)];
  if (unit === 'W') return day + 7 * count * DAY;
  const [year, month] = [date.getUTCFullYear(), date.getUTCMonth() + count * (unit === 'Y' ? 12 : 1)];
  return Math.min(Date.UTC(year, month, date.getUTCDate()), Date.UTC(year, month + 1, 0));
}

/** One market in four has a time of day, and then options expire at the afternoon's cut. */
export function drawDatedClock(draw: Draws, { life, isFx }, mayLag: boolean): Clock {
  const holidays = draw.pick([HOLIDAYS, HOLIDAYS, []]);
  const { rolled, plus, modifiedFollowing } = calendarWith(holidays);
  const today = rolled(Date.UTC(2027, 0, 1 + Math.floor(draw.between(0, 365))));
  const timeOfDay = draw.chance(0.25) ? draw.pick([8, 11, 14, 17]) * 3_600_000 : 0;
  const lag = mayLag ? draw.pick(isFx ? [0, 2, 2] : [0, 0, 1, 2]) : 0;
  const year = draw.pick([365, 365, 365, 365, 360]) * DAY;
  const dayOf = (tenor) => (holidays.length > 0 ? modifiedFollowing(plusTenor(today, tenor)) : plusTenor(today, tenor));
  const dayNear = (years) => rolled(today + Math.round(365 * years) * DAY);
  const atCut = (day) => (timeOfDay ? dateTimeOf(day + CUT) : dateOf(day));
  const instantOf = (time) =>
    time.includes('T') ? Date.parse(time) : timeOfDay + (time.includes('-') ? Date.parse(time) : dayOf(time));
  const quoted = TENORS.filter((tenor) => ['1M', '1Y'].includes(tenor) || draw.chance(0.5));
  const firstExpiry = timeOfDay > 0 && timeOfDay < CUT ? today : plus(today, 1);
  const onQuote = life > 0.04 && draw.chance(0.25) && quoted.map(dayOf).findLast((day) => day <= dayNear(life));
  const expiry = Math.max(firstExpiry, onQuote || dayNear(life));
  return {
    marketFields: {
      valuationDate: timeOfDay ? dateTimeOf(today + timeOfDay) : dateOf(today),
      ...(lag > 0 && { spotDate: dateOf(plus(today, lag)) }),
      ...(year === 360 * DAY && { dayCount: 'ACT/360' }),
      ...(holidays.length > 0 && { calendar: { holidays } }),
    },
    contractFields: lag > 0 && draw.chance(0.7) ? { deliveryDate: dateOf(plus(expiry, lag)) } : {},
    maturity: atCut(expiry),
    expiries: [
      ...(isFx ? [atCut(plus(today, 1))] : []),
      ...quoted.map((tenor) => (timeOfDay ? atCut(dayOf(tenor)) : tenor)),
    ],
    pillars: ['2W', '1M', '3M', '6M', '1Y', '2Y', '3Y'],
    near: (years) => atCut(dayNear(years)),
    yearsTo: (time) => (typeof time === 'number' ? time : (instantOf(time) - today - timeOfDay) / year),
    year,
    daily: (until) => ({ every: 'business-day', until }),
  };
}

/** One contract in six outlives its volatility quotes. A curve's points crowd towards today. */
export function drawUndatedClock(draw: Draws, { life }, maxFixings: number): Clock {
  const last = life * (draw.chance(1 / 6) ? draw.between(0.75, 1) : draw.pick([1, draw.between(1, 2.5)]));
  const [ratio, slices, points] = [draw.between(1.3, 3), draw.pick([1, 2, 4, 6, 8]), draw.pick([3, 3, 7, 14])];
  const days = Math.ceil(Math.min(90, maxFixings) * draw.between(0.1, 1));
  const weekdays = Array.from({ length: days }, (_, index) => index + 1).filter(
    (day) => day === days || (day % 7 < 5 && draw.chance(0.96)),
  );
  return {
    marketFields: {},
    contractFields: {},
    maturity: life,
    expiries: Array.from({ length: slices }, (_, index) => last / ratio ** (slices - 1 - index)),
    pillars: Array.from({ length: points }, (_, index) => life * ((index + 1) / points) ** 2),
    near: (years) => years,
    yearsTo: Number,
    year: 365 * DAY,
    daily: (until) => ({ times: weekdays.map((day) => Number(until) * (day / days)) }),
  };
}

/** Up to `count` different times, in order, after now and before `end`. */
export function drawTimes(draw: Draws, clock: Clock, count: number, end = clock.maturity): Time[] {
  const years = Array.from({ length: count }, () => draw.between(0.02, 0.98) * clock.yearsTo(end));
  const times = new Set(years.sort((a, b) => a - b).map(clock.near));
  return [...times].filter((time) => clock.yearsTo(time) > 0 && clock.yearsTo(time) < clock.yearsTo(end));
}
