// Walks a contract's barriers over past days. Each day is a few looks at the spot, judged as today's look is.
import type { TradingDay } from '../market/history.ts';
import { clamp } from '../numerics/range.ts';
import type { BarrierTerms, Period } from './barrier-terms.ts';
import { SAME_DATE } from './dates.ts';
import { hitIn, knocksOf } from './knocks.ts';
import { levelsIn, logSpotOf } from './levels.ts';
import { paysTheSame, type Rebate } from './states.ts';
import type { PastDays } from './past-days.ts';

export interface PastHits {
  /** Those that were hit are `touched`. */
  readonly barriers: readonly BarrierTerms[];
  readonly knockIn?: { readonly day: number };
  readonly knockOut?: { readonly day: number; readonly spot: number; readonly rebate: Rebate | undefined };
}

/** The periods of one barrier that see a day's range, and its close. */
interface Watch {
  readonly range: readonly Period[];
  readonly close: readonly Period[];
  /** Whether a period ends at some hour, so that a part of the range is not its own. */
  readonly isSplit: boolean;
}

const UNWATCHED: Watch = { range: [], close: [], isSplit: false };
/** In log spot: enough to be beyond a level, and short of any other. */
const JUST_BEYOND = 1e-12;

const hasLevel = ({ lower, upper }: Period): boolean => (lower ?? upper) !== undefined;

/** Is asked about rising days. */
function watchCursor({ periods, fixings }: BarrierTerms, days: PastDays): (day: number) => Watch {
  let index = 0;
  if (fixings) {
    const byDay = new Map<number, Watch>();
    for (const time of fixings.filter((each) => each < 0)) {
      while (index < periods.length && periods[index].until < time * (1 + SAME_DATE)) index++;
      const day = days.dayAt(time);
      const close = [...(byDay.get(day)?.close ?? []), ...periods.slice(index, index + 1).filter(hasLevel)];
      byDay.set(day, { ...UNWATCHED, close });
    }
    return (day) => byDay.get(day) ?? UNWATCHED;
  }
  const ends = periods.map(({ until }) => days.dayAt(until));
  const own = periods.map((period) =>
    hasLevel(period) ? { range: [period], close: [period], isSplit: false } : UNWATCHED,
  );
  return (day) => {
    while (ends[index] < day) index++;
    if (ends[index] !== day) return own.at(index) ?? UNWATCHED;
    // The close is also the first that the next period sees.
    const close = periods.slice(index, ends.lastIndexOf(day) + 2).filter(hasLevel);
    return { range: own[index].range, close, isSplit: days.isWithinDay(periods[index].until) };
  };
}

interface WatchedDay {
  readonly day: number;
  readonly time: number;
  readonly watchOf: (barrier: BarrierTerms) => Watch;
}

const hitBy = (barrier: BarrierTerms, part: 'range' | 'close', logSpot: number, { time, watchOf }: WatchedDay) =>
  hitIn(barrier, watchOf(barrier)[part], logSpot, time, () => !barrier.strict);

function afterLook(before: PastHits, on: WatchedDay, part: 'range' | 'close', spot: number, beyond = 0): PastHits {
  if (before.knockOut) return before;
  const logSpot = Math.log(spot) + beyond;
  const { knockIn, knockOut } = knocksOf(before.barriers, (barrier) => hitBy(barrier, part, logSpot, on));
  const hit = knockOut ?? knockIn;
  if (!hit || hit.when === 'earlier') return before;
  const { day } = on;
  const barriers = before.barriers.map((each) =>
    each === hit.barrier ? { ...each, touched: true, owed: hit.rebate } : each,
  );
  return {
    ...before,
    barriers,
    ...(knockOut ? { knockOut: { day, spot, rebate: hit.rebate } } : { knockIn: { day } }),
  };
}

