// Greeks for the methods that have no error bound, and only value the bumps that they are given.
import type { MethodType } from '../../api/method.ts';
import type { Timeline } from '../../contract/timeline.ts';
import type { MarketBump } from '../../market/interval.ts';
import type { Blocks, Method, Solution, Task } from '../method.ts';
import { type BumpSizing, bumpsFor, greeksFrom, needsSlopes, type Sensitivities } from './bumps.ts';

export interface BumpedTask<Type extends MethodType = MethodType, Shape = Timeline> extends Omit<
  Task<Type, Shape>,
  'greeks'
> {
  /** Whether delta, gamma and theta are wanted. If not, a method may leave them 0. */
  readonly slopes: boolean;
  /** Small moves of the market to value as well, without changing the discretisation. */
  readonly bumps: readonly MarketBump[];
}

export type BumpedSolution = Sensitivities & Omit<Solution, 'greeks' | 'errorEstimate' | 'greekErrors'>;

export interface BumpedMethod<Type extends MethodType = MethodType> extends Omit<Method<Type>, 'prepare'> {
  bumping(timeline: Timeline): BumpSizing;
  prepare(
    task: BumpedTask<Type>,
  ): { cost: number; solve: () => BumpedSolution; blocks?: Blocks<BumpedSolution> } | string;
}

export const withGreeks = (method: BumpedMethod): Method => ({
  type: method.type,
  covers: method.covers,
  prepare({ timeline, options, greeks, progress }) {
    const bumps = bumpsFor(greeks, timeline, method.bumping(timeline));
    const prepared = method.prepare({ timeline, options, slopes: needsSlopes(greeks), bumps, progress });
    if (typeof prepared === 'string') return prepared;
    const { cost, solve, blocks } = prepared;
    const solutionOf = (bumped: BumpedSolution): Solution => ({ ...bumped, greeks: greeksFrom(bumped, bumps, greeks) });
    return {
      cost,
      solve: () => solutionOf(solve()),
      blocks: blocks && { ...blocks, combine: (parts) => solutionOf(blocks.combine(parts)) },
    };
  },
});
