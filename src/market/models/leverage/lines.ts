// The forward equation across the lines. The variance is taken over its mean, so that it starts at 1 and stays around it.
import type { SquareRootProcess } from '../../../numerics/square-root-process.ts';
import { fitLines } from '../../../numerics/pde/factor-stencil.ts';
import { STENCIL, type Stencils, stencilStart } from '../../../methods/lattice/pde/mesh/factor-grid.ts';

export interface ForwardLines {
  readonly levels: Float64Array;
  /** The line at 1. */
  readonly start: number;
  /** The transposes of (1 − u)·∂/∂u, ½u·∂²/∂u² and u·∂/∂u, five weights a line. */
  readonly drift: Float64Array;
  readonly diffusion: Float64Array;
  readonly mixed: Float64Array;
}

/** The outermost lines take fewer than five points, so that the transposes need no more. */
export function forwardLines({ roots, start }: { roots: Float64Array; start: number }): ForwardLines {
  const lines = roots.length;
  const levels = roots.map((root) => root * root);
  const [drift, diffusion, mixed] = [0, 0, 0].map(() => new Float64Array(STENCIL * lines));
  for (let line = 0; line < lines; line++) {
    const first = Math.max(line - 2, 0);
    const { slope, bend } = fitLines(roots.subarray(first, line + 3), roots[line]);
    const noisy = Number(line > 0 && line < lines - 1);
    slope.forEach((weight, point) => {
      const at = STENCIL * (first + point) + line - stencilStart(first + point, lines);
      drift[at] = (1 - levels[line]) * weight;
      diffusion[at] = 0.5 * noisy * bend[point];
      mixed[at] = noisy * levels[line] * weight;
    });
  }
  return { levels, start, drift, diffusion, mixed };
}

/** For a variance of this `mean`, whose share u of it follows du = κθ/mean·(1 − u)dt + ξ√(u/mean) dZ. */
export function forwardStencils(
  lines: ForwardLines,
  variance: SquareRootProcess,
  mean: number,
  target: Stencils,
): void {
  const [speed, volatility] = [
    (variance.meanReversion * variance.longRun) / mean,
    variance.volatility / Math.sqrt(mean),
  ];
  for (let at = 0; at < lines.drift.length; at++) {
    target.generator[at] = speed * lines.drift[at] + volatility ** 2 * lines.diffusion[at];
    target.mixed[at] = variance.correlation * volatility * lines.mixed[at];
  }
}
