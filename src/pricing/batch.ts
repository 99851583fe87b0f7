import { z } from 'zod';
import { parse } from '../input/parse.ts';
import { Refusal } from '../input/refusal.ts';
import type { PriceAnswer, Warning } from '../api/answer.ts';
import {
  batchEnvelopeSchema,
  type BatchRequestInput,
  batchRowSchema,
  type TradeId,
  tradeIdSchema,
} from '../api/batch.ts';
import type { PriceRequest } from '../api/request.ts';
import type { Progress } from '../methods/method.ts';
import { type BookOptions, checkRows, orRefusal, type WorkItem, planEach, solveEach } from './work-items.ts';
import { planPrice } from './plan.ts';
import { runPlan } from './price.ts';
import { withinPriceLimit, withinWorkLimit } from './work-limit.ts';

/** Why a row has no price. Its pointers start at the row. */
export type RowError = Pick<Refusal, 'kind' | 'errors'>;

type Named<Content> = { readonly id?: TradeId } & Content;

/** Of a row with a quantity. The price and the Greeks stay those of one unit. */
interface BatchPosition {
  readonly quantity?: number;
  readonly value?: number;
}

export type FailedRow = Named<{ readonly error: RowError }>;
export type CheckedRow = Named<{ readonly request: PriceRequest; readonly quantity?: number }> | FailedRow;
export type RowResult = Named<PriceAnswer & BatchPosition> | FailedRow;

/** Microseconds to carry a row to its thread, plan it again there, and write its answer. */
export const HANDLING_COST = 25;
/** Of one row. More would let a book of bad rows grow many times over. */
const MAX_ERRORS = 10;

const compiledRowSchema = z.compile(batchRowSchema);

export const named = (id: TradeId | undefined) => (id === undefined ? {} : { id });
export const failed = (id: TradeId | undefined, { kind, errors }: RowError): FailedRow => ({
  ...named(id),
  error: { kind, errors: errors.slice(0, MAX_ERRORS) },
});

/** A row that is already known to have no price. It keeps its id, if that is a valid one. */
export function refusedRow(row: unknown, error: RowError): WorkItem<FailedRow> {
  const id = tradeIdSchema.safeParse(row instanceof Object && 'id' in row ? row.id : undefined).data;
  return { input: failed(id, error), cost: HANDLING_COST };
}

export function planRow(row: unknown, priceLimit: number | undefined): WorkItem<CheckedRow> {
  const outcome = orRefusal(() => {
    const { id, quantity, ...request } = parse(compiledRowSchema, row);
    const input = { id, request, ...(quantity !== undefined && { quantity }) };
    return { input, cost: planPrice(request, { workLimit: priceLimit }).cost + HANDLING_COST };
  });
  return outcome instanceof Refusal ? refusedRow(row, outcome) : outcome;
}

export function solveRow(row: CheckedRow, progress: Progress, priceLimit?: number): RowResult {
  if ('error' in row) return row;
  const outcome = orRefusal(() =>
    withinPriceLimit(priceLimit, () => runPlan(planPrice(row.request, { workLimit: priceLimit, progress }))),
  );
  if (outcome instanceof Refusal) return failed(row.id, outcome);
  const { id, quantity } = row;
  return { ...named(id), ...outcome, ...(quantity !== undefined && { quantity, value: quantity * outcome.price }) };
}

/** Prices a book in order. A row that is refused gets an `error` in place of its price, and the others go on. */
export function priceBatch(
  batch: BatchRequestInput,
  options: BookOptions = {},
): { results: RowResult[]; warnings: Warning[] } {
  const { requests } = parse(batchEnvelopeSchema, batch);
  checkRows(requests.length, options, '/requests');
  const items = [...planEach(requests, options, (row) => planRow(row, options.priceLimit))];
  const results = withinWorkLimit(options.workLimit, () =>
    solveEach(items, options.progress, (row, progress) => solveRow(row, progress, options.priceLimit)),
  );
  return { results, warnings: [] };
}
