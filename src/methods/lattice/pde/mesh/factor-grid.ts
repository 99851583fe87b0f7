// The lines: levels of the second factor, and the differences across them.
import { decayTime, meanAt, type SquareRootProcess } from '../../../../numerics/square-root-process.ts';
import type { Dynamics } from '../dynamics.ts';
import { fitLines } from '../../../../numerics/pde/factor-stencil.ts';

/** Five weights a line for the terms of the pricing equation that differentiate in the factor. */
export interface Stencils {
  readonly generator: Float64Array;
  /** To be applied to S·∂V/∂S times the row's volatility. */
  readonly mixed: Float64Array;
}

export interface FactorGrid extends Stencils {
  /** The factor on each line, and its root. */
  readonly levels: Float64Array;
  readonly roots: Float64Array;
}

/** The number of lines at each level of refinement. */
export const LINE_COUNTS = [6, 8, 12, 18, 26, 40, 60, 90, 136, 204, 306];

export const STENCIL = 5;

export const stencilStart = (line: number, lines: number): number => Math.min(Math.max(line - 2, 0), lines - STENCIL);

const BAND_DEVIATIONS = 3.25;
const STEEPEST_STRIDE = 0.3;
/** A price bends more sharply in a low variance than in a low rate. */
const CORE_SHARES = { rate: 0.7, variance: 0.4 };

/** Nodes in the factor's root from `low` to `high`, evenly spaced within `core` of `centre` and ever wider beyond. */
interface Band {
  readonly low: number;
  readonly high: number;
  readonly centre: number;
  readonly core: number;
}

/** The band holds the long-run level, so that the drift points inwards at both ends and they need no condition. */
function bandOf({ timeline: { maturity }, factor, role, margin, pull }: Dynamics, deviations: number): Band {
  const { today, meanReversion, longRun, volatility } = factor;
  const deviation = 0.5 * volatility * Math.sqrt(decayTime(meanReversion, maturity));
  const atMaturity = meanAt(factor, maturity);
  const least = Math.sqrt(Math.min(today, atMaturity));
  const most = Math.sqrt(Math.max(today, atMaturity));
  const anchor = meanReversion > 0 ? longRun : today;
  const lowest = Math.max(0, least - (deviations + 1) * deviation + Math.min(pull, 0));
  const highest = most + deviations * deviation + Math.max(pull, 0);
  const low = Math.sqrt(Math.max(0, Math.min(lowest ** 2, anchor) - margin));
  const high = Math.sqrt(Math.max(highest ** 2, anchor) + margin);
  const floor = Math.sqrt(most ** 2 + margin);
  return {
    low: low < 0.1 * least ? 0 : low,
    high,
    centre: ((least + most) / 2) * (least > 0 ? least ** 2 / (least ** 2 + deviation ** 2) : 0),
    core: floor - least + Math.min(1.5 * deviation, CORE_SHARES[role] * floor),
  };
}

export function factorGrid(roots: Float64Array, factor: SquareRootProcess, role: Dynamics['role']): FactorGrid {
  const { meanReversion, longRun, volatility, correlation } = factor;
  const lines = roots.length;
  const levels = roots.map((root) => root * root);
  const generator = new Float64Array(STENCIL * lines);
  const mixed = new Float64Array(STENCIL * lines);
  for (let line = 0; line < lines; line++) {
    const start = stencilStart(line, lines);
    const { slope, bend } = fitLines(roots.subarray(start, start + STENCIL), roots[line]);
    // The factor only drifts on the outermost lines, which at 0 is the equation itself.
    const noise = line === 0 || line === lines - 1 ? 0 : volatility;
    const drift = meanReversion * (longRun - levels[line]);
    const covariance = correlation * noise * (role === 'rate' ? roots[line] : levels[line]);
    for (let point = 0; point < STENCIL; point++) {
      generator[STENCIL * line + point] = drift * slope[point] + 0.5 * noise ** 2 * bend[point];
      mixed[STENCIL * line + point] = covariance * slope[point];
    }
  }
  return { roots, levels, generator, mixed };
}

/** The band widens with the level, so that the change between levels shows the error of cutting it off too. */
function mappingOf(dynamics: Dynamics, level: number) {
  const band = bandOf(dynamics, BAND_DEVIATIONS + 0.25 * level);
  const [first, last] = [band.low, band.high].map((root) => Math.asinh((root - band.centre) / band.core));
  return { ...band, first, stride: (last - first) / (LINE_COUNTS[level] - 1) };
}

/** The first level worth solving on. Where gaps grow too fast from line to line, a correlation near ±1 is unstable. */
export function firstSoundLevel(dynamics: Dynamics): number {
  // A variance is seldom settled on fewer lines, and starting there would waste a series of grids.
  let level = dynamics.role === 'rate' ? 1 : dynamics.noise > 0.3 ? 3 : 2;
  while (level < LINE_COUNTS.length - 1 && mappingOf(dynamics, level).stride > STEEPEST_STRIDE) level++;
  return level;
}

export function rootsOf(dynamics: Dynamics, level: number): Float64Array {
  const { low, centre, core, first, stride } = mappingOf(dynamics, level);
  const roots = new Float64Array(LINE_COUNTS[level]).map((_, line) => centre + core * Math.sinh(first + stride * line));
  roots[0] = low;
  return roots;
}
