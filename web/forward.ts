// The forward for a contract's expiry, by put-call parity, so that it is the service's own under every kind of market.
import type { PriceAnswer } from '../src/api/answer.ts';
import type { JsonObject } from './draft.ts';
import { errorOf } from './format.ts';

export interface Trade {
  readonly contract: JsonObject;
  readonly market: JsonObject;
}

export type Estimate = Pick<PriceAnswer, 'price' | 'errorEstimate' | 'standardError'>;

/** Any would do. A low one keeps the spot clear of 0 after a cash dividend. */
const VOLATILITY = 0.05;

/** A European with the contract's dates. */
export const european = ({ startDate, maturity, deliveryDate }: JsonObject, payoff: JsonObject): JsonObject => ({
  payoff,
  startDate,
  maturity,
  deliveryDate,
});

/** A call, a put and a bond. */
export function parityTrades({ contract, market }: Trade): Trade[] {
  const flat = { ...market, volatility: VOLATILITY, dayWeights: undefined };
  const options = ['call', 'put'].map((option) => ({ type: 'vanilla', option, strike: market.spot }));
  return [...options, { type: 'cash', amount: 1 }].map((payoff) => ({
    contract: european(contract, payoff),
    market: flat,
  }));
}

export function forwardFrom(spot: number, [call, put, bond]: readonly Estimate[]) {
  const discount = bond.price;
  const premium = (call.price - put.price) / discount;
  const error = (errorOf(call) + errorOf(put) + Math.abs(premium) * errorOf(bond)) / discount;
  return { forward: spot + premium, discount, error };
}
