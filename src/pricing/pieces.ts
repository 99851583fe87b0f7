import { Refusal } from '../input/refusal.ts';
import type { Progress } from '../methods/method.ts';
import { checkWork, type PricingOptions } from './plan.ts';

export interface BookOptions extends PricingOptions {
  /** The most microseconds that any one price may be estimated at; `workLimit` is for all of them together. */
  readonly priceLimit?: number;
  /** The most rows or scenarios. No limit by default. */
  readonly rowLimit?: number;
}

/**
 * A share of a request that can be solved apart from the rest, on any thread or machine. The input survives JSON,
 * and depends on the request alone, so the answer does not depend on who solves what.
 */
export interface Piece<Input> {
  readonly input: Input;
  /** In microseconds, roughly. */
  readonly cost: number;
}

export const totalCost = (pieces: readonly { readonly cost: number }[]): number =>
  pieces.reduce((sum, { cost }) => sum + cost, 0);

export function checkRows(rows: number, { rowLimit = Infinity }: BookOptions, pointer: string): void {
  if (rows <= rowLimit) return;
  const detail = `This asks for more than the limit of ${rowLimit} prices.`;
  throw new Refusal('too-much-work', [{ pointer, detail }]);
}

/** Plans each item in turn, and stops as soon as the work is over the limit, since planning takes time too. */
export function* planEach<Item, Input>(
  items: readonly Item[],
  { workLimit = Infinity, progress }: PricingOptions,
  plan: (item: Item, index: number) => Piece<Input>,
): Generator<Piece<Input>> {
  let cost = 0;
  for (const [index, item] of items.entries()) {
    progress?.(0);
    const piece = plan(item, index);
    cost += piece.cost;
    if (cost > workLimit) checkWork((cost * items.length) / (index + 1), workLimit);
    yield piece;
  }
}

/** Solves pieces in order, and reports their progress as one, weighted by cost. */
export function solveEach<Input, Output>(
  pieces: readonly Piece<Input>[],
  progress: Progress | undefined,
  solve: (input: Input, progress: Progress) => Output,
): Output[] {
  const total = totalCost(pieces) || 1;
  let done = 0;
  return pieces.map(({ input, cost }) => {
    const output = solve(input, (share) => progress?.((done + share * cost) / total));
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

/** Runs `work`, and opens each detail of a Refusal with the case that caused it. */
export function inCase<Value>(describe: () => string, work: () => Value): Value {
  const outcome = orRefusal(work);
  if (!(outcome instanceof Refusal)) return outcome;
  const errors = outcome.errors.map(({ pointer, detail }) => ({ pointer, detail: `${describe()}: ${detail}` }));
  throw new Refusal(outcome.kind, errors);
}

/** Runs `work` on a part of a request, and starts the pointers of a Refusal at the whole. */
export function under<Value>(prefix: string, work: () => Value): Value {
  const outcome = orRefusal(work);
  if (!(outcome instanceof Refusal)) return outcome;
  const errors = outcome.errors.map(({ pointer, detail }) => ({ pointer: prefix + pointer, detail }));
  throw new Refusal(outcome.kind, errors);
}
