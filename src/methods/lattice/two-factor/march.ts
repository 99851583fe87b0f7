import { linearPiece } from '../../../contract/payoff.ts';
import { hasBarrier, type Shift } from '../../../contract/timeline.ts';
import { cirBond } from '../../../numerics/cir-bond.ts';
import { Layer, type LayerTerms } from './layer.ts';
import type { Stage } from './plan/stages.ts';
import type { RateGrid } from './plan/rate-grid.ts';
import { profilesAt } from './seam.ts';
import { HIGH, layOutGrid, LOW } from './adi-grid.ts';
import type { RateTimeline } from './short-rate.ts';
import { cellsOf } from './plan/spot-grid.ts';
import { interpolate, type Moment, type Surface } from './values/surface.ts';

/** One discretisation of a timeline. */
export interface Resolution {
  readonly stages: readonly Stage[];
  /** The number of parts into which the stages' cells and steps are divided. */
  readonly fineness: number;
  readonly grid: RateGrid;
}

// Work is counted in steps of one node. These are what a seam and a row's own upkeep cost in that unit.
const SEAM_STEPS = 4;
const ROW_LINES = 3;

function stageWork({ frames, steps }: Stage, fineness: number, lines: number): number {
  const rows = frames.reduce((sum, { segments }) => sum + cellsOf(segments) * fineness + 16, 0);
  return rows * (lines + ROW_LINES) * (steps * fineness + SEAM_STEPS);
}

export const workOf = (stages: readonly Stage[], fineness: number, lines: number): number =>
  stages.reduce((sum, stage) => sum + stageWork(stage, fineness, lines), 0);

/** Only a plain vanilla's exercise region is sure to be one piece that reaches an edge. */
function exerciseEdgesOf(timeline: RateTimeline): number {
  const { exercise, payoff, knock, intervals } = timeline;
  if (exercise !== 'american') return 0;
  const plain = (knock === 'in' || !hasBarrier(timeline)) && intervals.every(({ dividend }) => dividend === 0);
  if (payoff.type !== 'vanilla' || !plain || intervals.some(({ dividendYield }) => dividendYield < 0))
    return LOW | HIGH;
  return payoff.option === 'put' ? LOW : HIGH;
}

function rebateOn({ rebate, rateModel, maturity }: RateTimeline, rates: Float64Array): LayerTerms['hit'] {
  return (_, time, target) => {
    target.fill(rebate.amount);
    if (rebate.amount === 0 || rebate.paid === 'at-hit') return;
    const { logLevel, duration } = cirBond(rateModel, maturity - time);
    for (let line = 0; line < rates.length; line++) target[line] *= Math.exp(logLevel - duration * rates[line]);
  };
}

/**
 * Solves from maturity back to today, with the volatility and yield shifted, and reports each piece of its work.
 * Gives the contract's values today and at the next two time steps.
 */
export function march(timeline: RateTimeline, resolution: Resolution, shift: Shift, report: (work: number) => void) {
  const { stages, fineness, grid } = resolution;
  const { rates } = grid;
  const exerciseEdges = exerciseEdgesOf(timeline);
  const exercise = exerciseEdges === 0 ? undefined : linearPiece(timeline.payoff);
  const rebateAt = rebateOn(timeline, rates);
  const rebate = new Float64Array(rates.length);
  const moments: Moment[] = [];
  let later: Surface[] = [];
  for (let index = stages.length - 1; index >= 0; index--) {
    const stage = stages[index];
    const { from, to, volatility, dividendYield } = stage.interval;
    const interval = {
      ...stage.interval,
      volatility: volatility + shift.volatility,
      dividendYield: dividendYield + shift.dividendYield,
    };
    rebateAt(NaN, to, rebate);
    const profiles = profilesAt({ timeline, interval, next: stages.at(index + 1)?.interval, later, rebate });
    const shapes = stage.frames.map(({ segments, barrierEdges }, layer) => ({
      rows: cellsOf(segments) * fineness + 1,
      givenEdges: barrierEdges,
      exerciseEdges: layer === 0 ? exerciseEdges : 0,
    }));
    const sheets = layOutGrid(shapes, grid);
    const terms = { interval, fineness, rates };
    const first = new Layer(sheets[0], { ...terms, frame: stage.frames[0], exercise, hit: rebateAt }, profiles[0]);
    const layers = [first];
    if (timeline.knock === 'in') {
      const hit: LayerTerms['hit'] = (spot, _, target) => {
        interpolate(first, spot, target);
      };
      layers.push(new Layer(sheets[1], { ...terms, frame: stage.frames[1], exercise: undefined, hit }, profiles[1]));
    }
    // Steps start short, where the values are rough and an exercise boundary moves fastest.
    const steps = stage.steps * fineness;
    const work = stageWork(stage, fineness, rates.length) / steps;
    const timeAt = (step: number) => to - (to - from) * (step / steps) ** 2;
    for (let step = 0; step < steps; step++) {
      const [start, end] = [timeAt(step), timeAt(step + 1)];
      if (end < start) for (const layer of layers) layer.step(start, end);
      if (index === 0 && step >= steps - 3)
        moments.unshift({ time: end, surface: layers[layers.length - 1].snapshot() });
      report(work);
    }
    later = layers.map((layer) => layer.snapshot());
  }
  return moments;
}
