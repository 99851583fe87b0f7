// The slope of one price in each quote that can move it: by asking a formula again, or on a lattice's own grids.
import { cutTimeline } from '../../contract/cut.ts';
import { readTerms, type Terms } from '../../contract/terms.ts';
import type { Timeline } from '../../contract/timeline.ts';
import { Refusal } from '../../input/refusal.ts';
import { NO_BUMP, shifted, totalVariance } from '../../market/interval.ts';
import type { Market } from '../../market/schema.ts';
import { shiftedSurface } from '../../market/smile/terms.ts';
import { naturalSize } from '../../methods/greeks/bumps.ts';
import { type Nudge, type Settling, slopesIn } from '../../methods/lattice/buckets.ts';
import type { Progress } from '../../methods/method.ts';
import { toleranceOf } from '../../methods/valuation.ts';
import { beforeDeferral, deferralOf } from '../payment.ts';
import { inCase, orRefusal } from '../work-items.ts';
import { type Plan, planPrice, type SolvingPlan } from '../plan.ts';
import { runPlan } from '../price.ts';
import { select } from '../select.ts';
import { type Cost, costOf } from '../cost.ts';
import { type Bucketed, FIELD_OF, type LiveQuote, quoteTimes, withQuoteMoved } from './quotes.ts';

/** A formula is asked again if it errs by less than this fraction of the scale. */
const EXACT = 1e-9;
/** As fractions of the distance over which a price bends. A fitted surface has noise of its own. */
const EXACT_BUMP = 1e-5;
const SURFACE_BUMP = 0.002;
/** That distance, for a rate over one year. */
const NATURAL_RATE = 0.1;

export interface Wanted {
  readonly greek: Bucketed;
  readonly live: readonly LiveQuote[];
  /** Whether the quotes move up or down. */
  readonly side: 1 | -1;
  readonly price: number;
  readonly errorEstimate: number;
  readonly isSettled: Settling;
  readonly progress: Progress;
}

/** Moves a quote by `size`, or the other way where that would make a forward variance negative. */
function eitherWay<Value>(plan: Plan, greek: Bucketed, index: number, size: number, read: (market: Market) => Value) {
  const { market } = plan.request;
  const by = (move: number) => ({ size: move, moved: read(withQuoteMoved(market, greek, index, move)) });
  const first = orRefusal(() => by(size));
  if (!(first instanceof Refusal)) return first;
  return inCase(
    () => `For the ${greek} bucket at ${String(quoteTimes(market)[greek][index])}`,
    () => by(-size),
  );
}

/** The formula for early exercise takes only a flat market, which one moved quote would spoil. */
const isFormula = (plan: Plan): boolean =>
  !('task' in plan) || (plan.task.options.type === 'analytic' && plan.terms.exercise === 'european');

/** A request cannot say that one slice of every kind of surface moves, nor that a sticky model stays. */
const isOnSurface = (plan: Plan): boolean => 'task' in plan && 'surface' in plan.terms.market.model;

function replanned(
  plan: Plan,
  { greek, side }: Pick<Wanted, 'greek' | 'side'>,
  { index, leverage }: LiveQuote,
  progress?: Progress,
) {
  const { maturity } = plan.terms;
  const natural =
    'task' in plan && greek === 'vega'
      ? Math.sqrt(totalVariance(plan.task.timeline) / maturity)
      : NATURAL_RATE / Math.max(maturity, 1);
  return eitherWay(plan, greek, index, side * EXACT_BUMP * natural * leverage, (market) =>
    planPrice({ ...plan.request, market, method: { type: 'analytic' }, greeks: [] }, { progress }),
  );
}

/** A plan's cost holds a price, vega and rho, each of which takes more than a slope. */
export function costOfSlope(plan: Plan, greek: Bucketed, quote: LiveQuote): Cost {
  const moved =
    isFormula(plan) && !isOnSurface(plan) && orRefusal(() => replanned(plan, { greek, side: 1 }, quote).moved);
  if (moved && 'cost' in moved) return costOf(moved);
  const { own, shared } = costOf(plan);
  return { own: own / 3, shared: shared / 3 };
}

