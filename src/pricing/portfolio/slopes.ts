// The slope of one price in each quote that can move it, by a bump of that quote alone.
import { cutTimeline } from '../../contract/cut.ts';
import { standingOf } from '../../contract/hit.ts';
import { readTerms, type Terms } from '../../contract/terms.ts';
import type { Timeline } from '../../contract/timeline.ts';
import { observedToday } from '../../contract/today.ts';
import { Refusal } from '../../input/refusal.ts';
import { bumped, MarketBump } from '../../market/bump.ts';
import { bumpedQuotes } from '../../market/bumped-quotes.ts';
import { totalVariance } from '../../market/interval.ts';
import { naturalSize } from '../../methods/greeks/bump-sizes.ts';
import { type QuoteBump, type Settling, slopesIn } from '../../methods/lattice/buckets.ts';
import type { Progress } from '../../methods/method.ts';
import { toleranceOf } from '../../methods/valuation.ts';
import { type Cost, costOf } from '../cost.ts';
import { beforeDeferral, deferralOf } from '../payment.ts';
import type { Plan, SolvingPlan } from '../plan.ts';
import { select } from '../select.ts';
import { issuerCallToday, paidToday, settle } from '../settle.ts';
import { inCase, orRefusal } from '../work-items.ts';
import { type Bucketed, FIELD_OF, type LiveQuote, quoteTimes } from './quotes.ts';

/** A formula is asked again if it errs by less than this fraction of the scale. */
const EXACT = 1e-9;
/** As fractions of the distance over which a price bends. A fitted surface has noise of its own. */
const EXACT_BUMP = 1e-5;
const SURFACE_BUMP = 0.002;
/** That distance, for a rate over one year. */
const NATURAL_RATE = 0.1;
/** The logarithm of a discount factor is linear in the rates, so any small bump will do. */
const DISCOUNT_BUMP = 1e-6;

