// Every number of a market that a desk hedges by: its volatility's quotes or parameters, its curves' points, its dividends.
import { isForwardCurve } from './curves/quotes.ts';
import { TimeReader } from './dates/reader.ts';
import type { WrittenHeston } from './heston/schema.ts';
import type { Market } from './schema.ts';
import { isSurface } from './smile/quotes.ts';
import type { WrittenSurface } from './smile/schema.ts';

export type QuotedField = 'volatility' | 'rate' | 'dividendYield' | 'dividends';

export interface QuotedNumber {
  /** A JSON pointer within the market. */
  readonly pointer: string;
  readonly field: QuotedField;
  /** Of its slice, point or dividend. */
  readonly index: number;
  /** The move in it that is like one of 1 in a volatility or a rate. It leads away from the nearest limit. */
  readonly unit: number;
  /** Whether so much is exactly what its point moves by in a bucket. */
  readonly isPoint: boolean;
}

type Units = readonly (readonly [name: string, unit: number])[];

const FX_QUOTES = ['atm', 'riskReversal25', 'butterfly25', 'riskReversal10', 'butterfly10'] as const;
/** A variance near 0 is moved as one of this volatility is. */
const MIN_VOLATILITY = 0.05;
/** As a fraction of the spot, a dividend is like a yield over about this many years. */
const DIVIDEND_YEARS = 0.25;

const inwards = (correlation: number, unit: number): number => (correlation > 0 ? -unit : unit);

function hestonUnits({ variance, longRunVariance, correlation }: WrittenHeston): Units {
  const ofVariance = (value: number) => 2 * Math.max(Math.sqrt(value), MIN_VOLATILITY);
  return [
    ['variance', ofVariance(variance)],
    ['meanReversion', 5],
    ['longRunVariance', ofVariance(longRunVariance)],
    ['volatilityOfVariance', 2],
    ['correlation', inwards(correlation, 2)],
  ];
}

function sliceUnits(slice: WrittenSurface['slices'][number]): Units {
  if ('values' in slice) return slice.values.map((_, at) => [`values/${at}`, 1]);
  if ('atm' in slice) {
    const points = slice.points?.map((_, at) => [`points/${at}/value`, 1] as const) ?? [];
    return [...FX_QUOTES.flatMap((name) => (slice[name] === undefined ? [] : [[name, 1] as const])), ...points];
  }
  // Each changes total variance by about as much, a standard deviation from the money.
  const { a, b, rho, m, sigma } = slice;
  const variance = Math.abs(a + b * (Math.hypot(m, sigma) - rho * m));
  const deviation = Math.sqrt(variance);
  return [
    ['a', 10 * variance],
    ['b', 10 * deviation],
    ['rho', inwards(rho, 10)],
    ['m', 10 * deviation],
    ['sigma', 10 * deviation],
  ];
}

function numbersOf(market: Market, field: Exclude<QuotedField, 'dividends'>): QuotedNumber[] {
  const curve = market[field];
  const within = (pointer: string, index: number, units: Units) =>
    units.map(([name, unit]) => ({ pointer: `${pointer}/${name}`, field, index, unit, isPoint: false }));
  const point = (path: string, index: number, unit = 1) => ({
    pointer: `/${field}${path}`,
    field,
    index,
    unit,
    isPoint: true,
  });
  if (typeof curve === 'number') return [point('', 0)];
  if (isForwardCurve(curve)) return curve.map((_, at) => point(`/${at}/value`, at));
  if (isSurface(curve))
    return curve.slices.flatMap((slice, at) => within(`/volatility/slices/${at}`, at, sliceUnits(slice)));
  if (curve.type === 'heston') return within('/volatility', 0, hestonUnits(curve));
  if (curve.type === 'implied' || curve.type === 'zero')
    return curve.points.map((_, at) => point(`/points/${at}/value`, at));
  const reader = new TimeReader(market);
  return curve.points.map(({ time, value }, at) =>
    point(`/points/${at}/value`, at, -value * reader.years(time, '', 'delivery')),
  );
}

const known = new WeakMap<Market, readonly QuotedNumber[]>();

/** In the order in which they are reported. The five parameters of `stochastic` are held, and so are not among them. */
export function quotedNumbers(market: Market): readonly QuotedNumber[] {
  let numbers = known.get(market);
  if (numbers) return numbers;
  const dividends = (market.dividends ?? []).map(({ amount }, index): QuotedNumber => {
    const [name, unit] = amount === undefined ? ['proportion', 1] : ['amount', market.spot];
    return {
      pointer: `/dividends/${index}/${name}`,
      field: 'dividends',
      index,
      unit: DIVIDEND_YEARS * unit,
      isPoint: false,
    };
  });
  numbers = [
    ...(['volatility', 'rate', 'dividendYield'] as const).flatMap((field) => numbersOf(market, field)),
    ...dividends,
  ];
  known.set(market, numbers);
  return numbers;
}
