import type { PriceAnswer, Warning } from '../contract/schemas/answer.ts';
import type { MethodType, OptionsOf } from '../contract/schemas/method.ts';
import type { Timeline } from '../contract/timeline.ts';
import type { Shift } from '../market/interval.ts';

/** Told the share of the work that is done. Long loops call it at least every few milliseconds; it throws to cancel. */
export type Progress = (share: number) => void;

/** A method that knows only a simple shape of contract works on that in place of the whole timeline. */
export interface Task<Type extends MethodType = MethodType, Shape = Timeline> {
  readonly timeline: Shape;
  readonly options: OptionsOf<Type>;
  /** Whether delta, gamma and theta are wanted. If not, a method may leave them 0. */
  readonly slopes: boolean;
  /** Small moves of the market to value as well, without changing the discretisation. */
  readonly bumps: readonly Shift[];
  readonly progress: Progress;
}

/** Derivatives are in spot itself, and theta is per year of passing time. */
export interface Valuation {
  readonly price: number;
  readonly delta: number;
  readonly gamma: number;
  readonly theta: number;
}

/** Bumped less unbumped, both on one discretisation. */
export interface Change {
  readonly price: number;
  readonly delta: number;
}

export interface Solution extends Valuation {
  /** One for each of the task's bumps. */
  readonly changes: readonly Change[];
  readonly errorEstimate?: number;
  readonly standardError?: number;
  readonly confidenceInterval?: PriceAnswer['confidenceInterval'];
  /** Added to the answer's `method`, over the options. */
  readonly details?: Readonly<Record<string, number | string>>;
  readonly warnings?: readonly Warning[];
}

/** Work cut into blocks that depend on the task alone, so that any number of threads gives the same bits. */
export interface Blocks {
  readonly count: number;
  solve(index: number): number[];
  combine(blocks: readonly (readonly number[])[]): Solution;
}

/** A task that a method has taken on. */
export interface Prepared {
  /** Roughly the microseconds of one core that `solve` will take, with bumps and hidden work. */
  readonly cost: number;
  readonly solve: () => Solution;
  /** Values many spots with shared work. Each lies strictly inside the present state's first lines. */
  readonly solveSpots?: (spots: readonly number[]) => Solution[];
  readonly blocks?: Blocks;
}

/** The sizes of the Greeks' bumps. */
export interface Bumping {
  /** As a share of the distance over which the price bends. */
  readonly share: number;
  /** The first volatility Greek that an exercise boundary between nodes drowns in noise, unless its bump is wider. */
  readonly noisyFrom?: 'vega' | 'volga';
}

export interface Method<Type extends MethodType = MethodType> {
  readonly type: Type;
  /** What it can price, as a sentence for GET /v1/methods. */
  readonly covers: string;
  bumping(timeline: Timeline): Bumping;
  /** Takes on a task, or says in a sentence why it cannot. Either takes microseconds for each date. */
  prepare(task: Task<Type>): Prepared | string;
}
