// One position's slopes in its market's quotes: vega by expiry, rho by point, and on request every quoted number.
import type { PriceAnswer, Warning } from '../../api/answer.ts';
import { Refusal } from '../../input/refusal.ts';
import { quotedNumbers } from '../../market/quoted-numbers.ts';
import { nearFitCost } from '../../market/smile/cost.ts';
import { MAX_DIRECTIONS } from '../../market/smile/gradient/grid-jacobian.ts';
import type { Settling } from '../../methods/lattice/buckets.ts';
import type { Progress } from '../../methods/method.ts';
import type { Plan } from '../plan.ts';
import { type Cost, costOf, NO_COST, sumOfCosts } from '../cost.ts';
import { type Bucketed, isDividend, liveNumbers, type LiveQuote, liveQuotes, quoteTimes } from './quotes.ts';
import type { Risk } from './request.ts';
import { costOfSlope, slopesOf, sweptSurfaceOf } from './slopes.ts';

type Wanted = Exclude<Risk['buckets'], false>;

/** Quotes of one kind. Buckets should add up to their `parallel` Greek, and other numbers have none. */
interface Group {
  readonly live: readonly LiveQuote[];
  readonly parallel?: Bucketed;
}

const BOUNDED = ['auto', 'lattice', 'analytic'];

/** Beyond the parallel Greek's bound, as fractions of the sum of the slopes' sizes: the miss to aim for, and to warn of. */
const TARGET_MISS = 0.0005;
const WARNED_MISS = 0.01;
/** The same for how far any one slope is from a rougher one, which overstates its error several times. */
const STEADY = 0.004;
/** Microseconds to read a moved market, and more for each of its quotes. */
const READING_COST = 40;
const QUOTE_COST = 1;
/** A dividend's slope takes two whole prices, each about as much as three slopes. */
const DIVIDEND_SLOPES = 6;
/** A fit that is moved by one quote takes about this fraction of one that starts near its end. */
const QUOTE_REFIT = 0.5;

const sum = (terms: readonly number[]): number => terms.reduce((total, term) => total + term, 0);
const furthest = (these: readonly number[], those: readonly number[]): number =>
  these.reduce((max, each, at) => Math.max(max, Math.abs(each - those[at])), 0);
const unsupported = (detail: string) => new Refusal('unsupported', [{ pointer: '/method/type', detail }]);

/** Those that take any work: a lone bucket is its Greek, and a contract that is settled has no vega. */
function groupsOf(plan: Plan, wanted: Wanted): Group[] {
  const { market } = plan.request;
  const numbers = wanted === 'quotes' ? liveNumbers(market, plan.terms) : [];
  const groups: Group[] = [
    ...(['vega', 'rho'] as const).map((parallel) => ({ live: liveQuotes(parallel, market, plan.terms), parallel })),
    { live: numbers.filter(({ kind }) => kind === 'vega') },
    { live: numbers.filter((each) => each.kind !== 'vega' && !isDividend(each)) },
    { live: numbers.filter(isDividend) },
  ];
  return groups.filter(
    ({ live, parallel }) => live.length > (parallel ? 1 : 0) && ('task' in plan || live[0].kind !== 'vega'),
  );
}

/** Refuses a method without an error bound, unless all of each Greek falls in one bucket. */
export function costOfBuckets(plan: Plan, wanted: Wanted): Cost {
  const [{ market, method }, groups] = [plan.request, groupsOf(plan, wanted)];
  if (groups.length === 0) return NO_COST;
  if ('task' in plan && !BOUNDED.includes(method.type)) {
    const what = groups[0].parallel
      ? `split ${groups[0].parallel} among several quotes`
      : 'give the slope in every quote';
    throw unsupported(`${method.type} cannot ${what}. Methods that can: ${BOUNDED.join(', ')}.`);
  }
  const surface = sweptSurfaceOf(plan);
  if (surface) {
    const most = MAX_DIRECTIONS * surface.slices.length;
    const fits = sum(
      groups.map(({ live }) => (live[0].pointer.includes('/values/') ? Math.min(live.length, most) : live.length)),
    );
    const own = 2 * costOf(plan).own + QUOTE_COST * sum(groups.map(({ live }) => live.length)) + READING_COST * fits;
    return { own, shared: fits * (READING_COST + QUOTE_REFIT * nearFitCost(surface)) };
  }
  const reading = READING_COST + QUOTE_COST * quotedNumbers(market).length;
  return sumOfCosts(
    groups.map(({ live }) => {
      const { own, shared } = costOfSlope(plan, live[0].kind);
      const count = live.length * (isDividend(live[0]) ? DIVIDEND_SLOPES : 1);
      return { own: count * (own + reading), shared: count * shared };
    }),
  );
}

/** What the slopes of a group are held to. */
class Judge {
  private readonly bound: number;
  private readonly parallel: number | undefined;

  constructor(
    readonly group: Group,
    { greeks, greekErrors }: PriceAnswer,
  ) {
    this.bound = greekErrors?.[group.live[0].kind === 'vega' ? 'vega' : 'rho'] ?? 0;
    this.parallel = group.parallel && (greeks[group.parallel] ?? 0);
  }

  /** The parallel Greek less their sum. */
  missOf(slopes: readonly number[]): number {
    return this.parallel === undefined ? 0 : this.parallel - sum(slopes);
  }

  allowed(fraction: number, slopes: readonly number[]): number {
    return this.bound + fraction * sum(this.inUnits(slopes).map(Math.abs));
  }