export interface WantedSlopes {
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
function requoted({ request, terms }: Plan, greek: Bucketed, { index, pointer }: LiveQuote, size: number) {
  const by = (move: number) => {
    const quote = { pointer, size: move };
    const { market } = readTerms(request.contract, bumpedQuotes(request.market, new MarketBump({ quote })));
    return { quote, moved: { ...terms, market } };
  };
  const first = orRefusal(() => by(size));
  if (!(first instanceof Refusal)) return first;
  return inCase(
    () => `For the ${greek} bucket at ${String(quoteTimes(request.market)[greek][index])}`,
    () => by(-size),
  );
}

/** For each rate quote, the slope of a discount factor's logarithm. */
const discountSlopes = (plan: Plan, { live, side }: WantedSlopes, discountOf: (terms: Terms) => number): number[] =>
  live.map((each) => {
    const { quote, moved } = requoted(plan, 'rho', each, side * DISCOUNT_BUMP * each.leverage);
    return Math.log(discountOf(moved) / discountOf(plan.terms)) / quote.size;
  });

/** The slopes of a value that is certain but for its discount. */
function certainSlopes(plan: Plan, wanted: WantedSlopes, valueOf: (terms: Terms) => number): number[] {
  const value = valueOf(plan.terms);
  if (value === 0 || wanted.greek !== 'rho') return wanted.live.map(() => 0);
  return discountSlopes(plan, wanted, valueOf).map((slope) => value * slope);
}

/** Cut at every date of the market, so that any one quote can move on it. */
function timelineOf({ deferral }: SolvingPlan, terms: Terms): Timeline {
  const timeline = cutTimeline(terms, { everyDate: true });
  return deferral ? beforeDeferral(timeline, deferral) : timeline;
}

/** A formula sees a curve only through its integrals, so a quiet segment need not shrink its bumps. */
function sizeForFormula(timeline: Timeline, greek: Bucketed): number {
  const { maturity } = timeline;
  return greek === 'vega' ? Math.sqrt(totalVariance(timeline) / maturity) : NATURAL_RATE / Math.max(maturity, 1);
}

function quoteBumps(plan: SolvingPlan, timeline: Timeline, wanted: WantedSlopes, isExact: boolean): QuoteBump[] {
  const { greek, side } = wanted;
  const { surface } = timeline.model;
  return wanted.live.map((live) => (fraction) => {
    const natural =
      isExact && !surface ? sizeForFormula(timeline, greek) : naturalSize(timeline, FIELD_OF[greek], fraction);
    // A power of two, so that the positions of a book share the calibrations of their moved surfaces.
    const size = side * 2 ** Math.floor(Math.log2(fraction * live.leverage * natural));
    if (surface && greek === 'vega') return new MarketBump({ quote: { pointer: live.pointer, size } });
    const { quote, moved } = requoted(plan, greek, live, size);
    const { intervals, model } = timelineOf(plan, moved);
    const linked = model.surface ? { ...model, surface: { ...model.surface, unbumped: surface } } : model;
    return new MarketBump({ quote: { ...quote, result: { intervals, model: linked } } });
  });
}

const formulaFor = (timeline: Timeline, progress: Progress) =>
  select({ type: 'analytic' }, { timeline, greeks: [], progress });

/**
 * The formula for early exercise takes only a flat market, which one moved quote would spoil. Under a sticky model a
 * rate moves the spot's drift away from the smiles, which then price no option.
 */
const keepsFormula = ({ task, terms }: SolvingPlan, greek: Bucketed): boolean =>
  task.options.type === 'analytic' &&
  terms.exercise === 'european' &&
  !(greek === 'rho' && terms.market.model.surface?.sticky === 'model');

/** A plan's cost holds a price, vega and rho, each of which takes more than a slope. A formula on more dates may not. */
export function costOfSlope(plan: Plan, greek: Bucketed): Cost {
  if ('task' in plan && keepsFormula(plan, greek) && !plan.terms.market.model.surface) {
    const formula = orRefusal(() => formulaFor(timelineOf(plan, plan.terms), plan.task.progress));
    if ('cost' in formula) return { own: formula.cost, shared: 0 };
  }
  const { own, shared } = costOf(plan);
  return { own: own / 3, shared: shared / 3 };
}

function slopesByFormula(timeline: Timeline, bumps: readonly QuoteBump[], progress: Progress): number[] {
  const { price } = formulaFor(timeline, progress).solve();
  return bumps.map((bumpBy) => {
    const bump = bumpBy(timeline.model.surface ? SURFACE_BUMP : EXACT_BUMP);
    return (formulaFor(bumped(timeline, bump), progress).solve().price - price) / (bump.quote?.size ?? NaN);
  });
}

/** Of the part that a method prices. */
function solvedSlopes(plan: SolvingPlan, wanted: WantedSlopes): number[] {
  const { greek, price, errorEstimate, isSettled, progress } = wanted;
  // A method pays at the delivery date. The wait from there to the payment date has a slope of its own.
  const { deferral, deferredPart } = plan;
  const { discount = 1 } = deferral ?? {};
  const ofWait =
    deferral && greek === 'rho' ? discountSlopes(plan, wanted, (terms) => deferralOf(terms)?.discount ?? 1) : [];
  const waiting = deferredPart && greek === 'rho' ? discount * deferredPart.solve().price : price;
  const whole = (slopes: readonly number[]) =>
    slopes.map((slope, at) => discount * slope + waiting * (ofWait.at(at) ?? 0));
  const timeline = timelineOf(plan, plan.terms);
  const isExact = keepsFormula(plan, greek) && errorEstimate <= EXACT * timeline.scale;
  const bumps = quoteBumps(plan, timeline, wanted, isExact);
  if (isExact) return whole(slopesByFormula(timeline, bumps, progress));
  const options = { type: 'lattice', tolerance: toleranceOf(timeline, undefined) } as const;
  const found = slopesIn({ timeline, options, greeks: [], progress }, bumps, (slopes, coarser) =>
    isSettled(whole(slopes), coarser && whole(coarser)),
  );
  if (typeof found !== 'string') return whole(found);
  throw new Refusal('unsupported', [{ pointer: '/method/type', detail: `Its buckets need a lattice. ${found}` }]);
}

export function slopesOf(plan: Plan, wanted: WantedSlopes): number[] {
  if (!('task' in plan)) {
    const { knockOut } = standingOf(plan.agreed);
    return certainSlopes(plan, wanted, (terms) => settle(terms, knockOut)?.price ?? 0);
  }
  const today = observedToday(plan.terms);
  if (!today) return solvedSlopes(plan, wanted);
  const paid = paidToday(plan.terms, today).price;
  const issuerCalls = wanted.price >= paid + issuerCallToday(plan.terms, today);
  const ofToday = certainSlopes(plan, wanted, (terms) => paidToday(terms, today, issuerCalls).price);
  if (issuerCalls) return ofToday;
  const whole = (slopes: readonly number[]) => slopes.map((slope, at) => slope + ofToday[at]);
  const isSettled: Settling = (slopes, coarser) => wanted.isSettled(whole(slopes), coarser && whole(coarser));
  return whole(solvedSlopes(plan, { ...wanted, price: wanted.price - paid, isSettled }));
}
