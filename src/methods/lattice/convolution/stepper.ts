// The stepper that crosses an interval in one convolution. docs/reference/many-dates.md describes it.
import type { ContinuousBarrier, Rebate } from '../../../contract/states.ts';
import { barriersInto, type Timeline } from '../../../contract/timeline.ts';
import type { Range } from '../../../numerics/range.ts';
import { exerciseOf } from '../trinomial/values/exercise.ts';
import type { Boundaries, Stepper } from '../induction.ts';
import type { WorkMeter } from '../scheme.ts';
import { convolutionWork, LANE_SHARE, pointWork } from './cost.ts';
import { convolve } from './grid/convolve.ts';
import type { Grid } from './grid/grid.ts';
import { corridorAt, linesWithin, overreachOf, roundsFor } from './lines.ts';
import type { Markets, Move } from './markets.ts';
import { withExercise } from './values/exercise.ts';
import { Mirror, steadyValue, withImages } from './values/images.ts';
import { CumDividend, Exponential, placeBefore } from './values/shapes.ts';
import { above, addWithin, below, EVERYWHERE, overlap, type Term, termOf, type Terms } from './values/terms.ts';

/** Terms, and a move that they have yet to be carried over. Moves add up until something looks at the spot. */
export interface Values {
  terms: Terms;
  move: Move | undefined;
  /** Between the lines at the move's start. */
  readonly alive: Range;
  /** Whether another state's hits read them too, so that they make their move once for all readers. */
  readonly shared: boolean;
}

/** For a line, the edge that its `Mirror` asks for. */
type Edge = (line: ContinuousBarrier) => Terms;

const valuesOf = (terms: Terms): Values => ({ terms, move: undefined, alive: EVERYWHERE, shared: false });

export function convolutionStepper(
  timeline: Timeline,
  markets: Markets,
  grid: Grid,
  spend: WorkMeter,
): Stepper<Values, Edge> {
  const { intervals, states } = timeline;
  const { lanes } = markets;
  const exercise = exerciseOf(timeline.payoff);
  const laneWork = 1 + LANE_SHARE * (grid.lanes - 2);
  /** By state, all that is still needed once an interval is crossed. */
  const latest: Terms[] = [];

  const constant = (amount: number, range: Range, exponent = 0): Terms =>
    amount === 0 || range.low >= range.high ? [] : [termOf(new Exponential(amount, exponent), range)];
  const inTheMoney = { low: exercise.from, high: exercise.to };
  const payoff = [...constant(exercise.shape.cash, inTheMoney), ...constant(exercise.shape.shares, inTheMoney, 1)];

  function amountAt({ amount, paid }: Rebate, date: number): Terms {
    if (amount === 0 || paid === 'at-hit') return constant(amount, EVERYWHERE);
    const wait = { from: date, to: intervals.length };
    return [termOf(new Exponential(lanes.map((_, lane) => amount * markets.discount(wait, lane))), EVERYWHERE)];
  }

  /** Makes the move, if one is left. Values that are not shared are read once, so they do so only where wanted. */
  function settle(values: Values, wanted: Range): void {
    const { terms, move, alive, shared } = values;
    if (!move) return;
    const range = shared ? alive : overlap(wanted, alive);
    const reached = overlap(range, grid.frame.domain);
    values.move = undefined;
    values.terms = [];
    if (terms.length === 0 || reached.low >= reached.high) return;
    const shape = convolve(terms, reached, move, markets, grid);
    spend(laneWork * convolutionWork(shape.block.size / grid.lanes, terms.length, grid.resolution));
    values.terms = [termOf(shape, range)];
  }

  /** Adds the terms within a range to a list, and gives that. */
  function addTerms(terms: Term[], values: Values, wanted: Range): Term[] {
    if (wanted.low >= wanted.high) return terms;
    settle(values, wanted);
    return addWithin(terms, values.terms, wanted);
  }

  /** All the terms, for work that reads them one place at a time. */
  function pointwise(values: Values): Terms {
    const terms = addTerms([], values, EVERYWHERE);
    for (const { shape } of terms) spend(pointWork((shape.block?.size ?? 0) / grid.lanes));
    return terms;
  }

  function crossFreely(index: number, state: number, ending: Values, shared: boolean): Values {
    if (shared && barriersInto(timeline, state, index).length > 0) settle(ending, EVERYWHERE);
    const move = { from: index, to: ending.move?.to ?? index + 1, overreach: ending.move?.overreach ?? 0 };
    return { terms: ending.terms, move, alive: EVERYWHERE, shared };
  }

  function crossBetween(
    lines: Boundaries<ContinuousBarrier>,
    edges: Boundaries<Edge>,
    index: number,
    ending: Values,
    shared: boolean,
  ): Values {
    const interval = intervals[index];
    const { lower, upper } = lines;
    const terms = withImages(
      addTerms([], ending, corridorAt(lines, interval, interval.to)),
      lower && edges.lower && new Mirror(lower, 'lower', edges.lower(lower), markets.at(index)),
      upper && edges.upper && new Mirror(upper, 'upper', edges.upper(upper), markets.at(index)),
      roundsFor(lines, interval, grid.resolution.deviations),
    );
    const move = { from: index, to: index + 1, overreach: overreachOf(lines, interval) };
    return { terms, move, alive: corridorAt(lines, interval, interval.from), shared };
  }

  return {
    payoff: (plus) => valuesOf([...payoff, ...constant(plus, EVERYWHERE)]),
    amount: (payment, date) => valuesOf(amountAt(payment, date)),
    amountAlong: (payment, index) => (line) => {
      if (payment.amount === 0 || payment.paid === 'at-expiry') return amountAt(payment, index + 1);
      return [termOf(steadyValue(payment.amount, line, markets.at(index)), EVERYWHERE)];
    },
    splice(outer, inner, range) {
      const terms = addTerms([], inner, range);
      if (outer.terms.length === 0) return valuesOf(terms);
      return valuesOf(addTerms(addTerms(terms, outer, below(range.low)), outer, above(range.high)));
    },
    orExercise: (values) => valuesOf(withExercise(pointwise(values), payoff, exercise, grid)),
    beforeDividend: (values, interval) =>
      valuesOf(
        pointwise(values).map(({ low, high, shape }) => ({
          low: placeBefore(interval, low),
          high: placeBefore(interval, high),
          shape: new CumDividend(shape, interval, grid),
        })),
      ),
    rollBack(index, state, ending, edges) {
      const lines = linesWithin(grid.frame.domain, intervals[index], states[state].rules[index]);
      const shared = state < states.length - 1;
      const values = lines
        ? crossBetween(lines, edges, index, ending, shared)
        : crossFreely(index, state, ending, shared);
      latest[state] = values.terms;
      if (!shared && grid.isLittered) grid.keep(latest.flat().flatMap(({ shape }) => shape.block ?? []));
      return { values, along: () => () => latest[state] };
    },
  };
}
