import { Kernel } from '../../../../numerics/kernel.ts';

/** The exports of ../assembly/convolution.ts, which documents them. Addresses are indices of doubles. */
export interface Filters {
  setLanes(lanes: number): void;
  fill(to: number, count: number, value: number): void;
  copy(to: number, toStep: number, count: number, from: number, fromStep: number): void;
  add(to: number, count: number, from: number): void;
  addWeighted(to: number, count: number, from: number, weights: number, factor: number): void;
  filter(
    to: number,
    toStep: number,
    count: number,
    from: number,
    fromStep: number,
    weights: number,
    taps: number,
  ): void;
  timesExponential(to: number, count: number, numbers: number, start: number, spacing: number): void;
  gaussianWeights(to: number, half: number, transition: number, spacing: number, centre: number): void;
  momentWeights(to: number, half: number, transition: number, spacing: number, centre: number, table: number): void;
  polynomialWeights(to: number, count: number, table: number, powers: number, x: number): void;
}

let kernel: Kernel<Filters> | undefined;

export const convolutionKernel = (): Kernel<Filters> => (kernel ??= new Kernel('convolution'));
