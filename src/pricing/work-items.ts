import { type FieldError, Refusal } from '../input/refusal.ts';
import type { Progress } from '../methods/method.ts';
import type { PricingOptions } from './plan.ts';
import { checkWork } from './work-limit.ts';

export interface BookOptions extends PricingOptions {
  /** The most microseconds that any one price may be estimated at; `workLimit` is for all of them together. */
  readonly priceLimit?: number;
  /** The most rows or scenarios. No limit by default. */
  readonly rowLimit?: number;
}

/**
 * A part of a request that can be solved apart from the rest, on any thread or machine. The input survives JSON,
 * and depends on the request alone, so the answer does not depend on who solves what.
 */
export interface WorkItem<Input> {
  readonly input: Input;
  /** In microseconds, roughly. */
  readonly cost: number;
}

export const totalCost = (items: readonly { readonly cost: number }[]): number =>
  items.reduce((sum, { cost }) => sum + cost, 0);

export function checkRows(rows: number, { rowLimit = Infinity }: BookOptions, pointer: string): void {
  if (rows <= rowLimit) return;
  const detail = `This asks for more than the limit of ${rowLimit} prices.`;
  throw new Refusal('too-much-work', [{ pointer, detail }]);
}

/** Plans each item in turn, and stops as soon as the work is over the limit, since planning takes time too. */
export function* planEach<Item, Input>(
  items: readonly Item[],
  { workLimit = Infinity, progress }: PricingOptions,
  plan: (item: Item, index: number) => WorkItem<Input>,
): Generator<WorkItem<Input>> {
  let cost = 0;
  for (const [index, item] of items.entries()) {
    progress?.(0);
    const planned = plan(item, index);
    cost += planned.cost;
    if (cost > workLimit) checkWork((cost * items.length) / (index + 1), workLimit);
    yield planned;
  }
}

/** Solves items in order, and reports their progress as one, weighted by cost. */
export function solveEach<Input, Output>(
  items: readonly WorkItem<Input>[],
  progress: Progress | undefined,
  solve: (input: Input, progress: Progress) => Output,
): Output[] {
  const total = totalCost(items) || 1;
  let done = 0;
  return items.map(({ input, cost }) => {
    const output = solve(input, (fraction) => progress?.((done + fraction * cost) / total));
    done += cost;
    progress?.(done / total);
    return output;
  });
}

/** The value of `work`, or the Refusal that it throws. */
export function orRefusal<Value>(work: () => Value): Value | Refusal {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

function rewording<Value>(work: () => Value, change: (error: FieldError) => FieldError): Value {
  const outcome = orRefusal(work);
  if (outcome instanceof Refusal) throw new Refusal(outcome.kind, outcome.errors.map(change));
  return outcome;
}

/** Runs `work`, and opens each detail of a Refusal with the case that caused it. */
export const inCase = <Value>(describe: () => string, work: () => Value): Value =>
  rewording(work, ({ pointer, detail }) => ({ pointer, detail: `${describe()}: ${detail}` }));

/** Runs `work` on a part of a request, and starts the pointers of a Refusal at the whole. */
export const under = <Value>(prefix: string, work: () => Value): Value =>
  rewording(work, ({ pointer, detail }) => ({ pointer: prefix + pointer, detail }));
