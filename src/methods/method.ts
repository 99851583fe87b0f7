import type { PriceAnswer, Warning } from '../contract/schemas/answer.ts';
import type { MethodType, OptionsOf } from '../contract/schemas/method.ts';
import type { Shift, Timeline } from '../contract/timeline.ts';

/** Told the share of the work that is done. Long loops call it at least every few milliseconds; it throws to cancel. */
export type Progress = (share: number) => void;

export interface Task<Type extends MethodType = MethodType> {
  readonly timeline: Timeline;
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
export interface Blocks<Type extends MethodType = MethodType> {
  count(task: Task<Type>): number;
  solve(task: Task<Type>, index: number): number[];
  combine(task: Task<Type>, blocks: readonly (readonly number[])[]): Solution;
}

export interface Method<Type extends MethodType = MethodType> {
  readonly type: Type;
  /** What it can price, as a sentence for GET /v1/methods. */
  readonly covers: string;
  /** The size of a Greek's bump, as a share of the distance over which the price bends. */
  readonly relativeBump: number;
  /** A wider share for volga alone, if a second difference over `relativeBump` would be lost in the method's noise. */
  volgaBump?(timeline: Timeline): number | undefined;
  /** Why it cannot price this, as a sentence; undefined if it can. Takes microseconds. */
  obstacle(timeline: Timeline, options: OptionsOf<Type>): string | undefined;
  /** Roughly the microseconds of one core that `solve` will take, with bumps and hidden work. Takes microseconds. */
  cost(task: Task<Type>): number;
  solve(task: Task<Type>): Solution;
  /** Values many spots with shared work. Each lies strictly inside the first interval's lines. */
  solveSpots?(task: Task<Type>, spots: readonly number[]): Solution[];
  readonly blocks?: Blocks<Type>;
}
