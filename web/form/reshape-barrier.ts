// Edits that touch several fields of a barrier, so that the request stays valid where it can and loses nothing typed.
import { tidy } from '../../src/sheets/cells/numbers.ts';
import { type Draft, isObject, type JsonObject } from '../draft.ts';
import { isDate } from './kinds.ts';
import { levelAway, yearsOf } from './scale.ts';

export const BARRIER = '/contract/barrier';
export const BARRIERS = '/contract/barriers';

/** A share of the way between two times, where a missing start is today. It is a date if both are. */
export function timeBetween(draft: Draft, start: unknown, end: unknown, share = 0.5): number | string | undefined {
  const [from, to] = [yearsOf(draft, start ?? 0), yearsOf(draft, end)];
  const years = from + share * (to - from);
  if (Number.isNaN(years)) return undefined;
  const today = draft.get('/market/valuationDate');
  if (!isDate(end) || !isDate(start ?? today)) return tidy(years, 6);
  return new Date(Date.parse(String(today)) + Math.round(365 * years) * 86_400_000).toISOString().slice(0, 10);
}

/** Cuts the last period in two, which leaves the contract as it was. */
export function splitLastPeriod(draft: Draft, rows: readonly unknown[]): JsonObject[] {
  const periods = rows.filter(isObject);
  const last = periods.pop();
  if (!last) return [{ until: draft.get('/contract/maturity') }];
  return [...periods, { ...last, until: timeBetween(draft, periods.at(-1)?.until, last.until) }, last];
}

/** The barrier keeps its end when its last period goes. */
export function removePeriod(rows: readonly unknown[], index: number): JsonObject[] {
  const periods = rows.filter(isObject);
  const kept = periods.toSpliced(index, 1);
  return kept.map((period, at) => (at === kept.length - 1 ? { ...period, until: periods.at(-1)?.until } : period));
}

const objectsIn = (list: unknown): JsonObject[] => (Array.isArray(list) ? list.filter(isObject) : []);
const firstLevels = (holders: JsonObject[]): JsonObject =>
  holders.find(({ lower, upper }) => (lower ?? upper) !== undefined) ?? {};

/** All that a barrier has held under any type. `side` is the one that it had when it last had only one. */
export function recallBarrier(draft: Draft, at: string): JsonObject {
  const barrier = draft.object(at);
  const { lower, upper } = firstLevels([barrier, ...objectsIn(barrier.periods)]);
  const side = (lower === undefined) === (upper === undefined) ? undefined : lower === undefined ? 'upper' : 'lower';
  const { lowerGrowth, upperGrowth, periods, type } = barrier;
  const end = type === 'early-ending' ? objectsIn(periods).at(-1)?.until : undefined;
  const known = draft.remember(at, { lower, upper, side, lowerGrowth, upperGrowth, periods, end });
  return { lower: levelAway(draft, -0.8), upper: levelAway(draft, 0.9), side: 'lower', ...known };
}

function periodsFor(draft: Draft, type: string, known: JsonObject, levels: JsonObject): JsonObject[] {
  const former = objectsIn(known.periods);
  const first = firstLevels(former);
  const unchanged =
    former.length > 0 && ['lower', 'upper'].every((side) => [undefined, known[side]].includes(first[side]));
  const periods = unchanged ? former : [{ until: undefined, ...levels }];
  const [start, maturity] = [periods.at(-2)?.until, draft.get('/contract/maturity')];
  const end = yearsOf(draft, known.end);
  const fits = end > yearsOf(draft, start ?? 0) && end < yearsOf(draft, maturity);
  const until = type === 'step' ? maturity : fits ? known.end : timeBetween(draft, start, maturity);
  return periods.with(-1, { ...periods.at(-1), until });
}

function levelsFor(draft: Draft, at: string, type: string, known: JsonObject): JsonObject {
  const side = String(known.side);
  if (type === 'single') return { [side]: known[side] };
  if (type === 'double') return { lower: known.lower, upper: known.upper };
  const held = firstLevels([draft.object(at), ...objectsIn(draft.get(`${at}/periods`)), { [side]: known[side] }]);
  const { lower, upper } = held;
  if (type !== 'curved') return { periods: periodsFor(draft, type, known, { lower, upper }) };
  return { lower, upper, lowerGrowth: lower && known.lowerGrowth, upperGrowth: upper && known.upperGrowth };
}

const SHAPE = ['type', 'lower', 'upper', 'lowerGrowth', 'upperGrowth', 'periods'];

export function changeBarrierType(draft: Draft, at: string, type: string): void {
  const known = recallBarrier(draft, at);
  const held = draft.get(at) && Object.entries(draft.object(at)).filter(([key]) => !SHAPE.includes(key));
  const { terms = [] } = draft.remember(at, { terms: held }) as { terms?: [string, unknown][] };
  draft.set(at, type === '' ? undefined : { type, ...Object.fromEntries(terms), ...levelsFor(draft, at, type, known) });
}

export function changeSide(draft: Draft, at: string, side: string): void {
  const level = recallBarrier(draft, at)[side];
  draft.set(at, { ...draft.object(at), lower: undefined, upper: undefined, [side]: level });
}

export function changeKnock(draft: Draft, at: string, knock: string): void {
  draft.set(`${at}/knock`, knock);
  if (knock === 'in' && draft.get(`${at}/rebate/paid`) === 'at-hit') draft.set(`${at}/rebate/paid`, undefined);
}

export const monitoringOf = (draft: Draft, at: string): string =>
  draft.get(`${at}/monitoring/count`) === 1
    ? 'expiry'
    : (['count', 'times', 'every'].find((kind) => kind in draft.object(`${at}/monitoring`)) ?? '');

export function changeMonitoring(draft: Draft, at: string, kind: string): void {
  const fresh: JsonObject = {
    expiry: { count: 1 },
    count: { count: 12 },
    times: { times: [draft.get('/contract/maturity') ?? 1] },
    every: { every: 'business-day' },
  };
  draft.swap(`${at}/monitoring`, monitoringOf(draft, at), kind, fresh[kind]);
  if (kind === 'every') draft.ensureValuationDate();
}