function bySmileFormula(timeline: Timeline, nudges: readonly Nudge[], progress: Progress): number[] {
  const { model } = timeline;
  const priceOf = (of: Timeline) => select({ type: 'analytic' }, { timeline: of, greeks: [], progress }).solve().price;
  const price = priceOf(timeline);
  return nudges.map((nudge) => {
    const { size, shift } = nudge(SURFACE_BUMP);
    const moved = 'surface' in model ? { ...model, surface: shiftedSurface(model.surface, shift) } : model;
    return (priceOf({ ...shifted(timeline, shift), model: moved }) - price) / size;
  });
}

function byTimeline(plan: SolvingPlan, { greek, live, side, price, isSettled, progress }: Wanted, isExact: boolean) {
  const { request, terms, deferral, deferredPart } = plan;
  const timelineOf = (of: Terms) => cutTimeline(of, { everyDate: true });
  const timeline = deferral ? beforeDeferral(timelineOf(terms), deferral) : timelineOf(terms);
  // A power of two, so that the positions of a book share the calibrations of their moved surfaces.
  const sizeOf = ({ leverage }: LiveQuote, fraction: number) =>
    side * 2 ** Math.floor(Math.log2(fraction * leverage * naturalSize(timeline, FIELD_OF[greek], fraction)));
  const movedTerms = (quote: LiveQuote, fraction: number) =>
    eitherWay(plan, greek, quote.index, sizeOf(quote, fraction), (market) => ({
      ...terms,
      market: readTerms(request.contract, market).market,
    }));
  const nudges = live.map((quote): Nudge => (fraction) => {
    if (greek === 'vega' && isOnSurface(plan)) {
      const size = sizeOf(quote, fraction);
      return { size, shift: { ...NO_BUMP, volatility: size, slice: quote.index } };
    }
    const { size, moved } = movedTerms(quote, fraction);
    return { size, shift: { ...NO_BUMP, to: { intervals: timelineOf(moved).intervals, carry: moved.market } } };
  });
  // A method pays at the delivery date. The wait from there to the payment date has a slope of its own.
  const { discount = 1 } = deferral ?? {};
  const waiting = deferredPart && greek === 'rho' ? discount * deferredPart.solve().price : price;
  const ofWait = live.map((quote) => {
    if (!deferral || greek === 'vega') return 0;
    const { size, moved } = movedTerms(quote, EXACT_BUMP);
    return (waiting * Math.log((deferralOf(moved)?.discount ?? 1) / discount)) / size;
  });
  const whole = (slopes: readonly number[]) => slopes.map((slope, at) => discount * slope + ofWait[at]);
  if (isExact) return whole(bySmileFormula(timeline, nudges, progress));
  const options = { type: 'lattice', tolerance: toleranceOf(timeline, undefined) } as const;
  const found = slopesIn({ timeline, options, greeks: [], progress }, nudges, (slopes, coarser) =>
    isSettled(whole(slopes), coarser && whole(coarser)),
  );
  if (typeof found !== 'string') return whole(found);
  throw new Refusal('unsupported', [{ pointer: '/method/type', detail: `Its buckets need a lattice. ${found}` }]);
}

export function slopesOf(plan: Plan, wanted: Wanted): number[] {
  const { greek, live, price, errorEstimate, progress } = wanted;
  if ('task' in plan) {
    const isExact = isFormula(plan) && errorEstimate <= EXACT * plan.task.timeline.scale;
    // Under a sticky model a rate moves the spot's drift away from the smiles, which then price no option.
    const { model } = plan.terms.market;
    const leavesSmiles = greek === 'rho' && 'surface' in model && model.surface.sticky === 'model';
    if (!isExact || isOnSurface(plan)) return byTimeline(plan, wanted, isExact && !leavesSmiles);
  }
  return live.map((quote) => {
    const { size, moved } = replanned(plan, wanted, quote, progress);
    return (runPlan(moved).price - price) / size;
  });
}
