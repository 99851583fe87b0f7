import { totalVariance } from '../../../../market/interval.ts';
import type { RateModel } from '../../../../market/schema.ts';
import { fitRates } from './rate-fit.ts';
import { decayTime, meanRate, type RateTimeline } from '../short-rate.ts';

/** The rate lines, and five weights a line for the terms of the pricing equation that differentiate in the rate. */
export interface RateGrid {
  /** √rate. */
  readonly roots: Float64Array;
  readonly rates: Float64Array;
  readonly generator: Float64Array;
  /** To be applied to σS·∂V/∂S. */
  readonly mixed: Float64Array;
}

/** The number of lines at each level of refinement. */
export const LINE_COUNTS = [6, 8, 12, 18, 26, 40, 60, 90, 136, 204, 306];

const STENCIL = 5;
const BAND_DEVIATIONS = 3.25;
const STEEPEST_STRIDE = 0.3;

/** Nodes in √rate from `low` to `high`, evenly spaced within `core` of `centre` and ever wider beyond. */
interface Band {
  readonly low: number;
  readonly high: number;
  readonly centre: number;
  readonly core: number;
}

/** The band holds the long-run rate, so that the drift points inwards at both ends and they need no condition. */
function bandOf(timeline: RateTimeline, deviations: number): Band {
  const { intervals, maturity, model } = timeline;
  const { meanReversion, longRunRate, volatility, correlation } = model;
  const today = intervals[0].rate;
  const spotVolatility = Math.sqrt(totalVariance(timeline) / maturity);
  // Room to read rho off the lines, even if the rate never moves.
  const margin = 0.02 * Math.min(spotVolatility / Math.sqrt(maturity), 1 / maturity, 1);
  const deviation = 0.5 * volatility * Math.sqrt(decayTime(meanReversion, maturity));
  // What is paid in shares sees the rate drift with the correlation.
  const pull = 0.5 * correlation * volatility * spotVolatility * decayTime(meanReversion / 2, maturity);
  const atMaturity = meanRate(model, today, maturity);
  const least = Math.sqrt(Math.min(today, atMaturity));
  const most = Math.sqrt(Math.max(today, atMaturity));
  const anchor = meanReversion > 0 ? longRunRate : today;
  const lowest = Math.max(0, least - (deviations + 1) * deviation + Math.min(pull, 0));
  const highest = most + deviations * deviation + Math.max(pull, 0);
  const low = Math.sqrt(Math.max(0, Math.min(lowest ** 2, anchor) - margin));
  const high = Math.sqrt(Math.max(highest ** 2, anchor) + margin);
  const floor = Math.sqrt(most ** 2 + margin);
  return {
    low: low < 0.1 * least ? 0 : low,
    high,
    centre: ((least + most) / 2) * (least > 0 ? least ** 2 / (least ** 2 + deviation ** 2) : 0),
    core: floor - least + Math.min(1.5 * deviation, 0.7 * floor),
  };
}

function withStencils(roots: Float64Array, { meanReversion, longRunRate, volatility, correlation }: RateModel) {
  const lines = roots.length;
  const rates = roots.map((root) => root * root);
  const generator = new Float64Array(STENCIL * lines);
  const mixed = new Float64Array(STENCIL * lines);
  for (let line = 0; line < lines; line++) {
    const start = Math.min(Math.max(line - 2, 0), lines - STENCIL);
    const { slope, bend } = fitRates(roots.subarray(start, start + STENCIL), roots[line]);
    // The rate only drifts on the outermost lines, which at r = 0 is the equation itself.
    const noise = line === 0 || line === lines - 1 ? 0 : volatility;
    const drift = meanReversion * (longRunRate - rates[line]);
    for (let point = 0; point < STENCIL; point++) {
      generator[STENCIL * line + point] = drift * slope[point] + 0.5 * noise ** 2 * bend[point];
      mixed[STENCIL * line + point] = correlation * noise * roots[line] * slope[point];
    }
  }
  return { roots, rates, generator, mixed };
}

/** The band widens with the level, so that the change between levels shows the error of cutting it off too. */
function mappingOf(timeline: RateTimeline, level: number) {
  const band = bandOf(timeline, BAND_DEVIATIONS + 0.25 * level);
  const [first, last] = [band.low, band.high].map((root) => Math.asinh((root - band.centre) / band.core));
  return { ...band, first, stride: (last - first) / (LINE_COUNTS[level] - 1) };
}

/** The first level worth solving on. Where gaps grow too fast from line to line, a correlation near ±1 is unstable. */
export function firstSoundLevel(timeline: RateTimeline): number {
  let level = 1;
  while (level < LINE_COUNTS.length - 1 && mappingOf(timeline, level).stride > STEEPEST_STRIDE) level++;
  return level;
}

export function rateGrid(timeline: RateTimeline, level: number): RateGrid {
  const { low, centre, core, first, stride } = mappingOf(timeline, level);
  const roots = new Float64Array(LINE_COUNTS[level]).map((_, line) => centre + core * Math.sinh(first + stride * line));
  roots[0] = low;
  return withStencils(roots, timeline.model);
}
