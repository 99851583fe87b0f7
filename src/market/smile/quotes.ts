// Reads a surface as it is written, and checks all that needs no calibration.
import { LIMITS } from '../../input/limits.ts';
import type { TimeReader } from '../dates/reader.ts';
import type { Written, WrittenSurface } from './schema.ts';

export const SURFACE = '/market/volatility';

interface Dated {
  readonly expiry: number;
  /** Its place among the slices of the request. */
  readonly index: number;
}

export interface GridSlice extends Dated {
  readonly type: 'grid';
  /** Rising, each with its volatility and its place in the request. */
  readonly strikes: readonly number[];
  readonly values: readonly number[];
  readonly indices: readonly number[];
  /** Of a chain: half of each bid-ask spread, in volatility. */
  readonly halfSpreads?: readonly number[];
}

/** The quotes at one delta, in percent. */
export interface Wing {
  readonly delta: 25 | 10;
  readonly riskReversal: number;
  readonly butterfly: number;
}

export interface FxSlice extends Dated {
  readonly type: 'fx-quotes';
  readonly convention: Pick<Written<'fx-quotes'>, 'delta' | 'premiumAdjusted' | 'atm' | 'strangle'>;
  readonly atm: number;
  readonly wings: readonly Wing[];
  /** In place of wings, as they are written. */
  readonly points: readonly { readonly delta: number; readonly value: number }[];
}

export interface SviSlice extends Dated, Omit<Written<'svi'>['slices'][number], 'expiry'> {
  readonly type: 'svi';
  /** Of a smile between the written ones: those whose total variances it sums, in place of its own. */
  readonly parts?: readonly { readonly slice: SviSlice; readonly shift: number; readonly weight: number }[];
}

export type Slice = GridSlice | FxSlice | SviSlice;

/** A slice's volatility at one strike. */
export interface SmilePoint {
  /** ln(strike/forward). */
  readonly k: number;
  readonly volatility: number;
  /** The quote behind it, as a pointer from its slice, and in words if it has no strike. */
  readonly field?: string;
  readonly label?: string;
  readonly halfSpread?: number | undefined;
}

/** A slice's JSON pointer within its market, and within the request. */
export const sliceInMarket = ({ index }: Pick<Dated, 'index'>): string => `/volatility/slices/${index}`;
export const pointerOf = (slice: Dated): string => `/market${sliceInMarket(slice)}`;

export const isSurface = (volatility: unknown): volatility is WrittenSurface =>
  typeof volatility === 'object' && volatility !== null && 'slices' in volatility;

function readGrid(reader: TimeReader, { strikes, values }: Written<'grid'>['slices'][number], dated: Dated): GridSlice {
  if (values.length !== strikes.length) {
    reader.reject(`${pointerOf(dated)}/values`, `Give one value for each of the ${strikes.length} strikes.`);
  }
  const indices: number[] = [];
  for (const index of [...strikes.keys()].sort((one, other) => strikes[one] - strikes[other])) {
    const before = indices.at(-1);
    if (before === undefined || strikes[before] < strikes[index]) indices.push(index);
    else if (values[before] !== values[index]) {
      const detail = `The strike ${strikes[index]} is quoted twice, at ${values[before]} and at ${values[index]}.`;
      reader.reject(`${pointerOf(dated)}/strikes/${index}`, detail);
    }
  }
  const inOrder = (list: readonly number[]) => indices.map((index) => list[index]);
  return { type: 'grid', ...dated, strikes: inOrder(strikes), values: inOrder(values), indices };
}

function readWings(reader: TimeReader, slice: Written<'fx-quotes'>['slices'][number], dated: Dated): Wing[] {
  return ([25, 10] as const).flatMap((delta) => {
    const [riskReversal, butterfly] = [slice[`riskReversal${delta}`], slice[`butterfly${delta}`]];
    if (riskReversal === undefined || butterfly === undefined) {
      const missing = `${pointerOf(dated)}/${butterfly === undefined ? 'butterfly' : 'riskReversal'}${delta}`;
      if (riskReversal !== butterfly) reader.reject(missing, `Give both ${delta}-delta quotes, or neither.`);
      return [];
    }
    const lower = slice.atm + butterfly - Math.abs(riskReversal) / 2;
    if (lower < LIMITS.smallestVolatility) {
      reader.reject(
        `${pointerOf(dated)}/${slice.atm + butterfly > 0 ? 'riskReversal' : 'butterfly'}${delta}`,
        `This leaves a ${delta}-delta volatility of ${Number(lower.toPrecision(3))}. Quotes are decimals: 0.005 is half a point.`,
      );
    }
    return [{ delta, riskReversal, butterfly }];
  });
}

