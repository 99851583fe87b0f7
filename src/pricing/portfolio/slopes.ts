// The slope of one price in each quote that can move it, by a bump of that quote alone, or by a sweep for all.
import { cutTimeline } from '../../contract/cut.ts';
import { standingOf } from '../../contract/hit.ts';
import { readTerms, type Terms } from '../../contract/terms.ts';
import type { Timeline } from '../../contract/timeline.ts';
import { observedToday } from '../../contract/today.ts';
import { fieldName } from '../../input/findings.ts';
import { Refusal } from '../../input/refusal.ts';
import { bumped, MarketBump } from '../../market/bump.ts';
import { bumpedQuotes } from '../../market/bumped-quotes.ts';
import { totalVariance } from '../../market/interval.ts';
import { isSlice } from '../../market/quote-jacobian.ts';
import { naturalSize } from '../../methods/greeks/bump-sizes.ts';
import { type QuoteBump, type Settling, slopesIn } from '../../methods/lattice/buckets.ts';
import type { Progress } from '../../methods/method.ts';
import { toleranceOf } from '../../methods/valuation.ts';
import { derivativeWeights } from '../../numerics/finite-difference.ts';
import { type Cost, costOf } from '../cost.ts';
import { beforeDeferral, deferralOf } from '../payment.ts';
import type { Plan, SolvingPlan } from '../plan.ts';
import { select } from '../select.ts';
import { issuerCallToday, paidToday, receivable, settle } from '../settle.ts';
import { inCase, orRefusal } from '../work-items.ts';
import { FIELD_OF, isDividend, type LiveQuote, type QuoteKind } from './quotes.ts';
import { slopesBySweep } from './swept.ts';

/** A formula is asked again if it errs by less than this fraction of the scale. */
const EXACT = 1e-9;
/** As fractions of the distance over which a price bends. A fitted surface has noise of its own. */
const EXACT_BUMP = 1e-5;
const SURFACE_BUMP = 0.002;
const DIVIDEND_BUMP = 0.06;
/** That distance, for a rate over one year. */
const NATURAL_RATE = 0.1;
/** The logarithm of a discount factor is linear in the rates, so any small bump will do. */
const DISCOUNT_BUMP = 1e-6;

export interface WantedSlopes {
  readonly live: readonly LiveQuote[];
  /** Whether the quotes move up or down. */
  readonly side: 1 | -1;
  readonly price: number;
  readonly errorEstimate: number;
  readonly isSettled: Settling;
  readonly progress: Progress;
}

/** Moves a quote by `size`, or the other way where that would make a forward variance negative. */
function requoted({ request, terms }: Plan, { pointer }: LiveQuote, size: number) {
  const by = (move: number) => {
    const quote = { pointer, size: move };
    const { market } = readTerms(request.contract, bumpedQuotes(request.market, new MarketBump({ quote })));
    return { quote, moved: { ...terms, market } };
  };
  const first = orRefusal(() => by(size));
  if (!(first instanceof Refusal)) return first;
  return inCase(
    () => `For the bucket of ${fieldName(`/market${pointer}`)}`,
    () => by(-size),
  );
}

/** For each quote, the slope of a discount factor's logarithm. */
const discountSlopes = (plan: Plan, { live, side }: WantedSlopes, discountOf: (terms: Terms) => number): number[] =>
  live.map((each) => {
    if (each.kind === 'vega') return 0;
    const { quote, moved } = requoted(plan, each, side * DISCOUNT_BUMP * each.leverage * each.unit);
    return Math.log(discountOf(moved) / discountOf(plan.terms)) / quote.size;
  });

/** The slopes of a value that is certain but for its discount. */
function certainSlopes(plan: Plan, wanted: WantedSlopes, valueOf: (terms: Terms) => number): number[] {
  const value = valueOf(plan.terms);
  if (value === 0) return wanted.live.map(() => 0);
  return discountSlopes(plan, wanted, valueOf).map((slope) => value * slope);
}

/** Cut at every date of the market, so that any one quote can move on it. */
function timelineOf({ deferral }: SolvingPlan, terms: Terms): Timeline {
  const timeline = cutTimeline(terms, { everyDate: true });
  return deferral ? beforeDeferral(timeline, deferral) : timeline;
}

/** A formula sees a curve only through its integrals, so a quiet segment need not shrink its bumps. */
function sizeForFormula(timeline: Timeline, greek: QuoteKind): number {
  const { maturity } = timeline;
  return greek === 'vega' ? Math.sqrt(totalVariance(timeline) / maturity) : NATURAL_RATE / Math.max(maturity, 1);
}