/** The spot goes from `open` to each extreme in turn, passing the levels on its way, and then to the close. */
function afterPath(before: PastHits, on: WatchedDay, [open, ...extremes]: readonly number[], close: number): PastHits {
  const levels = before.barriers
    .flatMap((barrier) => on.watchOf(barrier).range.flatMap((period) => levelsIn(barrier, period)))
    .map((level) => (level.growth === 0 ? level.level : Math.exp(logSpotOf(level, on.time))));
  let hits = afterLook(before, on, 'range', open);
  for (const extreme of extremes) {
    const way = Math.sign(extreme - open);
    const passed = levels.filter((level) => way * (level - open) >= 0 && way * (extreme - level) > 0);
    for (const level of passed.sort((a, b) => way * (a - b)))
      hits = afterLook(hits, on, 'range', level, way * JUST_BEYOND);
    hits = afterLook(hits, on, 'range', extreme);
  }
  return afterLook(hits, on, 'close', close);
}

export const endAlike = (one: PastHits, other: PastHits): boolean =>
  one.knockOut && other.knockOut
    ? paysTheSame(one.knockOut.rebate, other.knockOut.rebate)
    : one.barriers.every(({ touched }, index) => touched === other.barriers[index].touched);

function afterDay(before: PastHits, on: WatchedDay, { close, low, high }: TradingDay, days: PastDays): PastHits {
  const reached = before.barriers.filter(
    (barrier) =>
      !barrier.touched && (hitBy(barrier, 'close', Math.log(low), on) ?? hitBy(barrier, 'close', Math.log(high), on)),
  );
  if (reached.length === 0) return before;
  const previous = days.closeBefore(on.day) ?? close;
  const open = clamp(previous, low, high);
  const [near, far] = open - low <= high - open ? [low, high] : [high, low];
  const likely = afterPath(before, on, [open, near, far], close);
  // A close alone does not say whether the spot jumped there, or passed the levels one by one.
  const other = afterPath(before, on, low === high ? [previous, close] : [open, far, near], close);
  if (!endAlike(likely, other) || reached.some((barrier) => on.watchOf(barrier).isSplit)) days.noteUnordered(on.day);
  return likely;
}

/** The barriers that a hit would still change. */
function stillWatched(barriers: readonly BarrierTerms[]): BarrierTerms[] {
  const watched: BarrierTerms[] = [];
  knocksOf(barriers, (barrier) => void watched.push(barrier));
  return watched;
}

/** From the day `first` to `last`. `needsHistory` says whether a day that is missing leaves a barrier in doubt. */
export function hitsOver(
  barriers: readonly BarrierTerms[],
  days: PastDays,
  [first, last]: readonly [number, number],
  needsHistory: (barrier: BarrierTerms) => boolean,
): PastHits {
  const cursors = new Map(barriers.map((barrier) => [barrier.knock, watchCursor(barrier, days)]));
  let hits: PastHits = { barriers };
  let watched = stillWatched(barriers);
  for (let day = first; day <= last && watched.length > 0 && !hits.knockOut; day++) {
    const watchOf = ({ knock }: BarrierTerms) => cursors.get(knock)?.(day) ?? UNWATCHED;
    const due = watched.filter((barrier) => watchOf(barrier).close.length > 0);
    if (due.length === 0) continue;
    const [on, before] = [{ day, time: days.timeOf(day), watchOf }, hits];
    const traded = days.on(day);
    if (traded) hits = afterDay(hits, on, traded, days);
    else {
      const fixingDay = days.fixingDayOf(day);
      const close = days.on(fixingDay)?.close;
      for (const { fixings } of due.filter(needsHistory))
        if (close === undefined) days.noteUnwatched(fixings ? fixingDay : day);
      const ofFixings = (barrier: BarrierTerms) => (barrier.fixings ? watchOf(barrier) : UNWATCHED);
      if (close !== undefined) hits = afterLook(hits, { ...on, watchOf: ofFixings }, 'close', close);
    }
    if (hits !== before) watched = stillWatched(hits.barriers);
  }
  return hits;
}
