// Solves the Black-Scholes equation in x = ln S, with r, q and σ constant within each interval, by convolution:
//
//   V(t, x) = e^(−rτ) ∫ V(t + τ, y) φ((y − x − μτ) / (σ√τ)) dy / (σ√τ),   μ = r − q − ½σ².
//
// At a continuous barrier b with slope β, V(t + τ, y) is first extended past b by its image,
// −exp(−2(μ − β)(y − b)/σ²)·V(t + τ, 2b − y), so that the integral vanishes along the barrier.
//
// Scheme: one integral from each observation date to the one before, by the trapezoid rule with end corrections at
// discontinuities, on nested uniform meshes that are refined around singularities.
// Order: exact in time. In x the spacing and the stencils are refined together, so the error falls geometrically with
// the level, by about `GAIN` each.
// Sources: Andricopoulos, Widdicks, Duck and Newton (2003), "Universal option valuation using quadrature methods";
// Kunitomo and Ikeda (1992), "Pricing options with curved boundaries", for the images.
// See docs/reference/many-dates.md for the meshes.
import type { Barriers, ContinuousBarrier, Payment } from '../../../contract/states.ts';
import { barriersInto, corridorAt, type Timeline } from '../../../contract/timeline.ts';
import { type Holding, worthIn } from '../../../contract/worth.ts';
import { once } from '../../../numerics/once.ts';
import { EVERYWHERE, overlap, type Range } from '../../../numerics/range.ts';
import { exerciseOf } from '../trinomial/values/exercise.ts';
import type { Boundaries, Stepper } from '../induction.ts';
import type { WorkMeter } from '../scheme.ts';
import { convolutionWork, LANE_COST_FRACTION, pointWork } from './cost.ts';
import { convolve } from './convolve.ts';
import type { NestedGrid } from './grid/grid.ts';
import { barriersWithin, imageMarginOf, roundsFor } from './barriers.ts';
import type { LaneMarkets, Transition } from './markets.ts';
import { atMost, withExercise } from './values/exercise.ts';
import { mirrorIn, steadyShares, steadyValue, withImages } from './values/images.ts';
import { beforeDividend, Exponential, logSpotBefore } from './values/shapes.ts';
import { above, addWithin, below, type Term, termOf, type TermSum, times } from './values/terms.ts';

/** Terms, and a transition still to be applied to them. Drift and variance accumulate until the next observation. */
export interface PendingValues {
  terms: TermSum;
  transition: Transition | undefined;
  /** The corridor between the barriers at the transition's start. */
  readonly corridor: Range;
  /** Whether they may be read more than once, as by another state's barriers, so that they are convolved once over the whole corridor. */
  readonly shared: boolean;
}

/** For a barrier, the particular solution that `mirrorIn` needs. */
type ParticularSolution = (barrier: ContinuousBarrier) => TermSum;

const valuesOf = (terms: TermSum): PendingValues => ({
  terms,
  transition: undefined,
  corridor: EVERYWHERE,
  shared: false,
});

