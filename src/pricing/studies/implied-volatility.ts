import { parse } from '../../input/parse.ts';
import {
  type ImpliedVolatilityAnswer,
  type ImpliedVolatilityRequestInput,
  impliedVolatilityRequestSchema,
} from '../../api/implied-volatility.ts';
import { inputWarnings } from '../warnings/index.ts';
import type { PricingOptions } from '../plan.ts';
import { axisOver, planSearch, runSearch, SPACING, type Unknown } from './search.ts';
import { withinWorkLimit } from '../work-limit.ts';

const TYPICAL_VOLATILITY = 0.25;

export function planImpliedVolatility(input: unknown, options: PricingOptions) {
  const request = parse(impliedVolatilityRequestSchema, input);
  const { contract, market, price, range, tolerance } = request;
  const method = { type: 'auto', tolerance } as const;
  const axis = axisOver(range);
  const unknown: Unknown = {
    price,
    range,
    axis,
    grid: axis.grid,
    widest: SPACING,
    typical: axis.xOf(TYPICAL_VOLATILITY),
    isOfContract: false,
    requestAt: (volatility) => ({ contract, market: { ...market, volatility }, method, greeks: [] }),
    name: 'volatility',
    describe: (volatility) => `a volatility of ${volatility}`,
    code: 'volatility',
  };
  return { request, ...planSearch(unknown, options) };
}

/**
 * Every constant volatility in the range that gives the price. Throws a Refusal if there is none, with the prices
 * that can be attained, or if the price does not depend on volatility.
 */
export function impliedVolatility(
  input: ImpliedVolatilityRequestInput,
  options: PricingOptions = {},
): ImpliedVolatilityAnswer {
  const search = planImpliedVolatility(input, options);
  const { solutions, uncertainties, warnings } = withinWorkLimit(options.workLimit, () => runSearch(search, options));
  const { request, agreed } = search.typical;
  const ofRequest = inputWarnings(request, { ...agreed, market: { ...agreed.market, volatility: [] } });
  return { volatilities: solutions, uncertainties, warnings: [...ofRequest, ...warnings] };
}
