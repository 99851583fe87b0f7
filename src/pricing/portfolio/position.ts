// Plans and prices one position. The pointers of its errors start at the position, with /market for its market.
import { z } from 'zod';
import type { PriceAnswer } from '../../api/answer.ts';
import type { TradeId } from '../../api/batch.ts';
import { type Pnl, type Position, positionSchema } from '../../api/portfolio.ts';
import { nearestName } from '../../input/nearest.ts';
import { parse, pointerTo } from '../../input/parse.ts';
import { Refusal } from '../../input/refusal.ts';
import type { Market } from '../../market/schema.ts';
import type { Progress } from '../../methods/method.ts';
import { failed, type FailedRow, HANDLING_COST, named, refusedRow } from '../batch.ts';
import { orRefusal, type WorkItem } from '../work-items.ts';
import { planPrice } from '../plan.ts';
import { runPlan } from '../price.ts';
import { guardedProgress } from '../reentry.ts';
import { bucketsOf, costOfBuckets } from './buckets.ts';
import { costOf, NO_COST, sumOfCosts } from '../cost.ts';
import { costOfPnl, pnlOf, PREVIOUS, profitOf } from './pnl.ts';
import type { NamedMarket, Portfolio, Risk } from './request.ts';
import { costOfScenarios, scenarioPrices } from './scenarios.ts';
import type { Figures } from './totals.ts';
import { checkWork, withinPriceLimit } from '../work-limit.ts';

export type CheckedPosition = Omit<Position, 'market'> | FailedRow;
export type PricedPosition = {
  readonly id?: TradeId;
  readonly quantity: number;
  readonly value: number;
  readonly pnl?: Pnl;
} & PriceAnswer;
export type PositionResult = PricedPosition | FailedRow;

const compiledPositionSchema = z.compile(positionSchema);

export const marketNameOf = (row: unknown): string | undefined =>
  row instanceof Object && 'market' in row && typeof row.market === 'string' ? row.market : undefined;

export function noSuchMarket(name: string, known: Iterable<string>): string {
  const nearest = nearestName(name, known);
  const guess = nearest === undefined ? '' : ` The nearest is ${JSON.stringify(nearest)}.`;
  return `There is no market ${JSON.stringify(name.slice(0, 60))}.${guess}`;
}

/** Where the fault of a position lies in the whole request. */
export function pointerInPortfolio(pointer: string, index: number, market = ''): string {
  if (pointer.startsWith('/market/')) return pointerTo(['markets', market]) + pointer.slice('/market'.length);
  if (pointer.startsWith(PREVIOUS)) return pointerTo(['previousMarkets', market]) + pointer.slice(PREVIOUS.length);
  return `/positions/${index}${pointer}`;
}

const planOn = (market: Market, { contract, method }: Omit<Position, 'market'>, risk: Risk, progress?: Progress) =>
  planPrice({ contract, market, method, greeks: [...risk.greeks] }, { workLimit: risk.priceLimit, progress });

/** Plans a book's positions one by one. A market's calibrations are `counted`, by name, with the first that needs them. */
export function positionPlanner(
  { markets, risk }: Pick<Portfolio, 'markets' | 'risk'>,
  counted = new Map<string, number>(),
): (row: unknown) => WorkItem<CheckedPosition> {
  const planOf = (row: unknown) => {
    const { market: name, ...position } = parse(compiledPositionSchema, row);
    const found = markets.get(name);
    if (!found) throw new Refusal('invalid', [{ pointer: '/market', detail: noSuchMarket(name, markets.keys()) }]);
    if (found.fault) throw found.fault;
    const plan = planOn(found.market, position, risk);
    const { own, shared } = sumOfCosts([
      costOf(plan),
      risk.buckets ? costOfBuckets(plan, risk.buckets) : NO_COST,
      risk.scenarios ? costOfScenarios(plan, risk.scenarios) : NO_COST,
      found.previous ? costOfPnl(plan, found.previous) : NO_COST,
    ]);
    checkWork(own + costOf(plan).shared, risk.priceLimit, '/method');
    const before = counted.get(name) ?? 0;
    counted.set(name, Math.max(before, shared));
    return { input: position, cost: own + Math.max(shared - before, 0) + HANDLING_COST };
  };
  return (row) => {
    const outcome = orRefusal(() => planOf(row));
    return outcome instanceof Refusal ? refusedRow(row, outcome) : outcome;
  };
}

/** A position that fails in a bucket, a scenario or its profit fails whole, so that all totals are of the same positions. */
export function solvePosition(
  position: CheckedPosition,
  { market, previous }: Pick<NamedMarket, 'market' | 'previous'>,
  risk: Risk,
  progress: Progress,
): { result: PositionResult; figures?: Figures } {
  if ('error' in position) return { result: position };
  const { id, quantity } = position;
  const stages =
    1 + Number(risk.buckets !== false) + Number(risk.scenarios !== undefined) + Number(previous !== undefined);
  const inStage = (stage: number) => (fraction: number) => {
    progress((stage + fraction) / stages);
  };
  const solve = () => {
    const plan = planOn(market, position, risk, inStage(0));
    const priced = runPlan(plan);
    const buckets = risk.buckets ? bucketsOf(plan, risk.buckets, priced, guardedProgress(inStage(1))) : undefined;
    const answer = buckets?.answer ?? priced;
    const { price, errorEstimate, greeks, greekErrors } = answer;
    const profit = previous && profitOf(plan, answer, previous, inStage(1 + Number(Boolean(risk.buckets))));
    const options = { priceLimit: risk.priceLimit, progress: inStage(stages - 1) };
    const scenarios = risk.scenarios ? scenarioPrices(plan, price, risk.scenarios, options) : [];
    const times = (factor: number, units: readonly (number | undefined)[] = []) =>
      units.map((unit = 0) => factor * unit);
    const figures: Figures = {
      values: times(quantity, [price, ...risk.greeks.map((greek) => greeks[greek])]),
      errors: times(Math.abs(quantity), [errorEstimate, ...risk.greeks.map((greek) => greekErrors?.[greek])]),
      counts: [1, Number(errorEstimate === undefined)],
      vega: times(quantity, buckets?.vega),
      rho: times(quantity, buckets?.rho),
      quotes: times(quantity, buckets?.quotes),
      scenarios: times(quantity, scenarios),
      pnl: times(quantity, profit?.parts),
    };
    const warnings = [...answer.warnings, ...(profit?.warnings ?? [])];
    const pnl = profit && { pnl: pnlOf((at) => quantity * profit.parts[at]) };
    // Adding 0 turns the -0 of a worthless short position into what JSON would make of it.
    return { result: { ...named(id), quantity, value: quantity * price + 0, ...pnl, ...answer, warnings }, figures };
  };
  const outcome = orRefusal(() => withinPriceLimit(risk.priceLimit, solve));
  return outcome instanceof Refusal ? { result: failed(id, outcome) } : outcome;
}
