import type { Warning } from '../../api/answer.ts';
import type { OptionsOf } from '../../api/method.ts';
import { minPriceOf } from '../../contract/timeline.ts';
import type { BumpedSolution, BumpedTask } from '../greeks/bumped-method.ts';
import { thetaFromEquation } from '../valuation.ts';
import { rareEventMargin } from './rare-events.ts';
import { regression } from './regression.ts';
import { OUTPUTS } from './scenario.ts';
import { PRODUCTS, type Simulation } from './simulation.ts';
import { batchCount, pairCount, pairsBefore } from './size.ts';

const LEVEL = 0.99;
const NORMAL_QUANTILE = 2.5758293035489;

const dot = (weights: readonly number[], values: readonly number[], from = 0): number =>
  weights.reduce((sum, weight, index) => sum + weight * values[from + index], 0);

/** Student's quantile by Fisher's expansion, within 1e-4 from the 47 degrees of freedom of the smallest run. */
function quantile(freedom: number): number {
  const z = NORMAL_QUANTILE;
  return z + (z ** 3 + z) / (4 * freedom) + (5 * z ** 5 + 16 * z ** 3 + 3 * z) / (96 * freedom ** 2);
}

/** For each batch, the sum of its squared distances from the price. */
function squaredErrors(options: OptionsOf<'monte-carlo'>, batches: number[][], weights: number[], price: number) {
  const products = weights.flatMap((first) => weights.map((second) => first * second));
  return batches.map((sums, batch) => {
    const count = pairsBefore(options, batch + 1) - pairsBefore(options, batch);
    return Math.max(0, dot(products, sums) - 2 * price * dot(weights, sums, PRODUCTS) + count * price ** 2);
  });
}

function warningsOf({ steps, pathModel }: Simulation, paths: number, margin: number): Warning[] {
  const warnings: Warning[] = [];
  if (margin > 0) {
    const message =
      'Events too rare for this many paths may matter more than standardError shows. ' +
      `The confidence interval is ${margin.toPrecision(2)} wider on each side to allow for them.`;
    warnings.push({ code: 'rare-event', message });
  }
  const advised = pathModel.stepsFor(paths);
  if (Math.SQRT2 * steps < advised) {
    const message = `With ${steps} steps their bias may exceed standardError. About ${advised} are needed.`;
    warnings.push({ code: 'time-step-bias', message });
  }
  return warnings;
}

function greeksOf(task: BumpedTask, { runs, stencil, yearsBack }: Simulation, values: readonly number[]) {
  let at = 0;
  const [base, ...bumped] = runs.map(({ offsets }) => {
    const atSpots = values.slice(at, (at += offsets.length));
    const slope = (weights: readonly number[]) => (atSpots.length > 1 ? dot(weights, atSpots) : undefined);
    return { price: atSpots[0], delta: slope(stencil.delta), gamma: slope(stencil.gamma) };
  });
  const { price, delta = 0, gamma = 0 } = base;
  const changes = bumped.map((run) => ({ price: run.price - price, delta: (run.delta ?? delta) - delta }));
  const backInTime = changes.splice(task.bumps.length);
  const theta =
    yearsBack > 0
      ? (backInTime[1].price - 4 * backInTime[0].price) / (2 * yearsBack)
      : thetaFromEquation(task.timeline, { price, delta, gamma });
  return { delta, gamma, theta, changes };
}

/** Turns the sums of all batches, in order, into the answer. */
export function estimate(task: BumpedTask<'monte-carlo'>, simulation: Simulation, sums: number[]): BumpedSolution {
  const { timeline, options } = task;
  const pairs = pairCount(options);
  const width = sums.length / batchCount(options);
  const batches = Array.from({ length: batchCount(options) }, (_, i) => sums.slice(i * width, (i + 1) * width));
  const totals = batches[0].map((_, column) => batches.reduce((sum, batch) => sum + batch[column], 0));
  const { runs, pathModel } = simulation;
  const usePlain = runs[0].scenario.plain.suits(timeline, pathModel, options.paths);
  const { forPrice, forGreeks } = regression(totals, pairs, usePlain);
  const values: number[] = [];
  for (let at = PRODUCTS; at < width; at += OUTPUTS) values.push(dot(forGreeks, totals, at) / pairs);
  const mean = dot(forPrice, totals, PRODUCTS) / pairs;
  const squares = squaredErrors(options, batches, forPrice, mean);
  const freedom = pairs - OUTPUTS;
  const standardError = Math.sqrt(squares.reduce((sum, square) => sum + square) / (freedom * pairs));
  const margin = rareEventMargin(timeline, options.paths, squares, standardError);
  const min = minPriceOf(timeline);
  const price = Math.max(min, mean);
  const rounding = 1e-10 * Math.abs(price);
  const halfWidth = quantile(freedom) * standardError + margin + rounding;
  return {
    price,
    standardError,
    confidenceInterval: { level: LEVEL, lower: Math.max(min, mean - halfWidth), upper: price + halfWidth },
    ...greeksOf(task, simulation, values),
    details: { paths: 2 * pairs, steps: simulation.steps, seed: options.seed },
    warnings: [...warningsOf(simulation, options.paths, margin), ...(pathModel.warnings?.(standardError) ?? [])],
  };
}
