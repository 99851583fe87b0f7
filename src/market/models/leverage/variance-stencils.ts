// The forward equation's terms in the variance. That is taken over its mean, so that it starts at 1 and stays around
// it.
import type { SquareRootProcess } from '../../../numerics/square-root-process.ts';
import { type FactorStencils, factorWeights, STENCIL, stencilStart } from '../../../numerics/pde/factor-stencil.ts';

export interface VarianceStencils {
  readonly levels: Float64Array;
  /** The node at 1. */
  readonly start: number;
  /** The transposes of (1 − u)·∂/∂u, ½u·∂²/∂u² and u·∂/∂u, five weights a node. */
  readonly drift: Float64Array;
  readonly diffusion: Float64Array;
  readonly mixed: Float64Array;
}

/** The outermost nodes take fewer than five points, so that the transposes need no more. */
export function varianceStencils({ roots, start }: { roots: Float64Array; start: number }): VarianceStencils {
  const factorNodes = roots.length;
  const levels = roots.map((root) => root * root);
  const [drift, diffusion, mixed] = [0, 0, 0].map(() => new Float64Array(STENCIL * factorNodes));
  for (let j = 0; j < factorNodes; j++) {
    const first = Math.max(j - 2, 0);
    const { slope, curvature } = factorWeights(roots.subarray(first, j + 3), roots[j]);
    const noisy = Number(j > 0 && j < factorNodes - 1);
    slope.forEach((weight, point) => {
      const at = STENCIL * (first + point) + j - stencilStart(first + point, factorNodes);
      drift[at] = (1 - levels[j]) * weight;
      diffusion[at] = 0.5 * noisy * curvature[point];
      mixed[at] = noisy * levels[j] * weight;
    });
  }
  return { levels, start, drift, diffusion, mixed };
}

/** For a variance of this `mean`, whose multiple u of it follows du = κθ/mean·(1 − u)dt + ξ√(u/mean) dZ. */
export function forwardStencils(
  stencils: VarianceStencils,
  variance: SquareRootProcess,
  mean: number,
  target: FactorStencils,
): void {
  const [speed, volatility] = [
    (variance.meanReversion * variance.longRun) / mean,
    variance.volatility / Math.sqrt(mean),
  ];
  for (let at = 0; at < stencils.drift.length; at++) {
    target.generator[at] = speed * stencils.drift[at] + volatility ** 2 * stencils.diffusion[at];
    target.mixed[at] = variance.correlation * volatility * stencils.mixed[at];
  }
}