function readDeltaPoints(
  reader: TimeReader,
  slice: Written<'fx-quotes'>['slices'][number],
  dated: Dated,
): FxSlice['points'] {
  const { points = [], riskReversal25, butterfly25, riskReversal10, butterfly10 } = slice;
  if (points.length > 0 && (riskReversal25 ?? butterfly25 ?? riskReversal10 ?? butterfly10) !== undefined) {
    reader.reject(`${pointerOf(dated)}/points`, 'Give points, or risk reversals and butterflies, but not both.');
  }
  points.forEach(({ delta }, at) => {
    if (points.findIndex((other) => other.delta === delta) === at) return;
    reader.reject(
      `${pointerOf(dated)}/points/${at}/delta`,
      `The delta ${delta} is quoted twice. A put's delta is negative.`,
    );
  });
  return points;
}

function readFx(reader: TimeReader, surface: Written<'fx-quotes'>, dates: readonly Dated[]): FxSlice[] {
  const { slices, forwardDeltaAfter, premiumAdjusted, atm, strangle } = surface;
  const pointer = `${SURFACE}/forwardDeltaAfter`;
  const lastBySpot = forwardDeltaAfter === undefined ? Infinity : reader.years(forwardDeltaAfter, pointer);
  if (forwardDeltaAfter !== undefined && surface.delta === 'forward') {
    reader.ignore(pointer, 'every delta is a forward delta');
  }
  const hasButterflies = slices.some(({ butterfly25, butterfly10 }) => (butterfly25 ?? butterfly10) !== undefined);
  if (hasButterflies && !strangle) {
    reader.reject(`${SURFACE}/strangle`, 'Butterflies need this: "market" for the brokers\' strangle, or "smile".');
  }
  return dates.map((dated) => ({
    type: 'fx-quotes',
    ...dated,
    convention: { delta: dated.expiry > lastBySpot ? 'forward' : surface.delta, premiumAdjusted, atm, strangle },
    atm: slices[dated.index].atm,
    wings: readWings(reader, slices[dated.index], dated),
    points: readDeltaPoints(reader, slices[dated.index], dated),
  }));
}

export const minVariance = ({ a, b, rho, sigma }: SviSlice): number => a + b * sigma * Math.sqrt(1 - rho * rho);

function readSvi(
  reader: TimeReader,
  { a, b, rho, m, sigma }: Written<'svi'>['slices'][number],
  dated: Dated,
): SviSlice {
  const slice = { type: 'svi', ...dated, a, b, rho, m, sigma } as const;
  const min = minVariance(slice);
  const volatility = atTheMoneyOf(slice, 1);
  if (sigma === 0 && b > 0) {
    reader.reject(`${pointerOf(dated)}/sigma`, 'Must be above 0: a smile with a corner has no local volatility.');
  } else if (min < 0) {
    const detail = `Total variance falls to ${Number(min.toPrecision(3))} at the bottom of this smile.`;
    reader.reject(`${pointerOf(dated)}/a`, detail);
  } else if (volatility < LIMITS.smallestVolatility || volatility > LIMITS.largestVolatility) {
    const limits = `${LIMITS.smallestVolatility} to ${LIMITS.largestVolatility}`;
    const detail = `The volatility at the money is ${Number(volatility.toPrecision(3))}, outside ${limits}. Variances are decimals.`;
    reader.reject(pointerOf(dated), detail);
  }
  return slice;
}

/** The slices that are still to come. */
export function readSlices(reader: TimeReader, surface: WrittenSurface): Slice[] {
  const expiries = reader.risingYears(
    surface.slices.map(({ expiry }) => expiry),
    (index) => `${SURFACE}/slices/${index}/expiry`,
    { quoted: true },
  );
  const soonest = Math.max(reader.tieWidth, LIMITS.minYears);
  const dates = expiries
    .map((expiry, index) => ({ expiry, index }))
    .filter(({ expiry, index }) => !(expiry <= soonest || expiries[index + 1] <= expiry + reader.tieWidth));
  if (dates.length === 0) reader.reject(`${SURFACE}/slices`, 'Give a slice after today.');
  for (const dated of dates.filter(({ expiry }) => expiry > LIMITS.years)) {
    const detail = `Must be at most ${LIMITS.years} years away. For days, send a tenor such as "180D".`;
    reader.reject(`${pointerOf(dated)}/expiry`, detail);
  }
  if (surface.type === 'fx-quotes') return readFx(reader, surface, dates);
  if (surface.type === 'svi') return dates.map((dated) => readSvi(reader, surface.slices[dated.index], dated));
  return dates.map((dated) => readGrid(reader, surface.slices[dated.index], dated));
}

/** A slice's volatility near the forward, roughly. */
export function atTheMoneyOf(slice: Slice, forward: number): number {
  if (slice.type === 'fx-quotes') return slice.atm;
  if (slice.type === 'grid') return slice.values.at(slice.strikes.findIndex((strike) => strike >= forward)) ?? NaN;
  const { a, b, rho, m, sigma, expiry } = slice;
  return Math.sqrt((a + b * (Math.hypot(m, sigma) - rho * m)) / expiry);
}
