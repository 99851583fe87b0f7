import { linearPayoff } from '../../contract/payoff.ts';
import { hasBarrier, largestRebate, type Timeline } from '../../contract/timeline.ts';
import { totalVariance } from '../../market/interval.ts';
import { normalCdf } from '../../numerics/normal.ts';
import { clearances } from './bumps.ts';
import { periodsOf, logSpotMoments } from './periods.ts';

/** An empirical margin: a standard error from fewer events is too uncertain for a normal interval. */
const MIN_EVENTS = 8;

/** An event that no path met is, at 99%, expected on fewer paths than this. */
const UNSEEN_EVENTS = Math.log(100);

/** About how much a path's value changes if it crosses the strike or a barrier; 0 where there is neither. */
function eventSize(timeline: Timeline): number {
  if (timeline.payoff.type === 'note') return timeline.scale;
  if (timeline.payoff.type === 'accumulator') return timeline.scale * Math.min(1, Math.sqrt(totalVariance(timeline)));
  const { cash, shares, from, to } = linearPayoff(timeline.payoff);
  if (!hasBarrier(timeline) && from === 0 && to === Infinity) return 0;
  const { spot, payoff, states } = timeline;
  const rebate = largestRebate(timeline);
  const usualMove = spot * Math.min(1, Math.sqrt(totalVariance(timeline)));
  const paid = payoff.type === 'vanilla' ? Math.max(0, cash + shares * spot) + usualMove : cash + shares * spot;
  if (states.length > 1 || rebate > 0) return Math.max(paid, rebate);
  // Beside a barrier, even a path that leaves by four deviations keeps only this fraction of its payoff.
  const { below, above } = clearances(timeline);
  const [{ volatility, to: years, rate, dividendYield }] = timeline.intervals;
  const away = 4 / (volatility * Math.sqrt(years)) + Math.abs(rate - dividendYield) / volatility ** 2;
  return paid * Math.min(1, 2 * Math.min(below, above) * away);
}

/** Whether the strike, or the barrier on either side, lies where few paths reach. */
function hasRemoteLevel(timeline: Timeline, paths: number): boolean {
  const { payoff } = timeline;
  const dates = logSpotMoments(timeline, periodsOf(timeline));
  const { centre, deviation } = dates[dates.length - 1];
  const nearest = (side: 'lowerLimit' | 'upperLimit') =>
    dates.reduce((min, date) => Math.min(min, Math.abs(date.centre - date.period[side]) / date.deviation), Infinity);
  const toStrike = payoff.type === 'cash' ? Infinity : Math.abs(Math.log(payoff.strike) - centre) / deviation;
  const distances = [nearest('lowerLimit'), nearest('upperLimit'), toStrike];
  return distances.some((distance) => distance < Infinity && paths * normalCdf(-distance) < 2 * MIN_EVENTS);
}

/**
 * What events too rare for the sample could add to the price; 0 where the standard error covers that. `squares` are the
 * batches' sums of squared errors, which are uneven when a few paths make them. The thresholds are empirical, and
 * test/monte-carlo/prices.long.test.ts guards them.
 */
export function rareEventMargin(timeline: Timeline, paths: number, squares: readonly number[], standardError: number) {
  const oneEvent = eventSize(timeline) / paths;
  if (oneEvent === 0) return 0;
  const total = squares.reduce((sum, square) => sum + square);
  const events = 1 / squares.reduce((sum, square) => sum + (square / total) ** 2, 0);
  const tooQuiet = standardError <= (hasRemoteLevel(timeline, paths) ? 2 : 0.02) * oneEvent;
  return tooQuiet || events < MIN_EVENTS ? UNSEEN_EVENTS * Math.max(oneEvent, standardError / 2) : 0;
}
