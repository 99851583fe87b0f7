// The nodes of the second factor: a sinh mesh in its root, with the differences on it.
import type { Range } from '../../../../numerics/range.ts';
import { decayTime, meanAt, type SquareRootProcess } from '../../../../numerics/square-root-process.ts';
import { collocationRoots } from './collocation.ts';
import type { Dynamics } from './dynamics.ts';
import { type FactorStencils, factorWeights, STENCIL, stencilStart } from '../../../../numerics/pde/factor-stencil.ts';

export interface FactorMesh extends FactorStencils {
  /** The factor on each node, and its root. */
  readonly levels: Float64Array;
  readonly roots: Float64Array;
}

/** At each level of refinement: half as many again, and even for the kernel's vectors. */
const FINER_COUNTS = [12, 18, 26, 40, 60, 90, 136, 204, 306];
export const FACTOR_NODE_COUNTS = { rate: [4, 6, ...FINER_COUNTS], variance: [6, 8, ...FINER_COUNTS] };

/** A rate's first levels are differenced through all of their nodes at once, and any other through five. */
export const COLLOCATED_LEVELS = 2;
export const isCollocated = (role: Dynamics['role'], level: number): boolean =>
  role === 'rate' && level >= 0 && level < COLLOCATED_LEVELS;
/** A rate with more noise than this seldom settles on them. */
const MAX_COLLOCATED_NOISE = 0.25;

/** How far the first level reaches, in standard deviations of the factor's root. Each level adds a quarter. */
const RANGE_DEVIATIONS = 3.25;
/** Where cells grow faster than this from node to node, a correlation near ±1 is unstable. */
const STEEPEST_STRIDE = 0.3;
/**
 * The evenly spaced part, relative to the root's level. A price bends more sharply in a low variance than in a low
 * rate.
 */
const CORE_FRACTIONS = { rate: 0.7, variance: 0.4 };

/** Nodes in the factor's root from `low` to `high`, evenly spaced within `core` of `centre` and ever wider beyond. */
interface FactorRange extends Range {
  readonly centre: number;
  readonly core: number;
}

/** The range holds the long-run level, so that the drift points inwards at both ends and they need no condition. */
function rangeOf({ maturity, factor, role, margin, shareMeasureDrift }: Dynamics, deviations: number): FactorRange {
  const { today, meanReversion, longRun, volatility } = factor;
  const deviation = 0.5 * volatility * Math.sqrt(decayTime(meanReversion, maturity));
  const atMaturity = meanAt(factor, maturity);
  const min = Math.sqrt(Math.min(today, atMaturity));
  const max = Math.sqrt(Math.max(today, atMaturity));
  const anchor = meanReversion > 0 ? longRun : today;
  const lowest = Math.max(0, min - (deviations + 1) * deviation + Math.min(shareMeasureDrift, 0));
  const highest = max + deviations * deviation + Math.max(shareMeasureDrift, 0);
  const low = Math.sqrt(Math.max(0, Math.min(lowest ** 2, anchor) - margin));
  const high = Math.sqrt(Math.max(highest ** 2, anchor) + margin);
  const floor = Math.sqrt(max ** 2 + margin);
  return {
    low: low < 0.1 * min ? 0 : low,
    high,
    centre: ((min + max) / 2) * (min > 0 ? min ** 2 / (min ** 2 + deviation ** 2) : 0),
    core: floor - min + Math.min(1.5 * deviation, CORE_FRACTIONS[role] * floor),
  };
}

export function factorMesh(roots: Float64Array, factor: SquareRootProcess, role: Dynamics['role']): FactorMesh {
  const { meanReversion, longRun, volatility, correlation } = factor;
  const factorNodes = roots.length;
  const levels = roots.map((root) => root * root);
  const points = isCollocated(role, FACTOR_NODE_COUNTS[role].indexOf(factorNodes)) ? factorNodes : STENCIL;
  const generator = new Float64Array(points * factorNodes);
  const mixed = new Float64Array(points * factorNodes);
  for (let j = 0; j < factorNodes; j++) {
    const start = stencilStart(j, factorNodes, points);
    const { slope, curvature } = factorWeights(roots.subarray(start, start + points), roots[j]);
    // The factor only drifts on the outermost nodes of a mesh, which at 0 is the equation itself.
    const noise = points < factorNodes && (j === 0 || j === factorNodes - 1) ? 0 : volatility;
    const drift = meanReversion * (longRun - levels[j]);
    const covariance = correlation * noise * (role === 'rate' ? roots[j] : levels[j]);
    for (let point = 0; point < points; point++) {
      generator[points * j + point] = drift * slope[point] + 0.5 * noise ** 2 * curvature[point];
      mixed[points * j + point] = covariance * slope[point];
    }
  }
  return { roots, levels, generator, mixed };
}

/** The range widens with the level, so that the change between levels shows the error of cutting it off too. */
function mappingOf(dynamics: Dynamics, level: number) {
  const range = rangeOf(dynamics, RANGE_DEVIATIONS + 0.25 * level);
  const [first, last] = [range.low, range.high].map((root) => Math.asinh((root - range.centre) / range.core));
  return { ...range, first, stride: (last - first) / (FACTOR_NODE_COUNTS[dynamics.role][level] - 1) };
}

/** The first level worth solving on. The next one corrects it. */
export function firstStableLevel(dynamics: Dynamics): number {
  const { role, noise, factor } = dynamics;
  // Near 0 a price goes as a fractional power of the rate, which no polynomial carries on to beyond its nodes.
  if (role === 'rate' && noise < MAX_COLLOCATED_NOISE && factor.today > rootsOf(dynamics, 0)[0] ** 2) return 0;
  // A variance is seldom settled on fewer nodes.
  let level = role === 'variance' && noise <= 0.3 ? 1 : 2;
  while (level < FINER_COUNTS.length && mappingOf(dynamics, level + 1).stride > STEEPEST_STRIDE) level++;
  return level;
}

export function rootsOf(dynamics: Dynamics, level: number): Float64Array {
  if (isCollocated(dynamics.role, level)) return collocationRoots(dynamics, FACTOR_NODE_COUNTS.rate[level]);
  const { low, centre, core, first, stride } = mappingOf(dynamics, level);
  const rootAt = (j: number) => (j === 0 ? low : centre + core * Math.sinh(first + stride * j));
  return new Float64Array(FACTOR_NODE_COUNTS[dynamics.role][level]).map((_, j) => rootAt(j));
}
