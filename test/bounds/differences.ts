// Greeks as central differences of the prices of whole requests, each with its own uncertainty.
import type { Greek } from 'corridor-pricer';
import type { Trade } from '../trades/index.ts';
import { barriersOf, type Estimate, type Estimates, periodsOf, usefulUncertainty, weightedSum } from './figures.ts';
import { timeToNextEvent, withMarket, withRateShift, withSpot, withTimePassed, withVolatilityShift } from './moves.ts';
import type { Pricer } from './pricer.ts';

/** A price is some 25 times better than its bound at the median, and neighbours err alike. */
const NOISE_PER_BOUND = 0.2;

type Valuation = (move: number) => Estimates;

const STENCILS = {
  slope: (step) => [
    [1 / (2 * step), step],
    [-1 / (2 * step), -step],
  ],
  curvature: (step) => [
    [1 / step ** 2, step],
    [-2 / step ** 2, 0],
    [1 / step ** 2, -step],
  ],
};

/**
 * Richardson's extrapolation over one and two steps. All of the gap between the two counts as uncertainty, since a kink
 * may lie between them. Where that gap is too wide to be of use, and is not noise, the step is cut up to twice.
 */
function derivative(
  trade: Trade,
  greek: Greek,
  at: (move: number) => Estimate,
  stencil,
  step: number,
  cuts = 2,
): Estimate {
  const [narrow, wide] = [step, 2 * step].map((size) =>
    weightedSum(STENCILS[stencil](size).map(([weight, move]) => [weight, at(move)])),
  );
  const { value, uncertainty } = weightedSum([
    [4 / 3, narrow],
    [-1 / 3, wide],
  ]);
  const [gap, noise] = [Math.abs(narrow.value - wide.value), NOISE_PER_BOUND * uncertainty];
  const estimate = { value, uncertainty: gap + noise };
  if (cuts === 0 || gap < 3 * noise || gap < usefulUncertainty(trade, trade.request, greek, value) / 2) return estimate;
  return derivative(trade, greek, at, stencil, step / 2, cuts - 1);
}

const ofPrice = (trade: Trade, greek: Greek, at: Valuation, stencil, step: number) =>
  derivative(trade, greek, (move) => at(move).price, stencil, step);

/** A request cannot write a move that holds the model, so a scenario makes it. */
const holdsModel = ({ market }) => market.volatility.sticky === 'model';

function inSpot(trade: Trade, pricer: Pricer, shrink: number, request = trade.request): Estimates {
  const { spot, volatility, life, clock } = trade.setting;
  const levels = periodsOf(request.contract).flatMap(({ lower, upper }) => [lower, upper].filter(Boolean));
  // A local volatility that is held has detail as fine as its first smile.
  const firstExpiry = holdsModel(request) ? clock.yearsTo(clock.expiries[0]) : Infinity;
  const rootTime = Math.min(0.08 * Math.sqrt(life), 0.25 * Math.sqrt(firstExpiry));
  const step = shrink * Math.min(rootTime * spot * volatility, ...levels.map((level) => Math.abs(level - spot) / 5));
  const at = (move) =>
    holdsModel(request)
      ? pricer.scenario(request, { spots: [spot + move] })
      : pricer.tight(withSpot(request, spot + move));
  return { delta: ofPrice(trade, 'delta', at, 'slope', step), gamma: ofPrice(trade, 'gamma', at, 'curvature', step) };
}

/** Vanna is the slope of the deltas of whole requests. */
function inVolatility(trade: Trade, pricer: Pricer, shrink: number): Estimates {
  const { request, setting } = trade;
  const at = (shift) =>
    request.market.volatility.type === 'svi'
      ? pricer.scenario(request, { volatilityShifts: [shift] }, ['delta'])
      : pricer.tight(withVolatilityShift(request, shift), ['delta']);
  const step = shrink * 0.03 * setting.volatility;
  return {
    vega: ofPrice(trade, 'vega', at, 'slope', step),
    volga: ofPrice(trade, 'volga', at, 'curvature', step),
    vanna: derivative(trade, 'vanna', (shift) => at(shift).delta, 'slope', step),
  };
}

