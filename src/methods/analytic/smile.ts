// Plain Europeans on a surface, by Black's formula on its smile. A Greek that holds the local volatility fixed while
// the spot, a rate or the date moves has no formula, and is left to the lattice.
import { linearPayoff, payoffAt } from '../../contract/payoff.ts';
import type { Greeks } from '../../api/answer.ts';
import type { Greek } from '../../api/request.ts';
import { hasBarrier, type Timeline } from '../../contract/timeline.ts';
import { bumped, BumpMap, type MarketBump, NO_BUMP } from '../../market/bump.ts';
import type { LocalModel } from '../../market/models/local.ts';
import { discountsOf } from '../../market/interval.ts';
import type { ForwardParts } from '../../market/smile/affine-dividends.ts';
import type { SurfaceGradient } from '../../market/smile/gradient/surface-gradient.ts';
import { calibrate } from '../../market/smile/calibration.ts';
import { isExact } from '../../market/smile/svi.ts';
import type { Surface } from '../../market/smile/surface.ts';
import { blackVega } from '../../numerics/black.ts';
import { normalCdf } from '../../numerics/normal.ts';
import { greekScalesOf } from '../greeks/bounds.ts';
import { type BumpSizes, differencesFor } from '../greeks/differences.ts';
import type { Prepared, Solution, Task } from '../method.ts';

/** Microseconds, for the price and for each Greek. */
const COST = 10;
/** A price's noise relative to the contract's scale, and the bump that suits it, relative to the variable's scale. */
const EXACT = { noise: 1e-14, bump: 3e-4 };
const FITTED = { noise: 1e-11, bump: 2e-3 };

/** The forward at maturity, and the total variance of X at the strike with its slope in k. */
interface BlackTerms extends ForwardParts {
  readonly variance: number;
  readonly slope: number;
}

function strikeOf({ payoff }: Timeline): number {
  const { from, to } = linearPayoff(payoff);
  return to === Infinity ? from : to;
}

function blackTermsOf(timeline: Timeline, surface: Surface): BlackTerms {
  const { scale, floor } = surface.dividends.at(timeline.maturity);
  const above = strikeOf(timeline) - floor;
  const { value = 0, slope = 0 } = above > 0 ? surface.totalVariance(timeline.maturity, Math.log(above / scale)) : {};
  return { scale, floor, variance: value, slope };
}

function meanPayoff(timeline: Timeline, { scale, floor, variance, slope }: BlackTerms): number {
  const payoff = linearPayoff(timeline.payoff);
  const { cash, shares, to } = payoff;
  const [side, strike] = [to === Infinity ? 1 : -1, strikeOf(timeline)];
  if (strike <= floor || variance === 0) return payoffAt(payoff, floor + scale);
  const k = Math.log((strike - floor) / scale);
  const deviation = Math.sqrt(variance);
  const high = deviation / 2 - k / deviation;
  // What the skew adds to the mean of X where the option pays, and over the strike to the chance that it does.
  const tilt = (-side * slope) / (2 * deviation);
  const chance = normalCdf(side * (high - deviation)) + tilt * blackVega(-k, deviation);
  const mean = normalCdf(side * high) + tilt * blackVega(k, deviation);
  return (cash + shares * floor) * chance + shares * scale * mean;
}

/** Of a standard deviation, for the formula's derivatives in its own terms. */
const GRADIENT_BUMP = 1e-4;

