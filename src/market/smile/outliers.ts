// When a quote is too far from the fit to keep, when a whole slice is, and when so much would go that nothing is priced.
import { Refusal } from '../../input/refusal.ts';
import { shown } from '../../numerics/digits.ts';
import { weightedMedian } from '../../numerics/median.ts';
import { vegaWeight } from './fit/weights.ts';
import type { SliceContext } from './points.ts';
import { pointerOf, type Slice, type SmilePoint } from './quotes.ts';

export interface FittedPoint extends SmilePoint {
  /** Among the slices that are still to come. */
  readonly slice: number;
  readonly fitted: number;
}

/** With the fit that it was judged on. */
export interface DroppedPoint extends FittedPoint {
  readonly why: 'outlier' | 'stale' | 'floor';
}

/** A miss is gross beyond both of these: in volatility, and as a fraction of the quote. */
export const ONE_POINT = 0.01;
const MAX_RELATIVE_MISS = 0.05;
/** A miss under this many times a slice's noise, or this many half-spreads, is no sign of a bad quote. */
const NOISE_MULTIPLE = 4;
const SPREAD_MULTIPLE = 2;
/** In standard deviations. */
const NEAR_THE_MONEY = 1.5;
/** Further out, a run of missed quotes is most likely at the least price that can be quoted. */
const BEND_DEVIATIONS = 2;
/** A slice that loses more of its quotes near the money is stale, and goes whole. */
const STALE_FRACTION = 0.5;
/**
 * So does an illiquid one with any gross miss there: it has at most so many quotes, and this fraction of the median
 * slice's. The rest are too few to tell which is wrong, and would be met whatever they say.
 */
const ILLIQUID = { quotes: 7, fraction: 0.5 };
/** Of the quotes near the money, with each slice counting alike. With more gone, what is left may be the wrong part. */
const MAX_LOST_FRACTION = 0.25;
const MAX_NAMED = 10;

export const missOf = ({ fitted, volatility }: FittedPoint): number => Math.abs(fitted - volatility);

export const deviationsOut = ({ k, volatility }: SmilePoint, { expiry }: Slice): number =>
  Math.abs(k) / (volatility * Math.sqrt(expiry));

export const pointerTo = ({ field }: SmilePoint, slice: Slice): string =>
  pointerOf(slice) + (field === undefined ? '' : `/${field}`);

const grossMiss = ({ volatility, halfSpread = 0 }: SmilePoint): number =>
  Math.max(ONE_POINT, MAX_RELATIVE_MISS * volatility, SPREAD_MULTIPLE * halfSpread);

/** The most that a kept quote is missed by. `noise` is the slice's near the money, as a fraction of the volatility. */
export function allowedMiss(point: SmilePoint, { expiry }: Slice, noise: number): number {
  const { k, volatility, halfSpread = 0 } = point;
  const near = Math.min(ONE_POINT, volatility * Math.max(MAX_RELATIVE_MISS, NOISE_MULTIPLE * noise));
  const widened = near / Math.sqrt(vegaWeight(k, volatility * volatility * expiry));
  return Math.max(Math.min(widened, grossMiss(point)), SPREAD_MULTIPLE * halfSpread);
}

/** A slice's quotes near the money, or all of them if it has none there, and those of them that are missed grossly. */
function grossNearTheMoney(points: readonly FittedPoint[], slice: Slice) {
  const close = points.filter((point) => deviationsOut(point, slice) <= NEAR_THE_MONEY);
  const near = close.length > 0 ? close : points;
  const gross = near.filter((point) => missOf(point) > grossMiss(point));
  return { gross, fraction: gross.length / near.length || 0, isFar: points.length > 0 && close.length === 0 };
}

/** The slice at an index, or a neighbour whose variance at the money contradicts it: whichever is further out of line. */
function oddOneOut(at: number, volatilities: readonly number[], expiries: readonly number[]): number {
  const falls = (later: number) =>
    volatilities[later] ** 2 * expiries[later] < volatilities[later - 1] ** 2 * expiries[later - 1];
  const rival = falls(at) ? at - 1 : falls(at + 1) ? at + 1 : at;
  const [first, last] = [Math.min(at, rival), Math.max(at, rival)];
  const beside = volatilities.filter((_, index) => index === first - 1 || index === last + 1);
  const distance = (index: number) => beside.reduce((sum, each) => sum + Math.log(volatilities[index] / each) ** 2, 0);
  return distance(rival) > distance(at) ? rival : at;
}

