// A CIR short rate, which sets the spot's drift and the discount: dr = κ(θ − r)dt + σr√r dZ.
import { linearPayoff } from '../../../../contract/payoff.ts';
import { logLevelsOf, barriersOf, paymentLevelsOf } from '../../../../contract/states.ts';
import { logLevelAt, type Timeline } from '../../../../contract/timeline.ts';
import { cumDividend, totalVariance } from '../../../../market/interval.ts';
import type { RateModel } from '../../../../market/models/cir.ts';
import { bumped } from '../../../../market/bump.ts';
import { cirBond } from '../../../../numerics/cir-bond.ts';
import { decayTime, meanAt, type SquareRootProcess } from '../../../../numerics/square-root-process.ts';
import type { DispersalModel } from '../mesh/domain.ts';
import type { Dynamics } from './dynamics.ts';

/** Accrued interest beyond this discounts cash to nothing, and the far boundary is exact for shares. */
const MAX_ACCRUAL = 14;
/** Central differences ripple beyond a cell Péclet number of 1, but up to this they err less than added diffusion. */
const PECLET = 8;

/** Roughly the standard deviation of ∫ r dt from today to `time`, and the scale of its exponential upper tail. */
function accrualSpread(rate: SquareRootProcess, time: number): { deviation: number; tail: number } {
  const memory = decayTime(rate.meanReversion, time);
  const level = Math.max(rate.today, meanAt(rate, time));
  return {
    deviation: rate.volatility * memory * Math.sqrt(level * (time - (2 / 3) * memory)),
    tail: 2 * rate.volatility ** 2 * memory * Math.min(memory, time / 6),
  };
}

/** The log spot above which the price is linear in the spot whatever the rate does, since a rate only lifts the spot. */
function linearAbove({ payoff, exercise, intervals, states }: Timeline, deviations: number): number {
  const { shares, to } = linearPayoff(payoff);
  // The higher the rate, the higher the spot at which a call is exercised.
  if (exercise !== 'european' && shares > 0 && to === Infinity) return Infinity;
  let top = payoff.type === 'cash' ? -Infinity : Math.log(payoff.strike);
  let [variance, fall] = [0, 0];
  intervals.forEach((interval, index) => {
    const { from, to, volatility, dividendYield } = interval;
    for (const { rules } of states) {
      const { opening, closing, payments } = rules[index];
      const ends = barriersOf(rules[index]).flatMap((j) => [j.start, logLevelAt(j, interval, to)]);
      top = Math.max(top, ...ends, ...logLevelsOf(opening), ...logLevelsOf(closing), ...paymentLevelsOf(payments));
    }
    variance += volatility ** 2 * (to - from);
    fall += Math.max(dividendYield + volatility ** 2 / 2, 0) * (to - from);
  });
  const cum = intervals.reduceRight((spot, interval) => cumDividend(interval, spot), Math.exp(top));
  return Math.log(cum) + fall + deviations * Math.sqrt(variance);
}

function dispersalOf(timeline: Timeline, rate: SquareRootProcess, deviations: number): DispersalModel {
  const ceiling = linearAbove(timeline, deviations);
  let [variance, accrued] = [0, 0];
  return ({ from, to, volatility, dividendYield }, top) => {
    const duration = to - from;
    const rates = [from, (from + to) / 2, to].map((time) => meanAt(rate, time));
    const convexity = volatility ** 2 / 2;
    variance += volatility ** 2 * duration;
    accrued += Math.min(...rates) * duration;
    const { deviation, tail } = accrualSpread(rate, to);
    const diffused = deviations * Math.sqrt(variance);
    const lifted = Math.min(MAX_ACCRUAL, deviations * deviation + (tail * deviations ** 2) / 2);
    const headroom = ceiling - (top + diffused - Math.max(dividendYield, 0) * duration);
    return {
      down: diffused + Math.min(accrued, deviations * deviation),
      up: diffused + Math.max(Math.min(lifted, headroom), 0),
      drifts: {
        min: Math.min(...rates) - dividendYield - convexity,
        likely: rates[1] - dividendYield - convexity,
        // What is paid in shares sees the spot drift up by its variance.
        max: Math.max(...rates) - dividendYield + convexity,
      },
      deviation: Math.sqrt(variance + Math.min(deviation, accrued) ** 2),
    };
  };
}

export function cirDynamics(timeline: Timeline, model: RateModel): Dynamics {
  const { intervals, maturity } = timeline;
  const { meanReversion, longRunRate: longRun, volatility, correlation } = model;
  const factor = { today: intervals[0].rate, meanReversion, longRun, volatility, correlation };
  const deviation = Math.sqrt(totalVariance(timeline));
  return {
    maturity,
    volatilities: intervals.map((interval) => interval.volatility),
    factor,
    role: 'rate',
    noise: Math.min(accrualSpread(factor, maturity).deviation / deviation, 1) || 0,
    layerWidth: 1,
    // Room to read rho off the factor nodes.
    margin: 0.02 * Math.min(deviation / maturity, 1 / maturity, 1),
    shareMeasureDrift:
      (0.5 * correlation * volatility * deviation * decayTime(meanReversion / 2, maturity)) / Math.sqrt(maturity),
    dispersal: (deviations) => dispersalOf(timeline, factor, deviations),
    coefficients: (bump) => ({
      timeline: bumped(timeline, bump),
      factor,
      steady: true,
      peclet: PECLET,
      fillByFactor(_, levels, { rates, variances }) {
        rates.set(levels);
        variances.fill(1);
      },
      fillBySpot: (interval, _time, _spots, volatilities) => volatilities.fill(interval.volatility),
      discountsOn: (levels) => (time, target) => {
        const { logLevel, duration } = cirBond(model, maturity - time);
        for (let j = 0; j < levels.length; j++) target[j] = Math.exp(logLevel - duration * levels[j]);
      },
    }),
  };
}
