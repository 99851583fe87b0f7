import { cutTimeline } from '../contract/cut.ts';
import { standingOf } from '../contract/hit.ts';
import type { TradeState } from '../api/answer.ts';
import type { PriceRequest } from '../api/request.ts';
import { readTerms, type Terms } from '../contract/terms.ts';
import type { Timeline } from '../contract/timeline.ts';
import { observedToday } from '../contract/today.ts';
import type { Progress } from '../methods/method.ts';
import { toleranceOf } from '../methods/valuation.ts';
import { withSettlementLagTheta } from './settlement-lag.ts';
import { beforeDeferral, type Deferral, deferralOf, dueAtExpiry, paysAtHit, waitMoves } from './payment.ts';
import type { Selection } from './fallback.ts';
import { planProbabilities, type PlannedProbabilities } from './probabilities.ts';
import { guardedProgress } from './reentry.ts';
import { type Demand, select } from './select.ts';
import { settle, type Settlement } from './settle.ts';
import { checkWork } from './work-limit.ts';

export interface PricingOptions {
  /** Work estimated at more than this many microseconds is refused, and any is stopped at 3 times as many. No limit by default. */
  readonly workLimit?: number;
  /** Told the fraction of the work that is done; it may throw to stop the work. */
  readonly progress?: Progress;
}

interface Checked {
  readonly request: PriceRequest;
  readonly agreed: Terms;
  /** Without the barriers that are spent. */
  readonly terms: Terms;
  readonly state: TradeState;
  /** If they are asked for. */
  readonly probabilities: PlannedProbabilities | undefined;
}

export interface SettledPlan extends Checked {
  readonly settlement: Settlement;
  readonly cost: number;
}

export interface SolvingPlan extends Checked, Selection {
  readonly deferral?: Deferral;
  /** Prices the part that is deferred, where rho needs it and it is not the whole. */
  readonly deferredPart?: Selection;
}

/** A request that is known to be priceable, with what it will cost in microseconds. Making one does no numerics. */
export type Plan = SettledPlan | SolvingPlan;

const SETTLEMENT_COST = 2;
/** To replay one past day, which the thread that solves a plan does again. */
const DAY_COST = 1;

/** For a price that only a Greek needs, and that is worked out last. */
function selectPart(
  choice: PriceRequest['method'],
  demand: Demand,
  timeline: Timeline,
  finer?: number,
  type: 'auto' | 'lattice' = 'auto',
): Selection {
  const progress = () => {
    demand.progress(1);
  };
  const tolerance = finer ?? ('tolerance' in choice ? choice.tolerance : undefined);
  return select({ type, tolerance }, { ...demand, timeline, greeks: [], progress });
}

function selectDeferred(choice: PriceRequest['method'], demand: Demand, deferral: Deferral) {
  const timeline = beforeDeferral(demand.timeline, deferral);
  // Under a negative rate the discount magnifies the error.
  const tightened =
    deferral.discount > 1 && (choice.type === 'auto' || choice.type === 'lattice')
      ? { ...choice, tolerance: toleranceOf(timeline, choice.tolerance) / deferral.discount }
      : choice;
  const whole = select(tightened, { ...demand, timeline });
  if (!paysAtHit(timeline) || !waitMoves(deferral, demand.greeks)) return { ...whole, deferral };
  const deferredPart = selectPart(choice, demand, dueAtExpiry(timeline));
  return { ...whole, cost: whole.cost + deferredPart.cost, deferral, deferredPart };
}

export function planPrice(request: PriceRequest, { workLimit, progress: report }: PricingOptions = {}): Plan {
  const progress = guardedProgress(report);
  const agreed = readTerms(request.contract, request.market);
  const { state: ofBarriers, knockOut, terms } = standingOf(agreed);
  const { past } = terms;
  const state = past?.ending?.state ?? (past && observedToday(terms)?.ends ? 'called' : ofBarriers);
  const replayCost = past ? DAY_COST * past.days : 0;
  const settlement = settle(terms, knockOut);
  const probabilities = request.probabilities ? planProbabilities(request, terms, !settlement, progress) : undefined;
  if (settlement)
    return { request, agreed, terms, state, probabilities, settlement, cost: SETTLEMENT_COST + replayCost };
  const checkCost = (cost: number) => {
    checkWork(cost, workLimit, '/method');
  };
  const demand = { timeline: cutTimeline(terms), greeks: request.greeks, progress, checkCost };
  const deferral = deferralOf(terms);
  const selected = deferral ? selectDeferred(request.method, demand, deferral) : select(request.method, demand);
  const selection = withSettlementLagTheta(selected, terms, demand.timeline, (timeline, tolerance) => {
    const part = deferral ? beforeDeferral(timeline, deferral) : timeline;
    return selectPart(request.method, demand, part, tolerance, timeline.model.surface ? 'lattice' : 'auto');
  });
  const cost = selection.cost + (probabilities?.cost ?? 0) + replayCost;
  checkCost(cost);
  return Object.assign(selection, { request, agreed, terms, state, probabilities, cost });
}
