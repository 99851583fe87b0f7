import type { BarrierOption } from '../../../contract/shapes.ts';
import { type StateInterval, lowerAt, upperAt } from '../../../contract/timeline.ts';
import { clamp, type Range } from '../../../numerics/range.ts';
import { domainsOf } from './domain.ts';

/** A level within this fraction of a spacing from a layer is on it: far above rounding, and far below any real gap. */
export const ON_LAYER = 1e-6;

/** Steps taken past the start of an interval, which give its values two and four steps earlier as well. */
export const EXTRA_STEPS = 4;

/** Layers kept beyond the domain, for the extra steps and the interpolation stencil. */
export const SPARE_LAYERS = 10;

/** A method's choice of tree for one interval. Layer j lies at log spot `anchor + j·spacing + drift·(t − to)`. */
export interface MeshSpec {
  /** A binomial tree has nodes on the even layers at the interval's end, and on odd and even ones by turns before. */
  readonly anchor: number;
  readonly spacing: number;
  /** `textbook` matches the mean of the spot, and `log-drift` that of its logarithm. */
  readonly branching: 'textbook' | 'log-drift' | 'trinomial';
  /** By default (spacing/σ)², as two branches need. */
  readonly timeStep?: number;
  /** By default 0. Only for a timeline of one interval. */
  readonly drift?: number;
  /** When the tree starts; by default, with the interval. */
  readonly from?: number;
}

/** Everything about a tree that a bump holds fixed. */
export interface TreeMesh extends Required<MeshSpec> {
  /** With the unbumped market. */
  readonly interval: StateInterval;
  /** The whole steps that fit. What is left over is covered by interpolating in time. */
  readonly steps: number;
  /** The layers that matter, barriers aside. */
  readonly domain: Range;
}

export interface Branches {
  readonly down: number;
  readonly middle: number;
  readonly up: number;
}

export const wholeSteps = (duration: number, timeStep: number): number =>
  Math.floor((duration / timeStep) * (1 + 1e-12));

export function buildMeshes(timeline: BarrierOption, meshSpecs: readonly MeshSpec[]): TreeMesh[] {
  const domains = domainsOf(timeline, meshSpecs[0].drift);
  return timeline.intervals.map((interval, index) => {
    const { anchor, spacing, branching, drift = 0, from = interval.from } = meshSpecs[index];
    const timeStep = meshSpecs[index].timeStep ?? (spacing / interval.volatility) ** 2;
    const domain = {
      low: Math.floor((domains[index].low - anchor) / spacing) - SPARE_LAYERS,
      high: Math.ceil((domains[index].high - anchor) / spacing) + SPARE_LAYERS,
    };
    const steps = wholeSteps(interval.to - from, timeStep);
    return { anchor, spacing, branching, drift, from, timeStep, interval, steps, domain };
  });
}

export const logSpotAt = ({ anchor, spacing, drift, interval }: TreeMesh, layer: number, time: number): number =>
  anchor + layer * spacing + drift * (time - interval.to);

/** Where a log spot lies among the layers; not a whole number in general. */
export const layerAt = (mesh: TreeMesh, logSpot: number, time: number): number =>
  (logSpot - logSpotAt(mesh, 0, time)) / mesh.spacing;

/** The first layers on or beyond the barriers, or ∓Infinity. */
export const deadLayersAt = (mesh: TreeMesh, time: number): Range => ({
  low: Math.floor(layerAt(mesh, lowerAt(mesh.interval, time), time) + ON_LAYER),
  high: Math.ceil(layerAt(mesh, upperAt(mesh.interval, time), time) - ON_LAYER),
});

/** The layers of the domain that are ever alive, with a dead one on each side. */
export function aliveLayers(mesh: TreeMesh): Range {
  const { domain, from, timeStep, interval } = mesh;
  const first = deadLayersAt(mesh, from - EXTRA_STEPS * timeStep);
  const last = deadLayersAt(mesh, interval.to);
  // The corridor may lie wholly outside the domain, and interpolation still needs a few nodes.
  const low = clamp(Math.min(first.low, last.low), domain.low, domain.high - 2);
  return { low, high: Math.max(Math.min(domain.high, Math.max(first.high, last.high)), low + 2) };
}

/** Two branches can only carry another volatility on the same layers by taking another time over each step. */
export const timeStepUnder = (mesh: TreeMesh, market: StateInterval): number =>
  mesh.timeStep * (mesh.interval.volatility / market.volatility) ** 2;

export function branchesUnder(mesh: TreeMesh, market: StateInterval): Branches {
  const { spacing, drift, branching } = mesh;
  const timeStep = timeStepUnder(mesh, market);
  const carry = market.rate - market.dividendYield - drift;
  const mean = ((carry - market.volatility ** 2 / 2) * timeStep) / spacing;
  if (branching === 'trinomial') {
    // The whole move, the layers' own drift included, has raw second moment σ²Δt, as in Costabile's Table 3.
    const shift = (drift * timeStep) / spacing;
    const outer = (market.volatility ** 2 * timeStep) / spacing ** 2 - shift * (2 * mean + shift);
    return { down: (outer - mean) / 2, middle: 1 - outer, up: (outer + mean) / 2 };
  }
  const up =
    branching === 'log-drift'
      ? (1 + mean) / 2
      : (Math.expm1(carry * timeStep) - Math.expm1(-spacing)) / (2 * Math.sinh(spacing));
  return { down: 1 - up, middle: 0, up };
}
