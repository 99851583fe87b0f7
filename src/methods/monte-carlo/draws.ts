import type { Random } from '../../numerics/random.ts';
import type { Leg } from './legs.ts';

/** The random numbers of one path, which every bumped market shares. */
export class Draws {
  /** The standard shocks to the spot, a step each, that a random rate or variance does not feel. */
  readonly own: Float64Array;
  /** The shocks of that second factor, and a spare set for its scheme. Empty without one. */
  readonly common: Float64Array;
  readonly spare: Float64Array;
  /** The spot's shock is `ownShare·own + correlation·common`. */
  readonly ownShare: number;
  readonly correlation: number;
  /** A uniform and a normal draw, which place one more point of the path inside a step. */
  moment = 0.5;
  detour = 0.5;
  /** A normal draw for the moment of a change of state. Only its square counts. */
  entry = 0.5;
  private readonly enters: boolean;
  private readonly normals: Float64Array;

  constructor(steps: number, correlation: number | undefined, enters: boolean) {
    this.enters = enters;
    this.normals = new Float64Array(correlation === undefined ? steps : 3 * steps);
    this.own = this.normals.subarray(0, steps);
    this.common = this.normals.subarray(steps, 2 * steps);
    this.spare = this.normals.subarray(2 * steps);
    this.correlation = correlation ?? 0;
    this.ownShare = Math.sqrt(1 - this.correlation ** 2);
  }

  renew(random: Random): void {
    random.fillNormal(this.normals);
    this.moment = random.uniform();
    this.detour = random.normal();
    if (this.enters) this.entry = random.normal();
  }

  /** Turns into the antithetic path. */
  mirror(): void {
    const { normals } = this;
    for (let i = 0; i < normals.length; i++) normals[i] = -normals[i];
    this.moment = 1 - this.moment;
    this.detour = -this.detour;
  }

  /** Adds the variance to the spot's drift, which gives the paths that matter to a holder of the share. */
  lift(legs: readonly Leg[]): void {
    for (const { first, end, variance } of legs) {
      const deviation = Math.sqrt(variance);
      for (let step = first; step < end; step++) {
        this.own[step] += this.ownShare * deviation;
        if (this.correlation !== 0) this.common[step] += this.correlation * deviation;
      }
    }
  }
}
