import type { Market } from './schema.ts';

const MILLISECONDS_A_DAY = 86_400_000;

/** The bond basis of the 2006 ISDA definitions. */
function days360(start: Date, end: Date): number {
  const startDay = Math.min(start.getUTCDate(), 30);
  const endDay = startDay === 30 ? Math.min(end.getUTCDate(), 30) : end.getUTCDate();
  const months = 12 * (end.getUTCFullYear() - start.getUTCFullYear()) + end.getUTCMonth() - start.getUTCMonth();
  return 30 * months + endDay - startDay;
}

/** Years from one ISO date to another; negative when `to` is earlier. */
export function yearFraction(from: string, to: string, dayCount: Market['dayCount']): number {
  const start = new Date(from);
  const end = new Date(to);
  // The 30th is no days before the 31st, but must still count as past.
  if (dayCount === '30/360') return (end < start ? -Math.max(1, days360(end, start)) : days360(start, end)) / 360;
  return (end.getTime() - start.getTime()) / MILLISECONDS_A_DAY / (dayCount === 'ACT/360' ? 360 : 365);
}
