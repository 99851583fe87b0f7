// Reads volatilities, rates and yields, as they are quoted, into forward values.
import type { Time } from '../../input/fields.ts';
import { shown } from '../../numerics/digits.ts';
import { LIMITS } from '../../input/limits.ts';
import type { TimeKind, TimeReader } from '../dates/reader.ts';
import type { ForwardCurve, ImpliedCurve, RateCurve } from './schema.ts';
import { extendedFlat, snapped, type PiecewiseCurve, segmentsThrough, type Cumulative } from './piecewise.ts';

/** A quote that is still to come, with its place in the request. */
export interface Pillar {
  readonly time: number;
  readonly value: number;
  readonly index: number;
}

/** Where a curve is read. */
export interface Source {
  readonly reader: TimeReader;
  readonly pointer: string;
  readonly kind: TimeKind;
  /** Of two quotes that the day count gives one time, the later counts only if it is no later than this. */
  readonly horizon: number;
}

/** The quotes after `start`. One at `start` itself must agree with what is `known` there. */
export function readPillars<Key extends string>(
  { reader, pointer, kind, horizon }: Source,
  points: readonly (Record<Key, Time> & { value: number })[],
  key: Key,
  { start = 0, known }: { start?: number; known?: number } = {},
): Pillar[] {
  const written = points.map((point) => point[key]);
  const times = reader.risingYears(written, (index) => `${pointer}/points/${index}/${key}`, { kind, quoted: true });
  const pillars: Pillar[] = [];
  for (const [index, time] of times.entries()) {
    if (time === times[index + 1] && reader.isSuperseded(written[index], written[index + 1], kind)) continue;
    const pillar = { time, value: points[index].value, index };
    if (time === start && known !== undefined && Math.abs(pillar.value / known - 1) > 1e-9) {
      reader.reject(`${pointer}/points/${index}/value`, `The curve starts at this time, where it must be ${known}.`);
    }
    if (time <= start + reader.tieWidth) continue;
    const tied = time <= (pillars.at(-1)?.time ?? start) + reader.tieWidth;
    if (!tied) pillars.push(pillar);
    else if (time <= horizon) pillars[pillars.length - 1] = pillar;
  }
  if (pillars.length === 0) {
    reader.reject(`${pointer}/points`, `Give a point after ${start > 0 ? 'market.spotDate' : 'today'}.`);
  }
  return pillars;
}

/** Refuses quotes that are each in range, but that imply a rate which is not. */
export function checkRates(
  { reader, pointer }: Source,
  curve: PiecewiseCurve,
  pillars: readonly Pillar[],
  hintAt: (index: number) => string,
) {
  const wild = curve.findIndex(({ value }) => Math.abs(value) > LIMITS.largestRate);
  if (wild < 0) return;
  const detail = `This implies ${shown(100 * curve[wild].value)}% a year since the point before, and the limit is ${100 * LIMITS.largestRate}%. ${hintAt(wild)}`;
  reader.reject(`${pointer}/points/${pillars[wild].index}/value`, detail);
}

function readForwardCurve({ reader, pointer, kind }: Source, curve: ForwardCurve): PiecewiseCurve {
  if (typeof curve === 'number') return [{ until: Infinity, value: curve }];
  const ends = reader.risingYears(
    curve.map(({ until }) => until),
    (index) => `${pointer}/${index}/until`,
    { kind, openEnded: true, quoted: true },
  );
  return curve
    .map(({ value }, index) => ({ until: index === curve.length - 1 ? Infinity : ends[index], value }))
    .filter((_, index) => ends[index] !== ends[index + 1]);
}

export const isForwardCurve = (curve: unknown): curve is ForwardCurve =>
  typeof curve === 'number' || Array.isArray(curve);

function zeroTotal(
  source: Source,
  curve: Extract<RateCurve, { type: 'zero' }>,
  { time, value, index }: Pillar,
): Cumulative {
  const { reader, pointer } = source;
  const years = reader.accrual(curve.points[index].time, time, curve.dayCount ?? reader.dayCount);
  if (curve.compounding === 'continuous') return { time, total: value * years, sensitivity: years };
  const [interest, periods] = curve.compounding === 'annual' ? [value, years] : [value * years, 1];
  if (interest <= -1) reader.reject(`${pointer}/points/${index}/value`, 'This rate loses more than the whole sum.');
  return { time, total: periods * Math.log1p(interest), sensitivity: years / (1 + interest) };
}

export function readRates(source: Source, curve: RateCurve): PiecewiseCurve {
  if (isForwardCurve(curve)) return readForwardCurve(source, curve);
  const pillars = readPillars(source, curve.points, 'time', { known: curve.type === 'discount' ? 1 : undefined });
  const segments = segmentsThrough(
    pillars.map((pillar) =>
      curve.type === 'zero'
        ? zeroTotal(source, curve, pillar)
        : { time: pillar.time, total: -Math.log(pillar.value), sensitivity: pillar.time },
    ),
  );
  const hint = curve.type === 'zero' ? 'Rates are decimals: 0.05 means 5%.' : 'A discount factor is near 1, as 0.98.';
  checkRates(source, segments, pillars, () => hint);
  return extendedFlat(segments);
}

export function readVolatility(source: Source, curve: ForwardCurve | ImpliedCurve): PiecewiseCurve {
  if (isForwardCurve(curve)) return readForwardCurve(source, curve);
  const pillars = readPillars(source, curve.points, 'expiry');
  const variances = segmentsThrough(
    pillars.map(({ time, value }) => ({ time, total: value * value * time, sensitivity: 2 * value * time })),
  );
  const segments = variances.map(({ until, value: variance, sensitivity }, place) => {
    if (variance < -1e-12) {
      const [before, { time, index }] = [pillars[place - 1], pillars[place]];
      const min = Math.ceil(1e6 * before.value * Math.sqrt(before.time / time)) / 1e6;
      const detail = `Total variance falls from the expiry before, which is an arbitrage. This must be at least ${min}.`;
      source.reader.reject(`${source.pointer}/points/${index}/value`, detail);
    }
    const value = Math.sqrt(Math.max(variance, LIMITS.smallestVolatility ** 2));
    return { until, value, sensitivity: snapped(sensitivity / (2 * value), 1), point: pillars[place].index };
  });
  return [...segments, { until: Infinity, value: snapped(pillars.at(-1)?.value ?? NaN, segments.at(-1)?.value) }];
}
