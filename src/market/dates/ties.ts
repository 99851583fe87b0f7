// 30/360 gives one time to the 31st and a neighbour, and to all the hours of a day. This keeps such dates in order.
import { LIMITS } from '../../input/limits.ts';
import type { Moment } from './calendar.ts';

export interface Ties {
  /** The years to add to the time of each instant that shares it with another. */
  readonly nudges: ReadonlyMap<number, number>;
  /** More than any two dates of one tie end up apart. */
  readonly width: number;
}

/** In years, about 6 ms: too little to show in a price, and more than rounding at the longest maturity. */
const NUDGE = 2e-12 * LIMITS.years;

/** Undefined if each date has a time of its own. Today, or else the maturity, is the date of a tie that stays put. */
export function tiesAmong(
  dated: readonly (readonly [instant: number, years: number])[],
  today: number,
  maturity: Moment | undefined,
): Ties | undefined {
  const sharing = new Map<number, Set<number>>();
  for (const [instant, years] of dated) sharing.set(years, (sharing.get(years) ?? new Set<number>()).add(instant));
  // A contract that expires no time from now is settled exactly, unless something else happens by then.
  const atOnce = dated.filter(([, years]) => years === 0);
  if (atOnce.length > 1 || atOnce[0]?.[0] !== maturity?.instant) sharing.get(0)?.add(today);
  const nudges = new Map<number, number>();
  let width = 0;
  for (const instants of sharing.values()) {
    if (instants.size === 1) continue;
    const rising = [...instants].sort((a, b) => a - b);
    const fixed = rising[0] === today ? 0 : Math.max(0, rising.indexOf(maturity?.instant ?? NaN));
    rising.forEach((instant, rank) => nudges.set(instant, (rank - fixed) * NUDGE));
    width = Math.max(width, rising.length * NUDGE);
  }
  return width > 0 ? { nudges, width } : undefined;
}
