// Greeks for the methods that have no error bound, and only value the bumps that they are given.
import type { MethodType } from '../../api/method.ts';
import type { Timeline } from '../../contract/timeline.ts';
import type { MarketBump } from '../../market/bump.ts';
import type { Blocks, Method, Solution, Task, ValueChange } from '../method.ts';
import { type BumpSizing, unboundedSizes } from './bump-sizes.ts';
import { bumpsOf, changeAmong, differencesFor, greeksFrom, isSlope, type Slopes } from './differences.ts';

export interface BumpedTask<Type extends MethodType = MethodType, Shape = Timeline> extends Omit<
  Task<Type, Shape>,
  'greeks'
> {
  /** Whether delta, gamma and theta are wanted. If not, a method may leave them 0. */
  readonly slopes: boolean;
  /** Small moves of the market to value as well, without changing the discretisation. */
  readonly bumps: readonly MarketBump[];
}

export interface BumpedSolution extends Slopes, Omit<Solution, 'greeks' | 'errorEstimate' | 'greekErrors'> {
  /** One for each of the task's bumps. */
  readonly changes: readonly ValueChange[];
}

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
    const differences = differencesFor(greeks, timeline.spot, unboundedSizes(timeline, method.bumping(timeline)));
    const bumps = bumpsOf(differences);
    const slopes = greeks.includes('vanna') || greeks.some(isSlope);
    const prepared = method.prepare({ timeline, options, slopes, bumps, progress });
    if (typeof prepared === 'string') return prepared;
    const { cost, solve, blocks } = prepared;
    const solutionOf = (bumped: BumpedSolution): Solution => ({
      ...bumped,
      greeks: greeksFrom(differences, bumped, changeAmong(bumps, bumped.changes)),
    });
    return {
      cost,
      solve: () => solutionOf(solve()),
      blocks: blocks && { ...blocks, combine: (parts) => solutionOf(blocks.combine(parts)) },
    };
  },
});
