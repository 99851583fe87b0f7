// Cuts a book into runs of positions on one market, so that a thread meets each market once and calibrates it once.
import { Refusal } from '../../input/refusal.ts';
import type { Market } from '../../market/schema.ts';
import type { Progress } from '../../methods/method.ts';
import { type BookOptions, type WorkItem, planEach, solveEach, totalCost } from '../work-items.ts';
import { type CheckedPosition, type PositionResult, solvePosition } from './position.ts';
import type { DatedMarket } from './previous.ts';
import { quoteTimes } from './quotes.ts';
import type { Portfolio, Risk } from './request.ts';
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
  readonly positions: readonly WorkItem<Placed>[];
}

export interface SolvedRun<Result> extends Subtotal {
  readonly results: readonly (readonly [index: number, result: Result])[];
}

const MAX_POSITIONS = 500;
/** Of all the copies of markets that the runs of one book carry. */
const MAX_CHARACTERS = 2 ** 28;

/** There is a run for each market, also for one with no position, and a last one without a market. */
export function* planRuns<Placed>(
  { markets }: Portfolio,
  names: readonly (string | undefined)[],
  options: BookOptions & { readonly chunkCost?: number },
  plan: (index: number) => WorkItem<Placed>,
): Generator<WorkItem<Run<Placed>>> {
  const groups = new Map([...markets.keys(), undefined].map((name) => [name, [] as number[]]));
  for (const [index, name] of names.entries()) (groups.get(name) ?? groups.get(undefined))?.push(index);
  const planned = planEach([...groups.values()].flat(), options, plan);
  let characters = 0;
  for (const [name, { length }] of groups) {
    const { market, previous } = (name === undefined ? undefined : markets.get(name)) ?? {};
    const size = JSON.stringify([market, previous]).length;
    let [positions, cost] = [[] as WorkItem<Placed>[], 0];
    for (let taken = 0; taken < length; taken++) {
      const item = planned.next().value as WorkItem<Placed>;
      if (taken > 0 && (positions.length === MAX_POSITIONS || cost + item.cost > (options.chunkCost ?? Infinity))) {
        yield { input: { name, market, previous, positions }, cost };
        [positions, cost, characters] = [[], 0, characters + size];
      }
      if (characters > MAX_CHARACTERS) {
        const detail = 'The markets are too large for this much work, since every part of it carries its market.';
        throw new Refusal('too-much-work', [{ pointer: '/markets', detail }]);
      }
      positions.push(item);
      cost += item.cost;
    }
    yield { input: { name, market, previous, positions }, cost: totalCost(positions) };
  }
}

/** `answer` gives the result of a position, which it gets by calling `solve` once. */
export function solveRun<Placed extends PlacedPosition, Result>(
  risk: Risk,
  { name, market, previous, positions }: Run<Placed>,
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
  const quotes = market && risk.buckets ? quoteTimes(market, risk.buckets) : undefined;
  return { name, currency: market?.currency, quotes, count: results.length, sums, results };
}