/** Of two neighbours that contradict each other only one is stale. The fit may have sided with the wrong one. */
export function staleSlices(
  bySlice: readonly (readonly FittedPoint[])[],
  slices: readonly Slice[],
): (readonly FittedPoint[])[] {
  const lost = bySlice.map((points) => grossNearTheMoney(points, slices[points[0].slice]).fraction);
  const isStale = (at: number) =>
    lost[at] > STALE_FRACTION && lost[at] >= (lost[at - 1] ?? 0) && lost[at] > (lost.at(at + 1) ?? 0);
  const volatilities = bySlice.map(
    (points) => points.reduce((one, other) => (Math.abs(other.k) < Math.abs(one.k) ? other : one)).volatility,
  );
  const expiries = bySlice.map(([{ slice }]) => slices[slice].expiry);
  const stale = [...bySlice.keys()].filter(isStale).map((at) => bySlice[oddOneOut(at, volatilities, expiries)]);
  const few = Math.min(ILLIQUID.quotes, ILLIQUID.fraction * weightedMedian(bySlice.map(({ length }) => length)));
  return stale.length > 0 ? stale : bySlice.filter(({ length }, at) => length <= few && lost[at] > 0);
}

/** Neighbouring quotes near the money that are missed on one side may be a real bend, where a lone one is a slip. */
export function possibleBends(points: readonly FittedPoint[], misses: readonly number[], slice: Slice): FittedPoint[] {
  const sideOf = (at: number) => (misses[at] > 1 ? Math.sign(points[at].fitted - points[at].volatility) : 0);
  return points.filter(
    (point, at) =>
      sideOf(at) !== 0 &&
      (sideOf(at) === sideOf(at - 1) || sideOf(at) === sideOf(at + 1)) &&
      deviationsOut(point, slice) <= BEND_DEVIATIONS,
  );
}

export const changeIn = (point: FittedPoint, { expiry }: Slice, forward: number): string =>
  `${shown(100 * missOf(point), 2)} volatility points, from ${shown(point.volatility, 5)} to ${shown(point.fitted, 5)}, ` +
  `at strike ${shown(forward * Math.exp(point.k), 6)}${point.label ? ` (${point.label})` : ''} and expiry ${shown(expiry)}`;

/** Names the worst quotes, if too many near the money would go. */
export function excessiveLosses(
  kept: readonly FittedPoint[],
  dropped: readonly DroppedPoint[],
  slices: readonly Slice[],
  contexts: readonly SliceContext[],
): Refusal | undefined {
  if (dropped.length === 0) return undefined;
  const bySlice = slices.map((): FittedPoint[] => []);
  for (const point of [...kept, ...dropped.filter(({ why }) => why !== 'floor')]) bySlice[point.slice].push(point);
  const stale = new Set(dropped.filter(({ why }) => why === 'stale').map(({ slice }) => slice));
  const all = bySlice.map((points, at) => ({ ...grossNearTheMoney(points, slices[at]), isStale: stale.has(at) }));
  // The spot can leave the strikes of a few short slices, whose options are then worth nothing. Most of them is a slip.
  const near = all.filter(({ isFar }) => !isFar);
  const losses = 2 * near.length > all.length ? near : all;
  const lost = losses.reduce((sum, { fraction, isStale }) => sum + (isStale ? 1 : fraction), 0) / losses.length;
  if (lost <= MAX_LOST_FRACTION && kept.length > 0) return undefined;
  const gross = losses.flatMap((loss) => loss.gross);
  const worst = (gross.length > 0 ? gross : [...dropped])
    .sort((one, other) => missOf(other) - missOf(one))
    .slice(0, MAX_NAMED);
  return new Refusal(
    'invalid',
    worst.map((point) => ({
      pointer: pointerTo(point, slices[point.slice]),
      detail:
        `The quotes hold an arbitrage, and ${Math.round(100 * lost)}% of those near the money would have to go, where the limit is ${100 * MAX_LOST_FRACTION}%. ` +
        `The rest would change this by ${changeIn(point, slices[point.slice], contexts[point.slice].forward)}.`,
    })),
  );
}

export const DIFFERENT_FUTURES =
  'These look like different futures, whose options have no one underlying. Send only the quotes of the future that the contract is on.';

/** A forward that moves by more than both of these between two expiries, in all and per year, is not one of carry. */
const SEASONAL = { move: 0.04, rate: 0.3 };

/** Why two neighbouring slices, whose total variances at the money fall, cannot be of one underlying. */
export function differentFutures(
  slices: readonly Slice[],
  forwards: readonly number[],
  variances: readonly number[],
): Refusal | undefined {
  for (let at = 1; at < slices.length; at++) {
    const [move, years] = [
      Math.abs(Math.log(forwards[at] / forwards[at - 1])),
      slices[at].expiry - slices[at - 1].expiry,
    ];
    const volatilities = [at - 1, at].map((each) => Math.sqrt(variances[each] / slices[each].expiry));
    const shortfall = Math.sqrt(variances[at - 1] / slices[at].expiry) - volatilities[1];
    if (!(shortfall > 2 * ONE_POINT && move > Math.max(SEASONAL.move, SEASONAL.rate * years))) continue;
    const detail =
      `Total variance falls from the expiry before, as the volatility at the money goes from ${shown(volatilities[0], 3)} to ` +
      `${shown(volatilities[1], 3)} and the forward from ${shown(forwards[at - 1], 6)} to ${shown(forwards[at], 6)}. ${DIFFERENT_FUTURES}`;
    return new Refusal('invalid', [{ pointer: pointerOf(slices[at]), detail }]);
  }
  return undefined;
}
