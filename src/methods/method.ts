import type { Greeks, PriceAnswer, Warning } from '../api/answer.ts';
import type { MethodType, OptionsOf } from '../api/method.ts';
import type { Greek } from '../api/request.ts';
import type { Timeline } from '../contract/timeline.ts';

/** Told the fraction of the work that is done. Long loops call it at least every few milliseconds; it throws to cancel. */
export type Progress = (fraction: number) => void;

/** A method that knows only a simple shape of contract works on that in place of the whole timeline. */
export interface Task<Type extends MethodType = MethodType, Shape = Timeline> {
  readonly timeline: Shape;
  readonly options: OptionsOf<Type>;
  /** The price must not depend on them. */
  readonly greeks: readonly Greek[];
  readonly progress: Progress;
  /** What `auto` asks of a method whose options have no tolerance. */
  readonly tolerance?: number;
}

/** Derivatives are in spot itself, and theta is per year of passing time. */
export interface Valuation {
  readonly price: number;
  readonly delta: number;
  readonly gamma: number;
  readonly theta: number;
}

/** Bumped less unbumped, both on one discretisation. */
export interface ValueChange {
  readonly price: number;
  readonly delta: number;
}

export interface Solution {
  readonly price: number;
  /** Those of the task, in its order. */
  readonly greeks: Greeks;
  readonly errorEstimate?: number;
  /** A bound for each of the Greeks, from every method that gives an `errorEstimate`. */
  readonly greekErrors?: Greeks;
  readonly standardError?: number;
  readonly confidenceInterval?: PriceAnswer['confidenceInterval'];
  /** Added to the answer's `method`, over the options. */
  readonly details?: Readonly<Record<string, number | string>>;
  readonly warnings?: readonly Warning[];
  /**
   * Whether the price or a Greek failed to settle, so that another method may do better. It may then lack its Greeks.
   */
  readonly unsettled?: 'price' | 'greeks';
}

/** Work cut into blocks that depend on the task alone, so that any number of threads gives the same bits. */
export interface Blocks<Result = Solution> {
  readonly count: number;
  solve(index: number): number[];
  combine(blocks: readonly (readonly number[])[]): Result;
}

/** A task that a method has taken on. */
export interface Prepared {
  /** Roughly the microseconds of one core that `solve` will take, with bumps and hidden work. */
  readonly cost: number;
  /** The same for the price alone, from a method that takes long to prepare. */
  readonly priceCost?: number;
  /** The part of `cost` that calibrates the market, which a thread does only once for all its contracts. */
  readonly sharedCost?: number;
  readonly solve: () => Solution;
  /** Values many spots with shared work. Each lies strictly inside the present state's first barriers. */
  readonly solveSpots?: (spots: readonly number[]) => Solution[];
  readonly blocks?: Blocks;
  /** What it leaves to a lattice: some Greeks, which its solutions then lack, or whatever may turn out `unsettled`. */
  readonly fallback?: { readonly greeks: readonly Greek[] } | 'likely' | 'unlikely';
}

export interface Method<Type extends MethodType = MethodType> {
  readonly type: Type;
  /** What it can price, as a sentence for GET /v1/methods. */
  readonly covers: string;
  /** Takes on a task, or says in a sentence why it cannot. Either takes microseconds for each date. */
  prepare(task: Task<Type>): Prepared | string;
}
