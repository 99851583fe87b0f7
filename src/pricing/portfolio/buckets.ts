// Splits one position's vega and rho among its market's quotes.
import type { PriceAnswer, Warning } from '../../api/answer.ts';
import { Refusal } from '../../input/refusal.ts';
import type { Settling } from '../../methods/lattice/buckets.ts';
import type { Progress } from '../../methods/method.ts';
import type { Plan } from '../plan.ts';
import { type Cost, NO_COST, sumOfCosts } from '../cost.ts';
import { type Bucketed, liveQuotes, quoteTimes } from './quotes.ts';
import { costOfSlope, slopesOf } from './slopes.ts';

const BUCKETED = ['vega', 'rho'] as const;
const BOUNDED = ['auto', 'lattice', 'analytic'];

/** Beyond the parallel Greek's bound, as fractions of the sum of the buckets' sizes: the miss to aim for, and to warn of. */
const TARGET_MISS = 0.001;
const WARNED_MISS = 0.01;
/** Microseconds to read a moved market, and more for each of its quotes. */
const READING_COST = 40;
const QUOTE_COST = 1;

const sum = (terms: readonly number[]): number => terms.reduce((total, term) => total + term, 0);
const furthest = (these: readonly number[], those: readonly number[]): number =>
  Math.max(...these.map((each, at) => Math.abs(each - those[at])));
const unsupported = (detail: string) => new Refusal('unsupported', [{ pointer: '/method/type', detail }]);

/** Refuses a method without an error bound, unless all of each Greek falls in one bucket. */
export function costOfBuckets(plan: Plan): Cost {
  const { market, method } = plan.request;
  const costs = BUCKETED.map((greek) => {
    const live = liveQuotes(greek, market, plan.terms);
    // A contract that is settled has no vega to split.
    if (live.length < 2 || (greek === 'vega' && !('task' in plan))) return NO_COST;
    if ('task' in plan && !BOUNDED.includes(method.type)) {
      const able = BOUNDED.join(', ');
      throw unsupported(`${method.type} cannot split ${greek} among several quotes. Methods that can: ${able}.`);
    }
    const { own, shared } = costOfSlope(plan, greek);
    const reading = READING_COST + QUOTE_COST * quoteTimes(market)[greek].length;
    return { own: live.length * (own + reading), shared: live.length * shared };
  });
  return sumOfCosts(costs);
}

function split(plan: Plan, greek: Bucketed, answer: PriceAnswer, progress: Progress, warnings: Warning[]): number[] {
  const { market } = plan.request;
  const { price, errorEstimate = 0, greeks, greekErrors } = answer;
  const [parallel = 0, bound = 0] = [greeks[greek], greekErrors?.[greek]];
  const buckets = quoteTimes(market)[greek].map(() => 0);
  const live = liveQuotes(greek, market, plan.terms);
  if (parallel === 0 || live.length === 0) return buckets;
  if (live.length === 1) return buckets.with(live[0].index, parallel);
  const allowed = (fraction: number, slopes: readonly number[]) => bound + fraction * sum(slopes.map(Math.abs));
  const addsUp = (slopes: readonly number[]) => Math.abs(parallel - sum(slopes)) <= allowed(TARGET_MISS, slopes);
  // Slopes that a finer grid leaves as they are miss for another reason, which no grid removes.
  const isSettled: Settling = (slopes, coarser) =>
    addsUp(slopes) || (coarser !== undefined && furthest(slopes, coarser) <= allowed(TARGET_MISS, slopes));
  const towards = (side: 1 | -1) => slopesOf(plan, { greek, live, side, price, errorEstimate, isSettled, progress });
  const up = towards(1);
  // That reason is mostly a kink, where a surface is on the edge of an arbitrage.
  const slopes = addsUp(up) ? up : towards(-1).map((down, at) => (up[at] + down) / 2);
  const [miss, gross] = [parallel - sum(slopes), sum(slopes.map(Math.abs))];
  if (!Number.isFinite(miss)) throw unsupported(`${greek} has no finite buckets for these inputs.`);
  const error = Math.max(Math.abs(miss), furthest(slopes, up));
  if (error > allowed(WARNED_MISS, slopes)) {
    const message = `The buckets of ${greek} did not settle, or jump at these quotes. One may be off by ${error.toPrecision(2)}.`;
    warnings.push({ code: 'buckets-unsettled', message });
  }
  // The parallel Greek is the better figure, so what the buckets miss of it is spread over them by size.
  for (const [at, slope] of slopes.entries()) {
    buckets[live[at].index] = slope + miss * (gross > 0 ? Math.abs(slope) / gross : 1 / live.length);
  }
  return buckets;
}

/** For one unit, a figure for each of the market's quotes. `answer` is the plan's, with vega and rho. */
export function bucketsOf(plan: Plan, answer: PriceAnswer, progress: Progress) {
  const warnings: Warning[] = [];
  const [vega, rho] = BUCKETED.map((greek) => split(plan, greek, answer, progress, warnings));
  return { vega, rho, warnings };
}