function quoteBumps(plan: SolvingPlan, timeline: Timeline, wanted: WantedSlopes, isExact: boolean): QuoteBump[] {
  const { side } = wanted;
  const { surface } = timeline.model;
  return wanted.live.map((live) => (fraction) => {
    const greek = live.kind;
    const natural = isDividend(live)
      ? Math.min(Math.sqrt(totalVariance(timeline)), 1)
      : isExact && !surface
        ? sizeForFormula(timeline, greek)
        : naturalSize(timeline, FIELD_OF[greek], fraction);
    // A power of two, so that the positions of a book share the calibrations of their moved surfaces.
    const size = side * live.unit * 2 ** Math.floor(Math.log2(fraction * live.leverage * natural));
    if (isSlice(live)) return new MarketBump({ quote: { pointer: live.pointer, size } });
    const { quote, moved } = requoted(plan, live, size);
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
const keepsFormula = ({ task, terms }: SolvingPlan, greek: QuoteKind): boolean =>
  task.options.type === 'analytic' &&
  terms.exercise === 'european' &&
  !(greek !== 'vega' && terms.market.model.surface?.sticky === 'model');

/** A plan's cost holds a price, vega and rho, each of which takes more than a slope. A formula on more dates may not. */
export function costOfSlope(plan: Plan, greek: QuoteKind): Cost {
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

/** A dividend moves the values' jumps, for which the grids are made, so each of its moves is a whole price. */
function slopesByPrices(timeline: Timeline, bumps: readonly QuoteBump[], progress: Progress): number[] {
  const priceOf = (moved: Timeline) =>
    select({ type: 'auto' }, { timeline: moved, greeks: [], progress }).solve().price;
  const price = priceOf(timeline);
  return bumps.map((bumpBy) => {
    const moves = [DIVIDEND_BUMP, 2 * DIVIDEND_BUMP].map(bumpBy);
    const weights = derivativeWeights(
      1,
      moves.map(({ quote }) => quote?.size ?? NaN),
    );
    return moves.reduce((sum, bump, at) => sum + weights[at] * (priceOf(bumped(timeline, bump)) - price), 0);
  });
}

/** Given if one sweep gives all of the plan's slopes. */
export const sweptSurfaceOf = (plan: Plan) =>
  'task' in plan && plan.task.timeline.model.hasAdjoint ? plan.task.timeline.model.surface : undefined;

/** Of the part that a method prices. */
function solvedSlopes(plan: SolvingPlan, wanted: WantedSlopes): number[] {
  const { live, price, errorEstimate, isSettled, progress } = wanted;
  const movesRates = live.some(({ kind }) => kind !== 'vega');
  // A method pays at the delivery date. The wait from there to the payment date has a slope of its own.
  const { deferral, deferredPart } = plan;
  const { discount = 1 } = deferral ?? {};
  const ofWait =
    deferral && movesRates ? discountSlopes(plan, wanted, (terms) => deferralOf(terms)?.discount ?? 1) : [];
  const waiting = deferredPart && movesRates ? discount * deferredPart.solve().price : price;
  const whole = (slopes: readonly number[]) =>
    slopes.map((slope, at) => discount * slope + waiting * (ofWait.at(at) ?? 0));
  const isWholeSettled: Settling = (slopes, rougher) => isSettled(whole(slopes), rougher && whole(rougher));
  const byFormula =
    keepsFormula(plan, movesRates ? 'rho' : 'vega') && errorEstimate <= EXACT * plan.task.timeline.scale;
  const surface = sweptSurfaceOf(plan);
  const byBumps = () => {
    const timeline = timelineOf(plan, plan.terms);
    const bumps = quoteBumps(plan, timeline, wanted, byFormula);
    if (byFormula) return slopesByFormula(timeline, bumps, progress);
    if (live.every(isDividend)) return slopesByPrices(timeline, bumps, progress);
    const options = { type: 'lattice', tolerance: toleranceOf(timeline, undefined) } as const;
    return slopesIn({ timeline, options, greeks: [], progress }, bumps, isWholeSettled);
  };
  const found = surface
    ? slopesBySweep(plan, {
        surface,
        live,
        timelineOf: (terms) => timelineOf(plan, terms),
        byFormula,
        isSettled: isWholeSettled,
        progress,
      })
    : byBumps();
  if (typeof found !== 'string') return whole(found);
  throw new Refusal('unsupported', [{ pointer: '/method/type', detail: `Its buckets need a lattice. ${found}` }]);
}

export function slopesOf(plan: Plan, wanted: WantedSlopes): number[] {
  if (!('task' in plan)) {
    const { knockOut } = standingOf(plan.agreed);
    return certainSlopes(plan, wanted, (terms) => settle(terms, knockOut)?.price ?? 0);
  }
  const today = observedToday(plan.terms);
  if (!today && !plan.terms.past?.receivables.length) return solvedSlopes(plan, wanted);
  const fixedBy = (terms: Terms, issuerCalls = false) =>
    receivable(terms).price + (today ? paidToday(terms, today, issuerCalls).price : 0);
  const fixed = fixedBy(plan.terms);
  const issuerCalls = today !== undefined && wanted.price >= fixed + issuerCallToday(plan.terms, today);
  const ofFixed = certainSlopes(plan, wanted, (terms) => fixedBy(terms, issuerCalls));
  if (issuerCalls) return ofFixed;
  const whole = (slopes: readonly number[]) => slopes.map((slope, at) => slope + ofFixed[at]);
  const isSettled: Settling = (slopes, coarser) => wanted.isSettled(whole(slopes), coarser && whole(coarser));
  return whole(solvedSlopes(plan, { ...wanted, price: wanted.price - fixed, isSettled }));
}
