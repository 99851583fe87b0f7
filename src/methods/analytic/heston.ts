// Plain Europeans under Heston's model, by Fourier inversion. Each Greek is an integral of its own, with its own bound.
import { jumpsAtStrike, linearPayoff } from '../../contract/payoff.ts';
import type { Greeks } from '../../api/answer.ts';
import type { Greek } from '../../api/request.ts';
import { hasBarrier, type Timeline } from '../../contract/timeline.ts';
import { expectation, type HestonIntegrals } from '../../market/heston/integral.ts';
import type { Heston } from '../../market/heston/schema.ts';
import { type Interval, UNIT_JACOBIAN } from '../../market/interval.ts';
import type { Prepared, Solution, Task } from '../method.ts';

/** Microseconds. */
const COST = 250;

const NOTHING: HestonIntegrals = { value: 0, slope: 0, curvature: 0, growth: 0, vega: 0, vanna: 0, volga: 0 };

const overLife = ({ intervals }: Timeline, of: (interval: Interval) => number): number =>
  intervals.reduce((sum, interval) => sum + of(interval) * (interval.to - interval.from), 0);

function meanPayoff({ payoff, maturity }: Timeline, heston: Heston, forward: number) {
  const { cash, shares, to } = linearPayoff(payoff);
  const above = to === Infinity;
  if (payoff.type === 'cash' || payoff.strike === 0) {
    const figures = above ? { ...NOTHING, value: cash + shares * forward, slope: shares * forward } : NOTHING;
    return { figures, errors: NOTHING };
  }
  const jump = jumpsAtStrike({ payoff }) ? cash + shares * payoff.strike : 0;
  const strike = payoff.strike / forward;
  return expectation(heston, maturity, { cash, shares: shares * forward, strike, above, jump });
}

/** Each Greek as a sum of multiples of the figures, before the discount. */
function weightsOf(timeline: Timeline, spot: number): Record<Greek, Partial<HestonIntegrals>> {
  const { rate, dividendYield } = timeline.intervals[0];
  const duration = (of: 'rate' | 'yieldByRate' | 'dividendYield') =>
    overLife(timeline, ({ jacobian = UNIT_JACOBIAN }) => jacobian[of]);
  return {
    delta: { slope: 1 / spot },
    gamma: { curvature: 1 / spot ** 2 },
    theta: { value: rate, slope: dividendYield - rate, growth: -1 },
    vega: { vega: 1 },
    vanna: { vanna: 1 / spot },
    volga: { volga: 1 },
    rho: { value: -duration('rate'), slope: duration('rate') - duration('yieldByRate') },
    dividendRho: { slope: -duration('dividendYield') },
  };
}

function solve({ timeline, greeks: wanted }: Task<'analytic'>, heston: Heston): Solution {
  const { spot, intervals } = timeline;
  const interest = overLife(timeline, (each) => each.rate);
  const income = overLife(timeline, (each) => each.dividendYield);
  const kept = intervals.reduce((fraction, { dividendProportion }) => fraction * (1 - dividendProportion), 1);
  const { figures, errors } = meanPayoff(timeline, heston, spot * kept * Math.exp(interest - income));
  const discount = Math.exp(-interest);
  const rounding = 4 * Number.EPSILON * (intervals.length + Math.abs(interest) + Math.abs(income));
  const errorIn = (name: keyof HestonIntegrals) => errors[name] + rounding * Math.abs(figures[name]);
  const weights = weightsOf(timeline, spot);
  const [greeks, greekErrors]: Greeks[] = [{}, {}];
  for (const greek of wanted) {
    const terms = Object.entries(weights[greek]) as [keyof HestonIntegrals, number][];
    greeks[greek] = terms.reduce((sum, [name, weight]) => sum + discount * (weight * figures[name]), 0);
    greekErrors[greek] = terms.reduce((sum, [name, weight]) => sum + discount * (Math.abs(weight) * errorIn(name)), 0);
  }
  const errorEstimate = discount * (errorIn('value') + rounding * Math.abs(figures.slope));
  return { price: discount * Math.max(figures.value, 0), errorEstimate, greeks, greekErrors };
}

export function prepareHeston(task: Task<'analytic'>, heston: Heston): Prepared | string {
  const { timeline } = task;
  if (hasBarrier(timeline) || timeline.states.length > 1)
    return "Under Heston's model it has no formula for a barrier.";
  if (timeline.intervals.some(({ dividend }) => dividend > 0)) return 'It has no formula for a cash dividend.';
  return { cost: COST, solve: () => solve(task, heston) };
}
