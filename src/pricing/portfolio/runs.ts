// Cuts a book into runs of positions on one market, so that a thread meets each market once and calibrates it once.
import { PNL_PARTS } from '../../api/portfolio.ts';
import type { Market } from '../../market/schema.ts';
import type { Progress } from '../../methods/method.ts';
import { type BookOptions, type WorkItem, planEach, solveEach } from '../work-items.ts';
import { type CheckedPosition, type PositionResult, solvePosition } from './position.ts';
import type { DatedMarket } from './previous.ts';
import { quoteTimes } from './quotes.ts';
import { type Portfolio, type Risk, scenarioCount } from './request.ts';
import { addFigures, noSums, type Subtotal } from './totals.ts';

export interface PlacedPosition {
  /** In the book. */
  readonly index: number;
  readonly row: CheckedPosition;
}

/** Without a market, its positions name none that is known, and have already failed. */
export interface Run<Placed> {
  readonly name?: string;
  readonly market?: Market;
  readonly previous?: DatedMarket;
  /** Whether an earlier run is on the same market, and so has the labels of its buckets. */
  readonly isContinued?: boolean;
  readonly positions: readonly WorkItem<Placed>[];
}

export interface SolvedRun<Result> extends Subtotal {
  readonly results: readonly (readonly [index: number, result: Result])[];
}

/** The places in the book of positions on one market, or on none that is known. */
export interface MarketGroup extends Pick<Run<never>, 'name' | 'isContinued'> {
  readonly indices: readonly number[];
}

const MAX_POSITIONS = 500;
/** A run's output has sums of its own, so it may cost this many microseconds for each, even if that is over a chunk. */
const COST_PER_SUM = 50;

/** There is a group for each market, also for one with no position, and a last one without a market. */
export function groupByMarket({ markets }: Portfolio, names: readonly (string | undefined)[]): MarketGroup[] {
  const groups = new Map([...markets.keys(), undefined].map((name) => [name, [] as number[]]));
  for (const [index, name] of names.entries()) (groups.get(name) ?? groups.get(undefined))?.push(index);
  return Array.from(groups, ([name, indices]) => ({ name, indices }));
}

/** How many sums a run on this market has. */
export function sumCount(risk: Risk, market: Market | undefined): number {
  const times = market && risk.buckets ? quoteTimes(market, risk.buckets) : undefined;
  const quotes = times ? times.vega.length + times.rho.length + (times.pointers?.length ?? 0) : 0;
  return 2 * (1 + risk.greeks.length) + quotes + scenarioCount(risk) + (risk.pnl ? PNL_PARTS.length : 0);
}

/** Each group gives at least one run. */
export function* planRuns<Placed>(
  { markets, risk }: Pick<Portfolio, 'markets' | 'risk'>,
  groups: readonly MarketGroup[],
  options: BookOptions & { readonly chunkCost?: number },
  plan: (index: number) => WorkItem<Placed>,
): Generator<WorkItem<Run<Placed>>> {
  const all = groups.flatMap(({ indices }) => indices);
  const planned = planEach(all, options, plan);
  for (const group of groups) {
    const { name, indices } = group;
    const { market, previous } = (name === undefined ? undefined : markets.get(name)) ?? {};
    const maxCost = Math.max(options.chunkCost ?? Infinity, COST_PER_SUM * sumCount(risk, market));
    let [positions, cost, isContinued] = [[] as WorkItem<Placed>[], 0, group.isContinued];
    for (let taken = 0; taken < indices.length; taken++) {
      const item = planned.next().value as WorkItem<Placed>;
      if (taken > 0 && (positions.length === MAX_POSITIONS || cost + item.cost > maxCost)) {
        yield { input: { name, market, previous, isContinued, positions }, cost };
        [positions, cost, isContinued] = [[], 0, true];
      }
      positions.push(item);
      cost += item.cost;
    }
    yield { input: { name, market, previous, isContinued, positions }, cost };
  }
}

/** `answer` gives the result of a position, which it gets by calling `solve` once. */
export function solveRun<Placed extends PlacedPosition, Result>(
  risk: Risk,
  { name, market, previous, isContinued, positions }: Run<Placed>,
  progress: Progress | undefined,
  answer: (placed: Placed, solve: () => PositionResult, progress: Progress) => Result,
): SolvedRun<Result> {
  const sums = noSums();
  const results = solveEach(positions, progress, (placed, report) => {
    const solve = () => {
      if (!market) return placed.row as PositionResult;
      const { result, figures } = solvePosition(placed.row, { market, previous }, risk, report);
      if (figures) addFigures(sums, figures);
      return result;
    };
    return [placed.index, answer(placed, solve, report)] as const;
  });
  const quotes = market && risk.buckets && !isContinued ? quoteTimes(market, risk.buckets) : undefined;
  return { name, currency: market?.currency, quotes, count: results.length, sums, results };
}