/** Adds the formula's derivatives in the surface. Gives what a small change of the intervals' rates then adds. */
export function addGradient(timeline: Timeline, gradient: SurfaceGradient): (moved: Timeline['intervals']) => number {
  const own = blackTermsOf(timeline, gradient.surface);
  const discount = discountsOf(timeline.intervals)(0, 0);
  const step = GRADIENT_BUMP * (Math.sqrt(own.variance) || 1);
  const by = (name: keyof BlackTerms, size: number) => {
    const [up, down] = [size, -size].map((move) => meanPayoff(timeline, { ...own, [name]: own[name] + move }));
    return (discount * (up - down)) / (2 * size);
  };
  const time = timeline.maturity;
  gradient.addForward({
    time,
    byScale: own.scale * by('scale', step * own.scale),
    byFloor: by('floor', step * own.scale),
  });
  if (own.variance > 0) {
    gradient.addStrike(time, strikeOf(timeline), by('variance', GRADIENT_BUMP * own.variance), by('slope', step));
  }
  const mean = meanPayoff(timeline, own);
  return (moved) => (discountsOf(moved)(0, 0) - discount) * mean;
}

/** A fit may have a kink between the bumps, so a slope's bound spans both sides, and a curvature's bias is measured. */
function bumpSizesOf(timeline: Timeline, fraction: number): BumpSizes {
  const { delta, vega, rho } = greekScalesOf(timeline, timeline.spot);
  return (parameter, order) => {
    const scale = parameter === 'spot' ? delta * timeline.spot : parameter === 'volatility' ? vega : rho;
    // A power of two, so that contracts share their bumped fits.
    const step = order ** 2 * 2 ** Math.floor(Math.log2(fraction / scale));
    return {
      steps: [step, -step],
      fraction: (step * scale) / order ** 2,
      ...(order === 1 ? { kinkWeight: 0.5 } : { doublingWeight: 2 }),
    };
  };
}

/** The formula sees the spot only through its surface, so delta and gamma are wholly those of bumps. */
const NO_SLOPES = { delta: 0, gamma: 0, theta: NaN };

function solve({ timeline, greeks: wanted, progress }: Task, model: LocalModel): Solution {
  const { noise, bump: fraction } = isExact(model.surface) ? EXACT : FITTED;
  const prices = new BumpMap<number>();
  const priceUnder = (bump: MarketBump) =>
    prices.ensure(bump, () => {
      const moved = bumped({ ...timeline, model }, bump);
      const { surface } = calibrate(moved.model.surface, () => {
        progress(0);
      });
      return discountsOf(moved.intervals)(0, 0) * meanPayoff(timeline, blackTermsOf(timeline, surface));
    });
  const price = priceUnder(NO_BUMP);
  const errorEstimate = noise * Math.max(timeline.scale, price);
  const changeFor = (bump: MarketBump) => ({ price: priceUnder(bump) - price, delta: 0 });
  const scales = greekScalesOf(timeline, timeline.spot);
  const [greeks, greekErrors]: Greeks[] = [{}, {}];
  for (const difference of differencesFor(wanted, timeline.spot, bumpSizesOf(timeline, fraction))) {
    const [{ greek }, value] = [difference, difference.value(NO_SLOPES, changeFor)];
    greeks[greek] = value;
    greekErrors[greek] =
      difference.noise(errorEstimate, 0) + difference.bias(value, scales[greek] * Math.abs(price), changeFor);
  }
  return { price: Math.max(price, 0), errorEstimate, greeks, greekErrors };
}

export function prepareOnSurface(task: Task<'analytic'>, model: LocalModel): Prepared | string {
  const [{ timeline, greeks }, { held, sticky }] = [task, model.surface];
  if (hasBarrier(timeline) || timeline.states.length > 1) return 'On a surface it has no formula for a barrier.';
  if (held) return 'It has no formula where the spot or a rate moves under a sticky model.';
  const hasFormula = (greek: Greek) =>
    sticky === 'quotes' ? greek !== 'theta' : greek === 'vega' || greek === 'volga';
  const [own, rest] = [greeks.filter(hasFormula), greeks.filter((greek) => !hasFormula(greek))];
  return {
    cost: COST * (1 + own.length),
    solve: () => solve({ ...task, greeks: own }, model),
    fallback: rest.length > 0 ? { greeks: rest } : undefined,
  };
}
