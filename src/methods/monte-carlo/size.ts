import type { OptionsOf } from '../../api/method.ts';
import { barriersOf, paysAnything } from '../../contract/states.ts';
import { rebatesOf } from '../../contract/timeline.ts';
import { paysDividend } from '../../market/interval.ts';
import type { BumpedTask } from '../greeks/bumped-method.ts';
import { pathModelOf } from './models/index.ts';
import { isLognormal, type PathModel } from './models/path-model.ts';

/** A batch is the unit of parallel work and of the rare-event test. Changing this changes every seed's paths. */
const MAX_BATCHES = 256;
/** Caps the work of a request that names no steps. Where more are needed, `time-step-bias` says so. */
const MAX_DEFAULT_STEPS = 2000;

/** A block is worth sending to another thread from about this many microseconds. */
const BLOCK_COST = 25_000;
/** Each block repeats the set-up, so it does at least this many times as much other work. */
const BLOCK_SETUPS = 8;

// Microseconds for one path, fitted on an AMD EPYC core. They decide scheduling and work limits, never a price.
const COST = {
  path: 0.09,
  draw: 0.004,
  period: 0.006,
  step: 0.002,
  barrier: 0.008,
  loneBarrier: 0.003,
  hit: 0.025,
  entry: 0.1,
  dividend: 0.03,
  payments: 0.02,
  rate: 0.03,
};
/** Microseconds for a run. */
const SETUP_COST = 300;

export const pairCount = ({ paths }: OptionsOf<'monte-carlo'>): number => Math.ceil(paths / 2);

export const batchCount = (options: OptionsOf<'monte-carlo'>): number => Math.min(MAX_BATCHES, pairCount(options));

export const stepsOf = ({ options }: BumpedTask<'monte-carlo'>, pathModel: PathModel): number =>
  options.steps ?? Math.min(MAX_DEFAULT_STEPS, pathModel.stepsFor(options.paths));

/** How many pairs of paths lie in the batches before this one. */
export const pairsBefore = (options: OptionsOf<'monte-carlo'>, batch: number): number =>
  Math.floor((batch * pairCount(options)) / batchCount(options));

/** Microseconds in all, and the number of blocks to cut them into. */
export function sizeOf(task: BumpedTask<'monte-carlo'>): { cost: number; blocks: number } {
  const { timeline, options, slopes, bumps } = task;
  const { intervals, maturity, states } = timeline;
  const pathModel = pathModelOf(timeline);
  const stepsAYear = stepsOf(task, pathModel) / maturity;
  const hitCost = rebatesOf(timeline).some((rebate) => paysAnything(rebate) && rebate.paid === 'at-hit') ? COST.hit : 0;
  let [steps, saved] = [0, 0];
  let pathCost = COST.path;
  for (const [index, interval] of intervals.entries()) {
    const count = Math.max(1, stepsAYear * (interval.to - interval.from));
    const barriers = states.map(({ rules }) => barriersOf(rules[index]).length).filter((each) => each > 0);
    if (barriers.length === 1 && hitCost === 0) saved += count * barriers[0] * (COST.barrier - COST.loneBarrier);
    const watching =
      barriers.reduce((sum, each) => sum + (each * COST.barrier + hitCost), 0) + (barriers.length > 1 ? COST.entry : 0);
    steps += count;
    const stepCost = COST.step + (pathModel.stepCost ?? 0) + watching;
    pathCost += COST.period + count * stepCost + (paysDividend(interval) ? COST.dividend : 0);
    pathCost += COST.payments * states.filter(({ rules }) => rules[index].payments).length;
  }
  const backInTime = slopes && !isLognormal(pathModel) ? 2 : 0;
  const stencils = slopes ? 1 + bumps.filter(({ volatility }) => volatility !== 0).length : 0;
  const valuations = 1 + bumps.length + backInTime + 2 * stencils;
  const ratePaths = pathModel.shortRate ? 1 + backInTime + bumps.filter(({ rate }) => rate !== 0).length : 0;
  const drawing = steps * (COST.draw * (pathModel.shortRate ? 3 : 1) + COST.rate * ratePaths);
  const setup = valuations * (pathModel.setupCost?.(steps) ?? 0);
  const work = SETUP_COST + options.paths * (drawing + valuations * pathCost);
  // A stored job names its blocks by number, so what a release saves must not change how many there are.
  const blocks = Math.min(batchCount(options), Math.ceil(work / Math.max(BLOCK_COST, BLOCK_SETUPS * setup)));
  return { cost: work - options.paths * valuations * saved + blocks * setup, blocks };
}
