// Amounts in units of the underlying. Where one is due later, the yield alone must say what it is worth today.
import type { Findings } from '../input/findings.ts';
import type { MarketTerms } from '../market/market.ts';
import type { BarrierTerms } from './barrier-terms.ts';
import type { DeliveryTerms } from './delivery.ts';
import type { PayoffTerms } from './payoff.ts';
import { paysAnything } from './states.ts';

const POINTER = '/contract/paysIn';

interface PaidInUnderlying {
  readonly payoff: PayoffTerms;
  readonly barriers: readonly BarrierTerms[];
  readonly delivery: DeliveryTerms;
  readonly market: MarketTerms;
}

/** Gives the payoff of a contract that has `paysIn`. */
export function readPaysIn(findings: Findings, { payoff, barriers, delivery, market }: PaidInUnderlying): PayoffTerms {
  const isFixed = payoff.type === 'cash' || payoff.type === 'digital';
  const rebated = barriers.filter(({ rebate }) => paysAnything(rebate));
  if (!isFixed && rebated.length === 0) findings.ignore(POINTER, 'there is no fixed payout and no rebate');
  const atExpiry = rebated.filter(({ rebate }) => rebate.paid === 'at-expiry');
  const { maturity, deliveryDate, paymentDate } = delivery;
  const due = market.dividends.filter(({ time }) => time > 0 && time <= maturity);
  if (atExpiry.some(({ knock }) => knock === 'out') && due.some(({ amount }) => amount > 0)) {
    const detail =
      "A knock-out's rebate in the underlying, paid at expiry, takes proportional dividends but no cash ones.";
    findings.decline(POINTER, detail);
  }
  if (paymentDate > deliveryDate && !isFixed && atExpiry.length > 0) {
    const detail =
      'A later paymentDate cannot hold both a payoff in cash and a rebate in the underlying. Price the rebate apart.';
    findings.decline(POINTER, detail);
  }
  const waitEnds = maturity + paymentDate - deliveryDate;
  if (isFixed && market.dividends.some(({ time }) => time > maturity && time <= waitEnds)) {
    findings.decline(POINTER, 'No dividend may fall between maturity and a paymentDate in the underlying.');
  }
  return isFixed ? { ...payoff, inUnderlying: true } : payoff;
}
