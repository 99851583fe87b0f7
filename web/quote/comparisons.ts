// What is shown beside a price, each figure from the prices of simpler contracts in the same market.
import { asJson, Draft, isObject, type JsonObject } from '../draft.ts';
import { payoutOf, touchOf } from '../form/products.ts';
import { isNote } from '../form/scheduled.ts';
import { errorOf, formatShare, formatWithin } from '../format.ts';
import type { Priced } from '../panel.ts';
import { type Estimate, forwardFrom, parityTrades, type Trade } from '../forward.ts';

export interface Comparison {
  readonly key: string;
  readonly name: string;
  readonly trades: readonly Trade[];
  /** From the prices of those trades. */
  readonly figure: (prices: readonly Estimate[]) => { value: number; text: string; note?: string; isMoney?: boolean };
}

const cash = (amount: number) => ({ type: 'cash', amount });

/** The same levels and fixings, paying nothing. */
function bare({ periods, ...barrier }: JsonObject): JsonObject {
  const unpaid = (period: unknown) => ({ ...(period as JsonObject), rebate: undefined });
  return asJson({ ...barrier, rebate: undefined, periods: Array.isArray(periods) ? periods.map(unpaid) : undefined });
}

/** The price of 1 paid at expiry in some event, over that of 1 paid for certain. */
const chance = (key: string, name: string, event: JsonObject, certain: Trade): Comparison => ({
  key,
  name,
  trades: [{ ...certain, contract: { ...certain.contract, ...event } }, certain],
  figure([paid, bond]) {
    const value = Math.min(1, Math.max(0, paid.price / bond.price));
    return { value, text: formatShare(value, Math.max(1e-4, errorOf(paid) / bond.price)), note: 'risk-neutral' };
  },
});

function chances({ barrier, barriers }: JsonObject, certain: Trade): Comparison[] {
  if (isObject(barrier))
    return [chance('hit', 'Chance of a hit', { barrier: { ...bare(barrier), knock: 'in' } }, certain)];
  if (!Array.isArray(barriers)) return [];
  const pair = barriers.filter(isObject).map(bare);
  const paying = pair.map((each) =>
    each.knock === 'in' ? each : { ...each, rebate: { amount: 1, paid: 'at-expiry' } },
  );
  return [
    chance('hit', 'Chance it knocks out', { payoff: cash(0), barriers: paying }, certain),
    chance('in', 'Chance it ends in', { barriers: pair }, certain),
  ];
}

const forwardOf = (trade: Trade, spot: number): Comparison => ({
  key: 'forward',
  name: 'Forward',
  trades: parityTrades(trade),
  figure(prices) {
    const { forward, error } = forwardFrom(spot, prices);
    return { value: forward, text: formatWithin(forward, error, 6), isMoney: true };
  },
});

export function comparisonsFor({ request, answer }: Priced): Comparison[] {
  if (answer.state === 'expired' || answer.state === 'called') return [];
  const draft = new Draft(request);
  const [contract, market] = [draft.object('/contract'), draft.object('/market')];
  const forward = forwardOf({ contract, market }, request.market.spot);
  const { barrier, barriers, ...plain } = contract;
  // A note may be called before its barrier is hit, and has a panel of its own.
  if ((barrier ?? barriers) === undefined || isNote(draft)) return [forward];
  const { startDate, maturity, deliveryDate, paymentDate, paysIn } = contract;
  const certain = { payoff: cash(1), startDate, maturity, deliveryDate, paymentDate };
  const isTouch = touchOf(draft) !== undefined;
  const without: Comparison = {
    key: 'plain',
    name: isTouch ? 'Payout for certain' : 'Without the barrier',
    trades: [{ contract: isTouch ? { ...certain, payoff: cash(payoutOf(draft) ?? 0), paysIn } : plain, market }],
    figure([other]) {
      const isPart = other.price > 100 * errorOf(other) && answer.price >= 0;
      return {
        value: other.price,
        text: formatWithin(other.price, errorOf(other), 6),
        note: isPart ? `the price is ${formatShare(answer.price / other.price, 1e-3)} of it` : undefined,
        isMoney: true,
      };
    },
  };
  return [forward, without, ...chances(contract, { contract: certain, market })];
}
