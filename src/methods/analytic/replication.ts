import { linearPayoff } from '../../contract/payoff.ts';
import type { BarrierOption } from '../../contract/shapes.ts';
import type { Range } from '../../numerics/range.ts';
import { logRatio } from './period.ts';

/** Pays `cash + shares·exp(y)` at a final log spot y between `low` and `high`. */
export interface LogPayoff extends Range {
  readonly cash: number;
  readonly shares: number;
}

/** In-out parity: a contract as one that needs no barrier, plus or minus a knock-out. */
export interface Replication {
  /** Paid at expiry whatever the path. */
  readonly certain: readonly LogPayoff[];
  readonly sign: 1 | -1;
  /** What the knock-out pays at expiry if it survives. */
  readonly surviving: readonly LogPayoff[];
  /** What the knock-out pays at the hit. */
  readonly atHit: number;
}

const cashPiece = (cash: number): LogPayoff => ({ cash, shares: 0, low: -Infinity, high: Infinity });

export function replicationOf({ payoff, spot, knock, rebate }: BarrierOption): Replication {
  const { cash, shares, from, to } = linearPayoff(payoff);
  const piece = { cash, shares: shares * spot, low: logRatio(from, spot), high: logRatio(to, spot) };
  const paid = cash === 0 && shares === 0 ? [] : [piece];
  const deferred = rebate.paid === 'at-expiry' && rebate.amount > 0;
  const surviving = deferred ? [...paid, cashPiece(-rebate.amount)] : paid;
  if (knock === 'in') return { certain: paid, sign: -1, surviving, atHit: 0 };
  if (deferred) return { certain: [cashPiece(rebate.amount)], sign: 1, surviving, atHit: 0 };
  return { certain: [], sign: 1, surviving, atHit: rebate.amount };
}

/** Whether the value can grow like the spot, which gives weight to paths far above the mean. */
export const growsWithSpot = ({ surviving }: Replication): boolean => surviving.some(({ shares }) => shares > 0);
