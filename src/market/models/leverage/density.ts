// The joint density of the spot and its variance, stepped forwards by the Fokker-Planck equation, which is the
// transpose of the pricing equation.
import type { Surface } from '../../smile/surface.ts';
import { meanAt, type SquareRootProcess } from '../../../numerics/square-root-process.ts';
import { AdiGrid } from '../../../numerics/pde/adi.ts';
import type { FactorStencils } from '../../../numerics/pde/factor-stencil.ts';
import { type TimeBlock, type LeverageMesh, logSpotsOf, timesOf } from './mesh.ts';
import { mispricingOf, stepTimeValues } from './repricing.ts';
import { type VarianceStencils, forwardStencils } from './variance-stencils.ts';
import { type ConditionalVariance, meansAfter } from './conditional-variance.ts';
import { SpotDiffusion, type SpotMarginal } from './spot-diffusion.ts';

/** At the end of a block. */
export interface JointDensity {
  /** The spot node of the forward. */
  readonly centre: number;
  /** By spot node, and within that by variance node. */
  readonly probabilities: Float64Array;
  readonly means: ConditionalVariance;
  /** Of the options struck at the spot nodes, as the surface has them. */
  readonly timeValues: Float64Array;
}

export interface ForwardProblem {
  readonly surface: Surface;
  readonly variance: SquareRootProcess;
  readonly mesh: LeverageMesh;
  readonly stencils: VarianceStencils;
  readonly refinement: number;
}

/** A node without local variance keeps this much, since the kernel holds its probabilities times their variance. */
const MIN_VARIANCE = 1e-12;

export const startingDensity = ({ stencils: { levels, start } }: ForwardProblem): JointDensity => ({
  centre: 0,
  probabilities: new Float64Array(levels.length).with(start, 1),
  means: { values: Float64Array.of(1), trends: Float64Array.of(0) },
  timeValues: Float64Array.of(0),
});

/** On more spot nodes, with the outermost value running on. */
function widened(values: Float64Array, offset: number, spotNodes: number): Float64Array {
  const wider = new Float64Array(spotNodes).fill(values[0], 0, offset).fill(values[values.length - 1], offset);
  wider.set(values, offset);
  return wider;
}

/**
 * The kernel holds each probability times its spot node's `scales`, the spot's variance over the cell's width. In those terms
 * the forward equation along the spot is the backward one, so the pricing kernel serves.
 */
class ForwardStepper {
  means: ConditionalVariance;
  private readonly timeValues: Float64Array;
  private readonly terms: ForwardProblem;
  private readonly adi: AdiGrid;
  private readonly marginal: SpotMarginal;
  private readonly diffusion: SpotDiffusion;
  private readonly stencils: FactorStencils;
  private readonly scales: Float64Array;

  constructor(terms: ForwardProblem, block: TimeBlock, before: JointDensity) {
    const { mesh, stencils, refinement } = terms;
    const [logSpots, centre] = [logSpotsOf(mesh, block, refinement), block.below * refinement];
    const [spotNodes, offset] = [logSpots.length, centre - before.centre];
    const adi = new AdiGrid({
      spotNodes,
      factorNodes: stencils.levels.length,
      dirichletSides: 0,
      transposed: true,
    });
    adi.spots.set(logSpots.map(Math.exp));
    adi.variances.set(stencils.levels);
    adi.values.set(before.probabilities, offset * stencils.levels.length);
    const [localVariances, masses, moments] = [0, 0, 0].map(() => new Float64Array(spotNodes));
    const wider = (name: keyof ConditionalVariance) => widened(before.means[name], offset, spotNodes);
    [this.terms, this.adi] = [terms, adi];
    this.marginal = { spots: adi.spots, logSpots, centre, localVariances, masses, moments };
    this.diffusion = new SpotDiffusion(this.marginal);
    this.means = { values: wider('values'), trends: wider('trends') };
    this.timeValues = widened(before.timeValues, offset, spotNodes);
    this.stencils = { generator: stencils.drift.slice(), mixed: stencils.mixed.slice() };
    this.scales = new Float64Array(spotNodes).fill(1);
  }

