// The events of the backward induction, on value functions with any number of factor nodes.
import { linearPayoff, payoffAt } from '../../../../contract/payoff.ts';
import type { Payment } from '../../../../contract/states.ts';
import type { Timeline } from '../../../../contract/timeline.ts';
import { worthIn } from '../../../../contract/worth.ts';
import { cumDividend, exDividend, type Interval } from '../../../../market/interval.ts';
import { mapped } from '../../../../numerics/doubles.ts';
import type { Range } from '../../../../numerics/range.ts';
import { filled, NO_EXERCISE, NO_SINGULARITIES, type ValueFunction, valueFunction } from './value-function.ts';
import { capped, sumOf } from './sums.ts';
import { interpolate, type GridValues } from './grid-values.ts';

const driftOver = ({ to, rate, dividendYield }: Interval, from: number) => ({
  growth: Math.exp((rate - dividendYield) * (to - from)),
  discount: Math.exp(-rate * (to - from)),
});

export class ValueOperations {
  protected readonly exercise;
  protected readonly worth;
  private readonly strikes: number[];
  private readonly isVanilla: boolean;

  constructor(
    timeline: Timeline,
    private readonly factorNodes: number,
  ) {
    const { payoff, intervals } = timeline;
    this.exercise = linearPayoff(payoff);
    this.worth = worthIn(intervals);
    this.strikes = payoff.type === 'cash' || payoff.type === 'accumulator' ? [] : [payoff.strike];
    this.isVanilla = payoff.type === 'vanilla';
  }

  payoff(plus: number): ValueFunction {
    return filled((spot, target) => {
      const value = payoffAt(this.exercise, spot) + plus;
      for (let j = 0; j < target.length; j++) target[j] = value;
    }, this.strikes);
  }

  splice(outer: ValueFunction, inner: ValueFunction, { low, high }: Range): ValueFunction {
    const min = low === -Infinity ? -1 : Math.exp(low);
    const max = Math.exp(high);
    const inside = (spot: number) => spot > min && spot < max;
    const singularities = [min, max];
    for (const spot of inner.singularities) if (inside(spot)) singularities.push(spot);
    for (const spot of outer.singularities) if (!inside(spot)) singularities.push(spot);
    return valueFunction(
      (spot, target) => (inside(spot) ? inner : outer).continuationAt(spot, target),
      singularities,
      inner.samples,
      { outer, inner, min, max },
    );
  }

  add(values: ValueFunction, other: ValueFunction, weight: number, range: Range): ValueFunction {
    return sumOf(values, other, weight, range, this.factorNodes);
  }

  atMost(values: ValueFunction, cap: Payment, date: number): ValueFunction {
    return capped(values, this.worth.onDate(cap, date).cash, this.factorNodes);
  }

  /** A payment that is worth the same on every factor node: any but cash at expiry under a random rate. */
  protected linear(payment: Payment, date: number): ValueFunction {
    const { cash, shares } = this.worth.onDate(payment, date);
    return filled((spot, target) => {
      for (let j = 0; j < target.length; j++) target[j] = cash + shares * spot;
    });
  }

  /** A needless singularity would smooth the values, so those from a grid leave out the kink of a vanilla. */
  orExercise({ continuationAt, singularities, samples }: ValueFunction, strikes = this.strikes): ValueFunction {
    return valueFunction(
      // Where the payoff is nothing, a value below it is a harmless overshoot of the grid.
      (spot, target) => Math.max(continuationAt(spot, target), payoffAt(this.exercise, spot) || NO_EXERCISE),
      [...singularities, ...strikes],
      samples,
    );
  }

  beforeDividend({ continuationAt, singularities, samples }: ValueFunction, interval: Interval): ValueFunction {
    return valueFunction(
      (spot, target) => continuationAt(exDividend(interval, spot), target),
      [0, ...singularities].map((spot) => cumDividend(interval, spot)),
      mapped(samples, (spot) => cumDividend(interval, spot)),
    );
  }

  /** The values at the start of an interval without variance, which only drifts and discounts them. */
  protected drifted({ continuationAt, singularities, samples }: ValueFunction, interval: Interval): ValueFunction {
    const { growth, discount } = driftOver(interval, interval.from);
    return valueFunction(
      (spot, target) => {
        const exercised = continuationAt(growth * spot, target);
        for (let j = 0; j < target.length; j++) target[j] *= discount;
        return discount * exercised;
      },
      singularities.map((spot) => spot / growth),
      mapped(samples, (spot) => spot / growth),
    );
  }

  /** The same for values on a grid with one factor node, at any time in the interval. */
  protected driftedGrid(grid: GridValues, interval: Interval, time: number, american: boolean): GridValues {
    const { growth, discount } = driftOver(interval, time);
    const spots = mapped(grid.spots, (spot) => spot / growth);
    const floorAt = (i: number) => (american && payoffAt(this.exercise, spots[i])) || NO_EXERCISE;
    return { ...grid, spots, values: grid.values.map((value, i) => Math.max(discount * value, floorAt(i))) };
  }

  protected fromGrid(grid: GridValues, american: boolean): ValueFunction {
    let cell = 0;
    const onGrid = valueFunction(
      (spot, target) => {
        cell = interpolate(grid, spot, target, cell);
        return NO_EXERCISE;
      },
      NO_SINGULARITIES,
      grid.spots,
      undefined,
      grid,
    );
    return american ? this.orExercise(onGrid, this.isVanilla ? [] : this.strikes) : onGrid;
  }
}
