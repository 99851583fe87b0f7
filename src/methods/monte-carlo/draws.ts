import type { Random } from '../../numerics/random.ts';
import type { PathPeriod } from './periods.ts';

/** The random numbers of one path, which every bumped market shares. */
export class Draws {
  /** The spot's normals, one a step, that are independent of a random rate or variance. */
  readonly residual: Float64Array;
  /** That second factor's normals, and a spare set for its scheme. Empty without one. */
  readonly factor: Float64Array;
  readonly spare: Float64Array;
  /** The spot's shock is `residualLoading·residual + correlation·factor`. */
  readonly residualLoading: number;
  readonly correlation: number;
  /** A uniform and a normal draw, which place one more point of the path inside a step. */
  moment = 0;
  bridgeNormal = 0;
  /** A normal draw for the moment of a change of state. Only its square counts. */
  entry = 0;
  private readonly enters: boolean;
  private readonly normals: Float64Array;

  constructor(steps: number, correlation: number | undefined, enters: boolean) {
    this.enters = enters;
    this.normals = new Float64Array(correlation === undefined ? steps : 3 * steps);
    this.residual = this.normals.subarray(0, steps);
    this.factor = this.normals.subarray(steps, 2 * steps);
    this.spare = this.normals.subarray(2 * steps);
    this.correlation = correlation ?? 0;
    this.residualLoading = Math.sqrt(1 - this.correlation ** 2);
  }

  renew(random: Random): void {
    random.fillNormal(this.normals);
    this.moment = random.uniform();
    this.bridgeNormal = random.normal();
    if (this.enters) this.entry = random.normal();
  }

  /** Turns into the antithetic path. */
  mirror(): void {
    const { normals } = this;
    for (let i = 0; i < normals.length; i++) normals[i] = -normals[i];
    this.moment = 1 - this.moment;
    this.bridgeNormal = -this.bridgeNormal;
  }

  /** Adds the variance to the spot's drift, which samples from the stock measure. */
  shiftToStockMeasure(periods: readonly PathPeriod[]): void {
    for (const { first, end, variance } of periods) {
      const deviation = Math.sqrt(variance);
      for (let step = first; step < end; step++) {
        this.residual[step] += this.residualLoading * deviation;
        if (this.correlation !== 0) this.factor[step] += this.correlation * deviation;
      }
    }
  }
}
