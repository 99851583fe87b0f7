// Plain Europeans on a surface, by Black's formula on its smile. A Greek that holds the local volatility fixed while
// the spot, a rate or the date moves has no formula, and is the lattice's.
import { linearPayoff } from '../../contract/payoff.ts';
import type { Greeks } from '../../api/answer.ts';
import type { Greek } from '../../api/request.ts';
import { hasBarrier, type Timeline } from '../../contract/timeline.ts';
import { NO_BUMP, shifted } from '../../market/interval.ts';
import { calibrate } from '../../market/smile/calibration.ts';
import { isExact } from '../../market/smile/svi.ts';
import type { Surface } from '../../market/smile/surface.ts';
import { shiftedSurface, type SurfaceShift, type SurfaceTerms } from '../../market/smile/terms.ts';
import { blackVega } from '../../numerics/black.ts';
import { normalCdf } from '../../numerics/normal.ts';
import { greekScalesOf } from '../greeks/bounds.ts';
import { latticeMethods } from '../lattice/index.ts';
import type { Prepared, Solution, Task } from '../method.ts';

interface BoundedNumber {
  readonly value: number;
  readonly error: number;
}

/** Microseconds, for the price and for each Greek. */
const COST = 10;
/** A price's noise relative to the contract's scale, and the bump that suits it, relative to the variable's scale. */
const EXACT = { noise: 1e-14, bump: 3e-4 };
const FITTED = { noise: 1e-11, bump: 2e-3 };

function meanPayoff({ payoff, maturity }: Timeline, surface: Surface): number {
  const { cash, shares, from, to } = linearPayoff(payoff);
  const { scale, floor } = surface.dividends.at(maturity);
  const [side, strike] = to === Infinity ? [1, from] : [-1, to];
  if (strike <= floor) return side > 0 ? cash + shares * (floor + scale) : 0;
  const k = Math.log((strike - floor) / scale);
  const { value: variance, slope } = surface.totalVariance(maturity, k);
  const deviation = Math.sqrt(variance);
  const high = deviation / 2 - k / deviation;
  // What the skew adds to the mean of X where the option pays, and over the strike to the chance that it does.
  const tilt = (-side * slope) / (2 * deviation);
  const chance = normalCdf(side * (high - deviation)) + tilt * blackVega(-k, deviation);
  const mean = normalCdf(side * high) + tilt * blackVega(k, deviation);
  return (cash + shares * floor) * chance + shares * scale * mean;
}

/** The true slope lies between the two one-sided ones, but for the terms of higher order that `fraction` stands for. */
function slopeOf(at: (move: number) => BoundedNumber, step: number, fraction: number): BoundedNumber {
  const [down, middle, up] = [at(-step), at(0), at(step)];
  const value = (up.value - down.value) / (2 * step);
  const halfGap = Math.abs(up.value - 2 * middle.value + down.value) / 2;
  return { value, error: (halfGap + (up.error + down.error) / 2) / step + 10 * fraction * fraction * Math.abs(value) };
}

function curvatureOf(at: (move: number) => BoundedNumber, step: number): BoundedNumber {
  const { value, error } = at(0);
  const [near, far] = [step, 2 * step].map((move) => (at(move).value - 2 * value + at(-move).value) / move ** 2);
  return { value: near, error: 2 * Math.abs(near - far) + (4 * error) / step ** 2 };
}

function solve({ timeline, greeks: wanted, progress }: Task, terms: SurfaceTerms): Solution {
  const { spot, scale } = timeline;
  const { noise, bump } = isExact(terms) ? EXACT : FITTED;
  const known = new Map<string, BoundedNumber>();
  const priceUnder = (move: Partial<SurfaceShift>): BoundedNumber => {
    const shift = { ...NO_BUMP, spot: 0, ...move };
    const key = JSON.stringify(shift);
    let price = known.get(key);
    if (price) return price;
    const { surface } = calibrate(known.size === 0 ? terms : shiftedSurface(terms, shift), () => {
      progress(0);
    });
    const interest = shifted(timeline, shift).intervals.reduce(
      (sum, { from, to, rate }) => sum + rate * (to - from),
      0,
    );
    const value = Math.exp(-interest) * meanPayoff(timeline, surface);
    known.set(key, (price = { value, error: noise * Math.max(scale, value) }));
    return price;
  };
  const { value: price, error: errorEstimate } = priceUnder({});
  const units = greekScalesOf(timeline, spot);
  // Powers of two, so that contracts share their bumped fits.
  const stepOf = (size: number) => 2 ** Math.floor(Math.log2(bump * size));
  const [spotStep, volatilityStep] = [spot * stepOf(1 / (units.delta * spot)), stepOf(1 / units.vega)];
  const bySpot = (volatility: number) => (move: number) => priceUnder({ spot: move / spot, volatility });
  const byVolatility = (volatility: number) => priceUnder({ volatility });
  const formulas: Partial<Record<Greek, () => BoundedNumber>> = {
    delta: () => slopeOf(bySpot(0), spotStep, bump),
    gamma: () => curvatureOf(bySpot(0), 4 * spotStep),
    vega: () => slopeOf(byVolatility, volatilityStep, bump),
    volga: () => curvatureOf(byVolatility, 4 * volatilityStep),
    rho: () => slopeOf((rate) => priceUnder({ rate }), stepOf(1 / units.rho), bump),
    dividendRho: () => slopeOf((dividendYield) => priceUnder({ dividendYield }), stepOf(1 / units.dividendRho), bump),
    vanna: () =>
      slopeOf(
        (volatility) => {
          const { value } = slopeOf(bySpot(volatility), spotStep, bump);
          return { value, error: errorEstimate / spotStep };
        },
        volatilityStep,
        4 * bump,
      ),
  };
  const [greeks, greekErrors]: Greeks[] = [{}, {}];
  for (const greek of wanted) {
    const { value, error } = formulas[greek]?.() ?? { value: NaN, error: NaN };
    // Where a Greek and its next derivative both vanish, the one after that still biases it.
    [greeks[greek], greekErrors[greek]] = [value, error + bump * bump * units[greek] * Math.abs(price)];
  }
  return { price: Math.max(price, 0), errorEstimate, greeks, greekErrors };
}

export function prepareOnSurface(task: Task<'analytic'>, terms: SurfaceTerms): Prepared | string {
  const { timeline, greeks } = task;
  if (hasBarrier(timeline) || timeline.states.length > 1) return 'On a surface it has no formula for a barrier.';
  if (terms.held) return 'It has no formula where the spot or a rate moves under a sticky model.';
  const hasFormula = (greek: Greek) =>
    terms.sticky === 'quotes' ? greek !== 'theta' : greek === 'vega' || greek === 'volga';
  const own = { ...task, greeks: greeks.filter(hasFormula) };
  const rest = greeks.filter((greek) => !hasFormula(greek));
  if (rest.length === 0) return { cost: COST * (1 + greeks.length), solve: () => solve(own, terms) };
  const lattice = latticeMethods[0].prepare({ ...task, options: { type: 'lattice' }, greeks: rest });
  if (typeof lattice === 'string') return lattice;
  return {
    cost: lattice.cost,
    solve() {
      const [exact, gridded] = [solve(own, terms), lattice.solve()];
      const merged = (of: 'greeks' | 'greekErrors') =>
        Object.fromEntries(greeks.map((greek) => [greek, (hasFormula(greek) ? exact : gridded)[of]?.[greek]]));
      return { ...exact, greeks: merged('greeks'), greekErrors: merged('greekErrors') };
    },
  };
}
