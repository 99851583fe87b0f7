// The spot alone under its local volatility, on the nodes of the joint density.
import { type Bands, Tridiagonal } from '../../../numerics/tridiagonal.ts';

export interface SpotMarginal {
  /** Of the martingale X, with their logarithms. The node `centre` is at 1. */
  readonly spots: Float64Array;
  readonly logSpots: Float64Array;
  readonly centre: number;
  /** In the middle of the step just taken. */
  readonly localVariances: Float64Array;
  /** The probability of each spot node, and that times its mean variance. */
  readonly masses: Float64Array;
  readonly moments: Float64Array;
}

/** One implicit step of ∂f/∂t = ½σ²x²·∂²f/∂x² whose ends stay put. */
export class SpotDiffusion {
  private readonly bands: Bands;
  private readonly system: Tridiagonal;

  constructor(readonly marginal: SpotMarginal) {
    const [below, diagonal, above] = [0, 1, 0].map((value) => new Float64Array(marginal.spots.length).fill(value));
    this.bands = { below, diagonal, above };
    this.system = new Tridiagonal(this.bands);
  }

  /** Sets the step's length, under the marginal's present local variances. */
  over(duration: number): this {
    const { spots, localVariances } = this.marginal;
    const { below, diagonal, above } = this.bands;
    for (let i = 1; i < spots.length - 1; i++) {
      const down = spots[i] - spots[i - 1];
      const up = spots[i + 1] - spots[i];
      const weight = (duration * localVariances[i] * spots[i] * spots[i]) / (down * up * (down + up));
      below[i] = -weight * up;
      above[i] = -weight * down;
      diagonal[i] = 1 - below[i] - above[i];
    }
    this.system.factor(this.bands);
    return this;
  }

  solve(values: Float64Array): void {
    this.system.solve(values);
  }
}
