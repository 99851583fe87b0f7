// Figures with their uncertainties, and how small an uncertainty must be to be of use. Nothing here reads a bound.
import { type Greek, Refusal } from 'corridor-pricer';
import type { Trade } from '../trades/index.ts';

export type Figure = Greek | 'price';

export const GREEKS: Greek[] = ['delta', 'gamma', 'vega', 'theta', 'rho', 'dividendRho', 'vanna', 'volga'];
export const FIGURES: Figure[] = ['price', ...GREEKS];

export interface Estimate {
  readonly value: number;
  readonly uncertainty: number;
}

export type Estimates = Partial<Record<Figure, Estimate>>;

export const estimatesOf = ({ price, errorEstimate, greeks, greekErrors }): Estimates => ({
  price: { value: price, uncertainty: errorEstimate },
  ...Object.fromEntries(
    Object.keys(greeks).map((name) => [name, { value: greeks[name], uncertainty: greekErrors[name] }]),
  ),
});

export const weightedSum = (terms: readonly (readonly [number, Estimate])[]): Estimate => ({
  value: terms.reduce((sum, [weight, { value }]) => sum + weight * value, 0),
  uncertainty: terms.reduce((sum, [weight, { uncertainty }]) => sum + Math.abs(weight) * uncertainty, 0),
});

export const barriersOf = (contract) => contract.barriers ?? (contract.barrier ? [contract.barrier] : []);
export const periodsOf = (contract) => barriersOf(contract).flatMap((barrier) => barrier.periods ?? [barrier]);

const fixedPayout = ({ payoff }): number | undefined => payoff.amount ?? payoff.cash;

/** As docs/reference/contracts.md defines it. */
function scaleOf({ contract, market }): number {
  const { payoff, observations, paysIn } = contract;
  if (payoff.type === 'note') return payoff.principal;
  if (payoff.type === 'accumulator') return market.spot * observations.reduce((sum, { amount }) => sum + amount, 0);
  if (fixedPayout(contract) === undefined) return market.spot;
  const rebates = barriersOf(contract).flatMap(({ rebate = {}, periods = [] }) => [
    ...[rebate.amount, rebate.lower, rebate.upper],
    ...periods.map((period) => period.rebate),
  ]);
  return (paysIn ? market.spot : 1) * Math.max(fixedPayout(contract), ...rebates.map((amount) => amount ?? 0));
}

export function defaultTolerance(request): number {
  const { volatility, rateModel } = request.market;
  const hasRandomVariance = volatility.type === 'heston' || volatility.stochastic;
  if (hasRandomVariance && fixedPayout(request.contract) !== undefined) return 1e-4 * scaleOf(request);
  return (hasRandomVariance || volatility.slices || rateModel ? 1e-5 : 1e-6) * scaleOf(request);
}

/**
 * The widest uncertainty that is of use: the default tolerance for a price. For a Greek it is 0.5% of itself, plus 0.1%
 * (1% for theta and the second order) of what it would be if the price changed by its size over a standard deviation.
 */
export function usefulUncertainty({ setting }: Trade, request, figure: Figure, value: number): number {
  if (figure === 'price') return defaultTolerance(request);
  const { volatility, life } = setting;
  const deviation = volatility * Math.sqrt(life);
  const size = scaleOf(request) * (request.contract.payoff.type === 'vanilla' ? Math.max(deviation, 0.05) : 1);
  const [bySpot, byVolatility, byRate] = [1 / (request.market.spot * deviation), 1 / volatility, life / deviation];
  const firstOrder = { delta: bySpot, vega: byVolatility, rho: byRate, dividendRho: byRate };
  const others = { theta: 1 / life, gamma: bySpot ** 2, vanna: bySpot * byVolatility, volga: byVolatility ** 2 };
  return 0.005 * Math.abs(value) + size * (figure in firstOrder ? 0.001 * firstOrder[figure] : 0.01 * others[figure]);
}

/** Undefined if the work is refused. */
export function unlessRefused<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}
