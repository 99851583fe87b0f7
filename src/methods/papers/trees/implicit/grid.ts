import type { StateInterval } from '../../../../contract/timeline.ts';
import { Tridiagonal } from '../../../../numerics/tridiagonal.ts';
import type { TreeContract } from '../contract.ts';
import type { TimeSlice } from '../slice.ts';

export interface ImplicitGridInputs {
  readonly spots: Float64Array;
  readonly market: StateInterval;
  readonly timeStep: number;
  readonly valueAtEnd: (logSpot: number) => number;
  /** The contract, if it may be exercised on this grid. */
  readonly exercisable: TreeContract | undefined;
}

/** Fully implicit steps of the Black-Scholes equation, by central differences in spot, between two given end values. */
export class ImplicitGrid {
  readonly spots: Float64Array;
  readonly values: Float64Array;
  private readonly timeStep: number;
  private readonly system: Tridiagonal;
  private readonly payoffs: Float64Array | undefined;
  private readonly later: Float64Array;

  constructor({ spots, market, timeStep, valueAtEnd, exercisable }: ImplicitGridInputs) {
    const below = new Float64Array(spots.length);
    const diagonal = new Float64Array(spots.length).fill(1);
    const above = new Float64Array(spots.length);
    const carry = market.rate - market.dividendYield;
    for (let i = 1; i < spots.length - 1; i++) {
      const [down, up] = [1 - spots[i - 1] / spots[i], spots[i + 1] / spots[i] - 1];
      // Where the drift outruns the diffusion, just enough is added to keep both weights positive.
      const variance = Math.max(market.volatility ** 2, carry * up, -carry * down);
      below[i] = (-timeStep * (variance - carry * up)) / (down * (down + up));
      above[i] = (-timeStep * (variance + carry * down)) / (up * (down + up));
      diagonal[i] = 1 + market.rate * timeStep - below[i] - above[i];
    }
    this.spots = spots;
    this.timeStep = timeStep;
    this.values = spots.map((spot) => valueAtEnd(Math.log(spot)));
    this.later = new Float64Array(spots.length);
    this.payoffs = exercisable && spots.map((spot) => exercisable.payoffAt(Math.log(spot)));
    this.system = new Tridiagonal({ below, diagonal, above }, exercisable?.logTo === Infinity ? 'end' : 'start');
  }

  /** An end that is given no value is the domain's boundary, and keeps the one it has. */
  stepBack(lowerValue?: number, upperValue?: number): void {
    const { values } = this;
    this.later.set(values);
    if (lowerValue !== undefined) values[0] = lowerValue;
    if (upperValue !== undefined) values[values.length - 1] = upperValue;
    this.system.solve(values, this.payoffs);
  }

  slice(): TimeSlice {
    const { spots, values, later, timeStep } = this;
    return { spots, values, thetas: later.map((value, i) => (value - values[i]) / timeStep) };
  }
}
