// Delta and gamma under sticky quotes, as differences of prices between which the spot and the surface move together.
// A slight move of the surface alone gives gamma as V_SS + 2V_Ss + V_ss: three large terms that cancel, each with the
// grid's error on the shortest smile. A wide step leaves only the error of the prices.
import { jumpsAtStrike, linearPayoff } from '../../../contract/payoff.ts';
import { barriersOf, logLevelsOf, paymentLevelsOf } from '../../../contract/states.ts';
import type { Timeline } from '../../../contract/timeline.ts';
import type { MarketBump } from '../../../market/bump.ts';
import { paysDividend } from '../../../market/interval.ts';
import { once } from '../../../numerics/once.ts';
import { clamp } from '../../../numerics/range.ts';
import type { GridLevel, GridValuation, Scheme, WorkMeter } from '../scheme.ts';

/** Of the distance over which the price bends. */
const STEP_FRACTION = 0.1;
/** A level makes only a part of the price, so the distance may be this many times that to it. */
const LEVEL_REACH = 1.5;
/** The spot's moves, in steps. The doubled ones measure the bias. */
const MOVES = [0, 1, -1, 2, -2];
/** Nothing is gained by a step under this many times the slight one. */
const MIN_WIDENING = 2;
/** In log spot. A relative move must leave the spot well above 0. */
const MAX_DISTANCE = 1;

/**
 * In log spot: the standard deviation to maturity, or less if a level is nearer than that, and comes so soon that it has
 * not been smoothed over as far.
 */
function bendingDistance(timeline: Timeline): number {
  const { intervals, states, payoff, spot } = timeline;
  const logSpot = Math.log(spot);
  const jumps = jumpsAtStrike(timeline) && 'strike' in payoff ? [Math.log(payoff.strike)] : [];
  const { from, to } = linearPayoff(payoff);
  const inTheMoney = Math.log(clamp(spot, from, to));
  let [min, variance] = [MAX_DISTANCE, 0];
  const meet = (levels: readonly number[], after: number) => {
    for (const level of levels)
      min = Math.min(min, LEVEL_REACH * Math.max(Math.sqrt(after), Math.abs(level - logSpot)));
  };
  intervals.forEach((interval, index) => {
    const before = variance;
    variance += interval.volatility ** 2 * (interval.to - interval.from);
    for (const { rules } of states) {
      const { opening, american, closing, payments, exercisable, issuerCall } = rules[index];
      meet([...barriersOf(rules[index]).map(({ start }) => start), ...logLevelsOf(opening)], before);
      if (american) meet(jumps, before);
      meet([...logLevelsOf(closing), ...paymentLevelsOf(payments)], variance);
      // A choice leaves a kink, which for the holder's may be anywhere in the money.
      if (exercisable || (american && paysDividend(interval))) meet([inTheMoney], variance);
      if (issuerCall) meet([logSpot], variance);
    }
  });
  return Math.min(min, Math.sqrt(variance));
}

/** The step as a fraction of the spot, if it is worth taking in place of the `slight` one. */
export function wideSpotStep(timeline: Timeline, slight: number | undefined): number | undefined {
  const step = STEP_FRACTION * bendingDistance(timeline);
  return slight && step >= MIN_WIDENING * slight ? step : undefined;
}

/** Values wide bumps on meshes of their own, which `schemeAt` makes as fine around each moved spot as around today's. */
export function withWideSpotBump<Result extends GridValuation & { otherSide?: unknown }>(
  scheme: Scheme<Result>,
  schemeAt: (spots: readonly number[]) => Scheme<Result>,
  spot: number,
  step: number,
): Scheme<Result> {
  const wide = once(() => schemeAt(MOVES.map((steps) => spot * (1 + steps * step))));
  const solved = new Map<string, Result[]>();
  const unmovedOn = (level: GridLevel, spend: WorkMeter) => {
    const valuations = solved.get(level.join()) ?? wide().solve(level, spend);
    solved.set(level.join(), valuations);
    return valuations;
  };
  const changeOn = (level: GridLevel, bump: MarketBump, spend: WorkMeter) => {
    const [unmoved, at] = [unmovedOn(level, spend), MOVES.indexOf(Math.round(bump.spot / step))];
    const { price, delta } = wide().changes(level, [bump], unmoved, spend)[0][at];
    return [
      { price: price + (unmoved[at].price - unmoved[0].price), delta: delta + (unmoved[at].delta - unmoved[0].delta) },
    ];
  };
  return {
    ...scheme,
    changes: (level, bumps, base, spend) =>
      bumps.map((bump) =>
        Math.abs(bump.spot) >= step ? changeOn(level, bump, spend) : scheme.changes(level, [bump], base, spend)[0],
      ),
    wideSpotBump: {
      step,
      isSmooth: (level, spend) =>
        !unmovedOn(level, spend).some(({ exercised, otherSide }) => exercised === true || otherSide),
    },
  };
}
