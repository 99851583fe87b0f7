import type { OptionsOf } from '../../api/method.ts';
import { barriersOf } from '../../contract/states.ts';
import { rebatesOf, type Timeline } from '../../contract/timeline.ts';
import { paysDividend, totalVariance } from '../../market/interval.ts';
import { rateModelOf } from '../../market/models/model.ts';
import type { BumpedTask } from '../greeks/bumped-method.ts';
import { pathModelOf } from './models/index.ts';

const MOST_BATCHES = 256;
const MOST_DEFAULT_STEPS = 2000;

/** A block is worth sending to another thread from about this many microseconds. */
const BLOCK_COST = 25_000;
/** Each block sets its paths up anew, so it is at least this many times that work. */
const BLOCK_SETUPS = 8;

// Microseconds for one path, fitted on an AMD EPYC core.
const COST = {
  path: 0.09,
  draw: 0.004,
  leg: 0.006,
  step: 0.002,
  line: 0.008,
  hit: 0.025,
  entry: 0.1,
  dividend: 0.03,
  rate: 0.03,
};
const SETUP_COST = 300;

export const pairCount = ({ paths }: OptionsOf<'monte-carlo'>): number => Math.ceil(paths / 2);

export const batchCount = (options: OptionsOf<'monte-carlo'>): number => Math.min(MOST_BATCHES, pairCount(options));

/**
 * The steps that keep the short rate's bias near half a standard error at worst; 1 where a step of any length is exact.
 * The constants are an envelope of measured biases, in deviations of one path.
 */
function stepsForRate(timeline: Timeline, paths: number): number {
  const { maturity, intervals, states } = timeline;
  const rateModel = rateModelOf(timeline);
  if (!rateModel) return 1;
  const { meanReversion, longRunRate, volatility, correlation } = rateModel;
  const watched = states.some(({ rules }) => rules.some(({ lower, upper }) => lower ?? upper));
  if (volatility === 0 && !watched) return 1;
  const { rate } = intervals[0];
  const pull = meanReversion * maturity;
  const level = Math.max(rate, longRunRate * Math.min(1, pull));
  const deviation = Math.sqrt(totalVariance(timeline));
  const noise = (volatility * Math.sqrt((level * maturity ** 3) / 3)) / (1 + pull / 2) / deviation;
  const bend = watched ? (pull * Math.abs(longRunRate - rate) * maturity) / deviation : 0;
  const secondOrder = 0.3 + 0.06 * pull ** 2 + noise + 0.1 * bend;
  // Where the rate spends time at zero, a bias of lower order is left in its correlation with the spot.
  const reach = volatility ** 2 * maturity;
  const atZero = reach > 0 ? Math.max(0, reach - 2 * pull * longRunRate) / (reach + 4 * rate) : 0;
  const firstOrder = 0.2 * Math.abs(correlation) * atZero;
  const allowed = 0.5 / Math.sqrt(paths);
  return Math.ceil(Math.max(Math.sqrt(secondOrder / allowed), firstOrder / allowed));
}

export const advisedSteps = (timeline: Timeline, paths: number): number =>
  pathModelOf(timeline)?.stepsFor(paths) ?? stepsForRate(timeline, paths);

export const stepsOf = ({ timeline, options }: BumpedTask<'monte-carlo'>): number =>
  options.steps ?? Math.min(MOST_DEFAULT_STEPS, advisedSteps(timeline, options.paths));

/** How many pairs of paths lie in the batches before this one. */
export const pairsBefore = (options: OptionsOf<'monte-carlo'>, batch: number): number =>
  Math.floor((batch * pairCount(options)) / batchCount(options));

/** Microseconds in all, and the number of blocks to cut them into. */
export function sizeOf(task: BumpedTask<'monte-carlo'>): { cost: number; blocks: number } {
  const { timeline, options, slopes, bumps } = task;
  const { intervals, maturity, states } = timeline;
  const rateModel = rateModelOf(timeline);
  const pathModel = pathModelOf(timeline);
  const stepsAYear = stepsOf(task) / maturity;
  const hitCost = rebatesOf(timeline).some(({ amount, paid }) => amount > 0 && paid === 'at-hit') ? COST.hit : 0;
  let steps = 0;
  let walk = COST.path;
  for (const [index, interval] of intervals.entries()) {
    const count = Math.max(1, stepsAYear * (interval.to - interval.from));
    const lines = states.map(({ rules }) => barriersOf(rules[index]).length).filter((each) => each > 0);
    const watching =
      lines.reduce((sum, each) => sum + (each * COST.line + hitCost), 0) + (lines.length > 1 ? COST.entry : 0);
    steps += count;
    walk +=
      COST.leg +
      count * (COST.step + (pathModel?.stepCost ?? 0) + watching) +
      (paysDividend(interval) ? COST.dividend : 0);
  }
  const backInTime = slopes && (rateModel ?? pathModel) ? 2 : 0;
  const stencils = slopes ? 1 + bumps.filter(({ volatility }) => volatility !== 0).length : 0;
  const walks = 1 + bumps.length + backInTime + 2 * stencils;
  const ratePaths = rateModel ? 1 + backInTime + bumps.filter(({ rate }) => rate !== 0).length : 0;
  const drawing = steps * (COST.draw * (rateModel ? 3 : 1) + COST.rate * ratePaths);
  const setup = walks * (pathModel?.setupCost(steps) ?? 0);
  const work = SETUP_COST + options.paths * (drawing + walks * walk);
  const blocks = Math.min(batchCount(options), Math.ceil(work / Math.max(BLOCK_COST, BLOCK_SETUPS * setup)));
  return { cost: work + blocks * setup, blocks };
}