export function convolutionStepper(
  timeline: Timeline,
  markets: LaneMarkets,
  grid: NestedGrid,
  spend: WorkMeter,
): Stepper<PendingValues, ParticularSolution> {
  const { intervals, states } = timeline;
  const { lanes, exerciseLane } = markets;
  const exercise = exerciseOf(timeline.payoff);
  const laneWork = 1 + LANE_COST_FRACTION * (grid.lanes - 2);
  /** By state, the terms that are still needed after the last rollback. */
  const latest: TermSum[] = [];

  const constant = (amount: number, range: Range, exponent = 0): TermSum =>
    amount === 0 || range.low >= range.high ? [] : [termOf(new Exponential(amount, exponent), range)];
  const inTheMoney = { low: exercise.from, high: exercise.to };
  const payoff = [...constant(exercise.shape.cash, inTheMoney), ...constant(exercise.shape.shares, inTheMoney, 1)];

  const worthByLane = once(() => lanes.map(worthIn));

  /** Terms for cash and shares that differ by lane. */
  const termsFor = (holdings: readonly Holding[]): TermSum =>
    (['cash', 'shares'] as const).flatMap((part, exponent) =>
      holdings[0][part] === 0
        ? []
        : termOf(
            new Exponential(
              holdings.map((each) => each[part]),
              exponent,
            ),
            EVERYWHERE,
          ),
    );

  function amountAt(payment: Payment, date: number): TermSum {
    const { amount, shares, paid } = payment;
    if (paid === 'after-wait' && !intervals[date - 1].wait) {
      return shares
        ? constant(amount, EVERYWHERE).concat(constant(shares, EVERYWHERE, 1))
        : constant(amount, EVERYWHERE);
    }
    if (shares || paid === 'after-wait') return termsFor(worthByLane().map(({ onDate }) => onDate(payment, date)));
    if (amount === 0 || paid === 'at-hit') return constant(amount, EVERYWHERE);
    const wait = { from: date, to: intervals.length };
    return [termOf(new Exponential(lanes.map((_, lane) => amount * markets.discount(wait, lane))), EVERYWHERE)];
  }

  /** Applies a pending transition. Values that are not shared are read once, so only the wanted range is convolved. */
  function applyTransition(values: PendingValues, wanted: Range): void {
    const { terms, transition, corridor, shared } = values;
    if (!transition) return;
    const range = shared ? corridor : overlap(wanted, corridor);
    const reached = overlap(range, grid.mesh.domain);
    values.transition = undefined;
    values.terms = [];
    if (terms.length === 0 || reached.low >= reached.high) return;
    const shape = convolve(terms, reached, transition, markets, grid);
    spend(laneWork * convolutionWork(shape.block.size / grid.lanes, terms.length, grid.resolution));
    values.terms = [termOf(shape, range)];
  }

  /** Adds the terms within a range to a list, and gives that. */
  function addTerms(terms: Term[], values: PendingValues, wanted: Range): Term[] {
    if (wanted.low >= wanted.high) return terms;
    applyTransition(values, wanted);
    return addWithin(terms, values.terms, wanted);
  }

  /** All the terms, for work that interpolates them point by point. */
  function pointwise(values: PendingValues): TermSum {
    const terms = addTerms([], values, EVERYWHERE);
    for (const { shape } of terms) spend(pointWork((shape.block?.size ?? 0) / grid.lanes));
    return terms;
  }

  function rollBackFreely(index: number, state: number, ending: PendingValues, shared: boolean): PendingValues {
    if (shared && barriersInto(timeline, state, index).length > 0) applyTransition(ending, EVERYWHERE);
    const { to, imageMargin } = ending.transition ?? { to: index + 1, imageMargin: 0 };
    const transition = { from: index, to, imageMargin };
    return { terms: ending.terms, transition, corridor: EVERYWHERE, shared };
  }

  function rollBackBetween(
    barriers: Barriers,
    particular: Boundaries<ParticularSolution>,
    index: number,
    ending: PendingValues,
    shared: boolean,
  ): PendingValues {
    const interval = intervals[index];
    const { lower, upper } = barriers;
    const terms = withImages(
      addTerms([], ending, corridorAt(barriers, interval, interval.to)),
      lower && particular.lower && mirrorIn(lower, 'lower', particular.lower(lower), markets.at(index)),
      upper && particular.upper && mirrorIn(upper, 'upper', particular.upper(upper), markets.at(index)),
      roundsFor(barriers, interval, grid.resolution.deviations),
    );
    const transition = { from: index, to: index + 1, imageMargin: imageMarginOf(barriers, interval) };
    return { terms, transition, corridor: corridorAt(barriers, interval, interval.from), shared };
  }

  return {
    payoff: (plus) => valuesOf([...payoff, ...constant(plus, EVERYWHERE)]),
    amount: (payment, date) => valuesOf(amountAt(payment, date)),
    amountAlong: (payment, index) => (barrier) => {
      if (payment.shares) {
        if (payment.paid === 'at-hit')
          return [termOf(steadyShares(payment.shares, barrier, markets.at(index)), EVERYWHERE)];
        return termsFor(worthByLane().map(({ within }) => within(payment, index, intervals[index].to)));
      }
      if (payment.amount === 0 || payment.paid === 'at-expiry') return amountAt(payment, index + 1);
      return [termOf(steadyValue(payment.amount, barrier, markets.at(index)), EVERYWHERE)];
    },
    splice(outer, inner, range) {
      const terms = addTerms([], inner, range);
      if (outer.terms.length === 0) return valuesOf(terms);
      return valuesOf(addTerms(addTerms(terms, outer, below(range.low)), outer, above(range.high)));
    },
    add: (values, other, weight, range) =>
      valuesOf(addTerms([], values, EVERYWHERE).concat(times(addTerms([], other, range), weight))),
    atMost: (values, cap, date) =>
      valuesOf(
        atMost(
          pointwise(values),
          amountAt(cap, date),
          worthByLane()[exerciseLane].onDate(cap, date).cash,
          grid,
          exerciseLane,
        ),
      ),
    orExercise: (values) => valuesOf(withExercise(pointwise(values), payoff, exercise, grid, exerciseLane)),
    beforeDividend: (values, interval) =>
      valuesOf(
        pointwise(values).map(({ low, high, shape }) => ({
          low: logSpotBefore(interval, low),
          high: logSpotBefore(interval, high),
          shape: beforeDividend(shape, interval, grid.mesh),
        })),
      ),
    rollBack(index, state, ending, particular) {
      const barriers = barriersWithin(grid.mesh.domain, intervals[index], states[state].rules[index]);
      const isLast = state === states.length - 1;
      const shared = !isLast || (index > 0 && states[state].rules[index - 1].payments !== undefined);
      const values = barriers
        ? rollBackBetween(barriers, particular, index, ending, shared)
        : rollBackFreely(index, state, ending, shared);
      latest[state] = values.terms;
      if (isLast && grid.needsCompacting) grid.keep(latest.flat().flatMap(({ shape }) => shape.block ?? []));
      return { values, along: () => () => latest[state] };
    },
  };
}
