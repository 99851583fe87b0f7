// What is shown beside a price, each figure from the prices of simpler contracts in the same market.
import type { PriceAnswer } from '../../src/api/answer.ts';
import { asJson, Draft, isObject, type JsonObject } from '../draft.ts';
import { payoutOf, productOf, REVERSE_CONVERTIBLE, touchOf } from '../form/products.ts';
import { yearsOf } from '../form/scale.ts';
import { errorOf, formatShare, formatWithin } from '../format.ts';
import type { Priced } from '../panel.ts';

export interface Comparison {
  readonly key: string;
  readonly name: string;
  readonly contracts: readonly JsonObject[];
  /** From the answers for those contracts. */
  readonly figure: (answers: readonly Omit<PriceAnswer, 'state'>[]) => { value: number; text: string; note?: string };
}

const cash = (amount: number) => ({ type: 'cash', amount });

/** The same levels and fixings, paying nothing. */
function bare({ periods, ...barrier }: JsonObject): JsonObject {
  const unpaid = (period: unknown) => ({ ...(period as JsonObject), rebate: undefined });
  return asJson({ ...barrier, rebate: undefined, periods: Array.isArray(periods) ? periods.map(unpaid) : undefined });
}

/** The price of 1 paid at expiry in some event, over that of 1 paid for certain. */
const chance = (key: string, name: string, event: JsonObject, certain: JsonObject): Comparison => ({
  key,
  name,
  contracts: [{ ...certain, ...event }, certain],
  figure([paid, bond]) {
    const value = Math.min(1, Math.max(0, paid.price / bond.price));
    return { value, text: formatShare(value, Math.max(1e-4, errorOf(paid) / bond.price)), note: 'risk-neutral' };
  },
});

function chances({ barrier, barriers }: JsonObject, certain: JsonObject): Comparison[] {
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

/** A note sold at par is a bond with a coupon, less 1/strike puts. */
const coupon = (putShare: number, years: number, certain: JsonObject): Comparison => ({
  key: 'coupon',
  name: 'Coupon at par',
  contracts: [certain],
  figure([bond]) {
    const value = ((1 + putShare) / bond.price - 1) / years;
    return { value, text: formatShare(value, 1e-4), note: 'a year, paid at maturity' };
  },
});

export function comparisonsFor({ request, answer }: Priced, chosenProduct: string): Comparison[] {
  const draft = new Draft(request);
  const contract = draft.object('/contract');
  const { barrier, barriers, ...plain } = contract;
  if ((barrier ?? barriers) === undefined) return [];
  const { maturity, deliveryDate, paymentDate } = contract;
  const certain = { payoff: cash(1), maturity, deliveryDate, paymentDate };
  const isTouch = touchOf(draft) !== undefined;
  const without: Comparison = {
    key: 'plain',
    name: isTouch ? 'Payout for certain' : 'Without the barrier',
    contracts: [isTouch ? { ...certain, payoff: cash(payoutOf(draft) ?? 0) } : plain],
    figure([other]) {
      const share = other.price > 100 * errorOf(other) ? formatShare(answer.price / other.price, 1e-3) : undefined;
      return {
        value: other.price,
        text: formatWithin(other.price, errorOf(other), 6),
        note: share && `the price is ${share} of it`,
      };
    },
  };
  const [years, strike] = [yearsOf(draft, maturity), Number(draft.get('/contract/payoff/strike'))];
  const isNote = productOf(draft, chosenProduct) === REVERSE_CONVERTIBLE && years > 0 && strike > 0;
  return [without, ...chances(contract, certain), ...(isNote ? [coupon(answer.price / strike, years, certain)] : [])];
}
