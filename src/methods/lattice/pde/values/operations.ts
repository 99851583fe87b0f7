// What a stepper does to values at one instant, for any number of lines.
import { linearPayoff, payoffAt } from '../../../../contract/payoff.ts';
import type { Timeline } from '../../../../contract/timeline.ts';
import { cumDividend, exDividend, type Interval } from '../../../../market/interval.ts';
import type { Range } from '../../../../numerics/range.ts';
import type { Profile } from './value-function.ts';
import { interpolate, type Surface } from './grid-values.ts';

const NO_EXERCISE = -Infinity;
const NO_SAMPLES = new Float64Array();

/** A profile that is the same on every line, or at every spot. */
export const filled = (fill: (spot: number, target: Float64Array) => void, breaks: number[] = []): Profile => ({
  holdAt(spot, target) {
    fill(spot, target);
    return NO_EXERCISE;
  },
  breaks,
  samples: NO_SAMPLES,
});

export class ProfileOperations {
  protected readonly piece;
  /** Well above the shares that any value holds far from its kinks. */
  protected readonly mostShares: number;
  private readonly strikes: number[];
  private readonly isVanilla: boolean;

  constructor({ payoff, intervals, scale, spot }: Timeline) {
    const growth = intervals.reduce(
      (sum, { from, to, dividendYield }) => sum + Math.max(-dividendYield, 0) * (to - from),
      0,
    );
    this.mostShares = (4 * Math.exp(growth) * scale) / spot;
    this.piece = linearPayoff(payoff);
    this.strikes = payoff.type === 'cash' ? [] : [payoff.strike];
    this.isVanilla = payoff.type === 'vanilla';
  }

  payoff(plus: number): Profile {
    return filled((spot, target) => target.fill(payoffAt(this.piece, spot) + plus), this.strikes);
  }

  splice(outer: Profile, inner: Profile, { low, high }: Range): Profile {
    const [least, most] = [low === -Infinity ? -1 : Math.exp(low), Math.exp(high)];
    const inside = (spot: number) => spot > least && spot < most;
    return {
      holdAt: (spot, target) => (inside(spot) ? inner : outer).holdAt(spot, target),
      breaks: [least, most, ...inner.breaks.filter(inside), ...outer.breaks.filter((spot) => !inside(spot))],
      samples: inner.samples,
    };
  }

  /** A needless break would smooth the values, so those from a grid leave out the kink of a vanilla. */
  orExercise({ holdAt, breaks, samples }: Profile, strikes = this.strikes): Profile {
    return {
      // Where the payoff is nothing, a value below it is a harmless overshoot of the grid.
      holdAt: (spot, target) => Math.max(holdAt(spot, target), payoffAt(this.piece, spot) || NO_EXERCISE),
      breaks: [...breaks, ...strikes],
      samples,
    };
  }

  beforeDividend({ holdAt, breaks, samples }: Profile, interval: Interval): Profile {
    return {
      holdAt: (spot, target) => holdAt(exDividend(interval, spot), target),
      breaks: [0, ...breaks].map((spot) => cumDividend(interval, spot)),
      samples: samples.map((spot) => cumDividend(interval, spot)),
    };
  }

  protected profileOf(surface: Surface, american: boolean): Profile {
    const onGrid = filled((spot, target) => {
      interpolate(surface, spot, target);
    });
    const profile = { ...onGrid, samples: surface.spots };
    return american ? this.orExercise(profile, this.isVanilla ? [] : this.strikes) : profile;
  }
}