  /** The leverage is that of the step's middle, to which the means are carried on by their trends. */
  step(from: number, to: number): void {
    const { adi, marginal, means } = this;
    const { surface, variance, stencils } = this.terms;
    const [middle, duration] = [(from + to) / 2, to - from];
    surface.variancesOfX(middle, marginal.logSpots, marginal.localVariances);
    for (let i = 0; i < means.values.length; i++) {
      const mean = means.values[i];
      const halfway = Math.min(Math.max(mean + (means.trends[i] * duration) / 2, mean / 2), 2 * mean);
      adi.volatilities[i] = Math.sqrt(Math.max(marginal.localVariances[i], MIN_VARIANCE) / halfway);
    }
    forwardStencils(stencils, variance, meanAt(variance, middle), this.stencils);
    adi.setStencils(this.stencils);
    adi.prepare(Infinity);
    this.rescale();
    adi.step(duration);
    this.sumOverVariance();
    stepTimeValues(this.timeValues, this.diffusion, duration);
    this.means = meansAfter(
      means,
      this.diffusion,
      duration,
      (middle * variance.volatility ** 2) / meanAt(variance, middle),
    );
  }

  density(): JointDensity {
    const factorNodes = this.terms.stencils.levels.length;
    const probabilities = this.adi.values.slice();
    for (let i = 0, at = 0; i < this.scales.length; i++) {
      for (let j = 0; j < factorNodes; j++) probabilities[at++] /= this.scales[i];
    }
    return { centre: this.marginal.centre, probabilities, means: this.means, timeValues: this.timeValues };
  }

  mispricing(): Float64Array {
    return mispricingOf(this.marginal, this.timeValues);
  }

  /** Moves to the scales of the new volatilities, and transposes the mixed term's differences along the spot. */
  private rescale(): void {
    const { spots, volatilities, values, slopes } = this.adi;
    const factorNodes = values.length / spots.length;
    for (let i = 1; i < spots.length - 1; i++) {
      const scale = (volatilities[i] * spots[i]) ** 2 / (spots[i + 1] - spots[i - 1]);
      const ratio = scale / this.scales[i];
      for (let at = i * factorNodes; at < (i + 1) * factorNodes; at++) values[at] *= ratio;
      this.scales[i] = scale;
      slopes[3 * i] = scale / (volatilities[i - 1] * spots[i - 1]);
      slopes[3 * i + 1] = -scale / (volatilities[i + 1] * spots[i + 1]);
      slopes[3 * i + 2] = 0;
    }
  }

  private sumOverVariance(): void {
    const { values } = this.adi;
    const { levels } = this.terms.stencils;
    for (let i = 0, at = 0; i < this.scales.length; i++) {
      let mass = 0;
      let moment = 0;
      for (let j = 0; j < levels.length; j++, at++) {
        mass += values[at];
        moment += values[at] * levels[j];
      }
      this.marginal.masses[i] = mass / this.scales[i];
      this.marginal.moments[i] = moment / this.scales[i];
    }
  }
}

/** Steps through a block. Gives E[v | S] by spot node at each of its times, and the density and the options' errors at its end. */
export function stepForward(
  terms: ForwardProblem,
  block: TimeBlock,
  before: JointDensity,
  stepped: (nodes: number) => void,
) {
  const stepper = new ForwardStepper(terms, block, before);
  const times = timesOf(terms.mesh, block, terms.refinement);
  const table = [stepper.means.values];
  for (let step = 1; step < times.length; step++) {
    stepper.step(times[step - 1], times[step]);
    table.push(stepper.means.values);
    stepped(stepper.means.values.length * terms.stencils.levels.length);
  }
  return { table, density: stepper.density(), mispricing: stepper.mispricing() };
}
