// Edits that touch several fields of a barrier, so that the request stays valid where it can.
import { type Draft, isObject, type JsonObject } from '../draft.ts';

export const BARRIER = '/contract/barrier';

const tidy = (value: number): number => Number(value.toPrecision(6));

/** Midway between two times, where a missing start is today. Undefined for a number beside a date. */
function midway(draft: Draft, start: unknown, end: unknown): number | string | undefined {
  if (typeof end === 'number') return typeof start === 'string' ? undefined : tidy((Number(start ?? 0) + end) / 2);
  const from = start ?? draft.get('/market/valuationDate');
  if (typeof from !== 'string' || typeof end !== 'string') return undefined;
  const middle = new Date((Date.parse(from) + Date.parse(end)) / 2);
  return Number.isNaN(middle.getTime()) ? undefined : middle.toISOString().slice(0, 10);
}

/** Cuts the last period in two, which leaves the contract as it was. */
export function splitLastPeriod(draft: Draft, rows: readonly unknown[]): JsonObject[] {
  const periods = rows.filter(isObject);
  const last = periods.pop();
  if (!last) return [{ until: draft.get('/contract/maturity') }];
  return [...periods, { ...last, until: midway(draft, periods.at(-1)?.until, last.until) }, last];
}

/** The barrier keeps its end when its last period goes. */
export function removePeriod(rows: readonly unknown[], index: number): JsonObject[] {
  const periods = rows.filter(isObject);
  const kept = periods.toSpliced(index, 1);
  return kept.map((period, at) => (at === kept.length - 1 ? { ...period, until: periods.at(-1)?.until } : period));
}

function schedule(draft: Draft, type: string, periods: JsonObject[]): JsonObject[] {
  const maturity = draft.get('/contract/maturity');
  const until = type === 'step' ? maturity : midway(draft, periods.at(-2)?.until, maturity);
  return periods.with(-1, { ...periods.at(-1), until });
}

function levelsFor(draft: Draft, type: string): JsonObject {
  const spot = Number(draft.get('/market/spot')) || 100;
  const periods = draft.list(`${BARRIER}/periods`).filter(isObject);
  const source = [draft.object(BARRIER), ...periods].find(({ lower, upper }) => (lower ?? upper) !== undefined);
  const { lower, upper } = source ?? { lower: tidy(0.8 * spot) };
  if (type === 'single') return lower === undefined ? { upper } : { lower };
  if (type === 'double') return { lower: lower ?? tidy(0.8 * spot), upper: upper ?? tidy(1.25 * spot) };
  if (type === 'curved') return { lower, upper };
  return { periods: schedule(draft, type, periods.length > 0 ? periods : [{ until: undefined, lower, upper }]) };
}

export function changeBarrierType(draft: Draft, type: string): void {
  const { knock, rebate, monitoring, touched } = draft.object(BARRIER);
  draft.set(BARRIER, type === '' ? undefined : { type, knock, ...levelsFor(draft, type), rebate, monitoring, touched });
}

export function changeKnock(draft: Draft, knock: string): void {
  draft.set(`${BARRIER}/knock`, knock);
  if (knock === 'in' && draft.get(`${BARRIER}/rebate/paid`) === 'at-hit')
    draft.set(`${BARRIER}/rebate/paid`, undefined);
}

export function changeMonitoring(draft: Draft, kind: string): void {
  const maturity = draft.get('/contract/maturity') ?? 1;
  const monitorings: JsonObject = {
    count: { count: 12 },
    times: { times: [maturity] },
    every: { every: 'business-day' },
  };
  draft.set(`${BARRIER}/monitoring`, monitorings[kind]);
}
