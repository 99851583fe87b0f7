// The built package, as users get it. tsx names every closure as it is made, which slows a short price by a third.
import { price, type PriceRequest } from 'corridor-pricer';
import { cpuTimeOf } from './timing.ts';

export type { PriceRequest };

export type Method = NonNullable<PriceRequest['method']>;

export interface Trade extends Pick<PriceRequest, 'contract' | 'market'> {
  readonly name: string;
  readonly truth: number;
}

export const FIVE_GREEKS: PriceRequest['greeks'] = ['delta', 'gamma', 'vega', 'theta', 'rho'];

export function priceAlone({ contract, market }: Trade, method: Method): PriceRequest {
  return { contract, market, method, greeks: [] };
}

export const errorOf = (trade: Trade, method: Method): number =>
  Math.abs(price(priceAlone(trade, method)).price - trade.truth);

export const timeToPrice = (request: PriceRequest, budget?: number): number => cpuTimeOf(() => price(request), budget);

export function measure(trade: Trade, method: Method, budget?: number) {
  const request = priceAlone(trade, method);
  const { price: value, errorEstimate, standardError = 0 } = price(request);
  return { error: Math.abs(value - trade.truth), errorEstimate, standardError, ms: timeToPrice(request, budget) };
}