  addsUp(slopes: readonly number[]): boolean {
    return Math.abs(this.missOf(slopes)) <= this.target(TARGET_MISS, slopes);
  }

  distance(slopes: readonly number[], others: readonly number[]): number {
    return furthest(this.inUnits(slopes), this.inUnits(others));
  }

  /** Slopes that a finer grid leaves as they are miss for another reason, which no grid removes. The first cannot tell. */
  isSettled(slopes: readonly number[], rougher: readonly number[] | undefined, isFirst: boolean): boolean {
    if (!rougher) return this.parallel !== undefined && this.addsUp(slopes);
    const distance = this.distance(slopes, rougher);
    const hasStalled = !isFirst && distance <= Math.abs(this.missOf(slopes)) / 4;
    return distance <= this.target(STEADY, slopes) && (this.addsUp(slopes) || hasStalled);
  }

  /** A bound overstates the error several times, and the slopes are to take the Greek's place. */
  private target(fraction: number, slopes: readonly number[]): number {
    return this.allowed(fraction, slopes) - (2 * this.bound) / 3;
  }

  private inUnits(slopes: readonly number[]): number[] {
    return slopes.map((slope, at) => slope * this.group.live[at].unit);
  }
}

/** Each group's slopes, and how far any of them may be off besides what they miss of their parallel Greek. */
function slopesFor(plan: Plan, judges: readonly Judge[], answer: PriceAnswer, progress: Progress) {
  const { price, errorEstimate = 0 } = answer;
  const solve = (some: readonly Judge[], side: 1 | -1) => {
    const byGroup = (slopes: readonly number[]) => {
      let next = 0;
      return some.map(({ group }) => slopes.slice(next, (next += group.live.length)));
    };
    let roughest: number[][] | undefined;
    let judged = 0;
    const isSettled: Settling = (slopes, rougher) => {
      roughest = rougher && byGroup(rougher);
      const isFirst = judged++ === 0;
      return byGroup(slopes).every((own, at) => some[at].isSettled(own, roughest?.[at], isFirst));
    };
    const live = some.flatMap(({ group }) => group.live);
    const found = byGroup(slopesOf(plan, { live, side, price, errorEstimate, isSettled, progress }));
    return found.map((slopes, at) => ({ slopes, error: roughest ? some[at].distance(slopes, roughest[at]) : 0 }));
  };
  if (judges.length > 0 && sweptSurfaceOf(plan)) return solve(judges, 1);
  return judges.map((judge) => {
    const [up] = solve([judge], 1);
    if (judge.addsUp(up.slopes)) return up;
    // The reason is mostly a kink within the bump, where a surface is on the edge of an arbitrage.
    const slopes = solve([judge], -1)[0].slopes.map((down, at) => (up.slopes[at] + down) / 2);
    return { slopes, error: judge.distance(slopes, up.slopes) };
  });
}

/**
 * For one unit, a figure for each of the market's quotes. `answer` is the plan's, with vega and rho. It comes back with
 * the sums of their buckets in their place.
 */
export function bucketsOf(plan: Plan, wanted: Wanted, answer: PriceAnswer, progress: Progress) {
  const { market } = plan.request;
  const [greeks, greekErrors, warnings] = [
    { ...answer.greeks },
    answer.greekErrors && { ...answer.greekErrors },
    [...answer.warnings],
  ];
  const [vega, rho] = (['vega', 'rho'] as const).map((greek) => {
    const live = liveQuotes(greek, market, plan.terms);
    return quoteTimes(market)[greek].map((_, at) =>
      live.length === 1 && live[0].index === at ? (greeks[greek] ?? 0) : 0,
    );
  });
  const numbers = wanted === 'quotes' ? quotedNumbers(market) : [];
  const quotes = numbers.map(() => 0);
  // What is worthless, or is exercised today, moves with no quote.
  const isMoved = greeks.vega !== 0 || greeks.rho !== 0 || !('task' in plan);
  const groups = groupsOf(plan, wanted).filter(({ parallel }) => (parallel ? greeks[parallel] !== 0 : isMoved));
  const judges = groups.map((group) => new Judge(group, answer));
  slopesFor(plan, judges, answer, progress).forEach(({ slopes, error }, at) => {
    const [judge, { live, parallel }] = [judges[at], groups[at]];
    const [name, miss] = [parallel ?? 'the quotes', Math.abs(judge.missOf(slopes))];
    if (!slopes.every(Number.isFinite)) throw unsupported(`The buckets of ${name} are not finite for these inputs.`);
    if (Math.max(miss, error) > judge.allowed(WARNED_MISS, slopes))
      warnings.push(unsettled(name, Math.max(miss, error)));
    for (const [each, { index }] of live.entries()) (parallel ? { vega, rho }[parallel] : quotes)[index] = slopes[each];
    if (parallel) greeks[parallel] = sum(slopes);
    if (parallel && greekErrors) greekErrors[parallel] = (greekErrors[parallel] ?? 0) + miss;
  });
  numbers.forEach(({ field, index, unit, isPoint }, at) => {
    if (isPoint && field !== 'dividendYield' && unit !== 0) quotes[at] = (field === 'rate' ? rho : vega)[index] / unit;
  });
  return { vega, rho, quotes, answer: { ...answer, greeks, ...(greekErrors && { greekErrors }), warnings } };
}

const unsettled = (name: string, error: number): Warning => ({
  code: 'buckets-unsettled',
  message: `The buckets of ${name} did not settle, or jump at these quotes. One may be off by ${error.toPrecision(2)}.`,
});