const valuesOf = (curve): number[] => (typeof curve === 'number' ? [curve] : curve.map(({ value }) => value));

/** Early exercise bends the price over the rate, the yield and the gap between them, however small these are. */
function rateStep({ request, forwardCurves, setting: { volatility, life } }: Trade): number {
  const step = Math.min(0.03 * Math.min(volatility / Math.sqrt(life), 1 / life), 0.01);
  if (request.contract.exercise === 'european') return step;
  const [rates, yields] = [valuesOf(forwardCurves.rate), valuesOf(forwardCurves.dividendYield)];
  const gaps = [...rates, ...yields, ...rates.flatMap((rate) => yields.map((each) => rate - each))];
  return Math.min(step, ...gaps.filter((gap) => gap !== 0).map((gap) => Math.abs(gap) / 4));
}

function inRate(trade: Trade, pricer: Pricer, shrink: number): Estimates {
  const { request } = trade;
  const at = (shift) =>
    holdsModel(request)
      ? pricer.scenario(request, { rateShifts: [shift] })
      : pricer.tight(withRateShift(trade, 'rate', shift));
  const { rateModel, rate } = request.market;
  const step = shrink * Math.min(rateStep(trade), rateModel ? rate / 2 : Infinity);
  return step > 0 ? { rho: ofPrice(trade, 'rho', at, 'slope', step) } : {};
}

function inYield(trade: Trade, pricer: Pricer, shrink: number): Estimates {
  if (holdsModel(trade.request)) return {};
  const at = (shift) => pricer.tight(withRateShift(trade, 'dividendYield', shift));
  return { dividendRho: ofPrice(trade, 'dividendRho', at, 'slope', shrink * rateStep(trade)) };
}

/** Under local volatility, θ = rV − (r − q)SΔ − ½σ²S²Γ with the model held, where σ is that of the shortest option. */
function thetaByPricingEquation(trade: Trade, pricer: Pricer, shrink: number): Estimates {
  const { contract, market } = trade.request;
  if (market.volatility.stochastic || market.spotDate || contract.paymentDate || contract.exercise === 'american')
    return {};
  const held = withMarket(trade.request, { volatility: { ...market.volatility, sticky: 'model' } });
  const { delta, gamma } = inSpot(trade, pricer, shrink, held);
  const instant = 1e-7;
  const shortest = (option) =>
    pricer.tight({ contract: { payoff: { type: 'vanilla', option, strike: market.spot }, maturity: instant }, market });
  // An at-the-money straddle is worth σS√(2t/π).
  const spotVariance = ((shortest('call').price.value + shortest('put').price.value) ** 2 * Math.PI) / (2 * instant);
  const [[rate], [dividendYield]] = [trade.forwardCurves.rate, trade.forwardCurves.dividendYield].map(valuesOf);
  const { price } = pricer.tight(trade.request);
  return {
    theta: weightedSum([
      [rate, price],
      [(dividendYield - rate) * market.spot, delta],
      [-spotVariance / 2, gamma],
    ]),
  };
}

function inTime(trade: Trade, pricer: Pricer, shrink: number): Estimates {
  if (trade.request.market.volatility.slices) return thetaByPricingEquation(trade, pricer, shrink);
  const { spot, life } = trade.setting;
  const timesToSpot = barriersOf(trade.request.contract).flatMap((barrier) =>
    ['lower', 'upper'].map((side) => Math.abs(Math.log(barrier[side] / spot) / barrier[`${side}Growth`]) || Infinity),
  );
  const step = shrink * Math.min(0.02 * life, timeToNextEvent(trade) / 4, ...timesToSpot.map((time) => time / 5));
  return { theta: ofPrice(trade, 'theta', (years) => pricer.tight(withTimePassed(trade, years)), 'slope', step) };
}

/** Each gives the Greeks that it can, with its usual step times `shrink`. */
export const DIFFERENCES = [inSpot, inVolatility, inRate, inYield, inTime];
