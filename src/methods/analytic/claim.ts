import { linearPayoff } from '../../contract/payoff.ts';
import type { BarrierOption } from '../../contract/shapes.ts';
import { positionOf } from './stage.ts';

/** Pays `cash + shares·exp(y)` at a final position y between `low` and `high`. */
export interface Piece {
  readonly cash: number;
  readonly shares: number;
  readonly low: number;
  readonly high: number;
}

/** A contract as one that needs no barrier, plus or minus a knock-out. */
export interface Claim {
  /** Paid at expiry whatever the path. */
  readonly certain: readonly Piece[];
  readonly sign: 1 | -1;
  /** What the knock-out pays at expiry if it survives. */
  readonly surviving: readonly Piece[];
  /** What the knock-out pays at the hit. */
  readonly atHit: number;
}

const cashPiece = (cash: number): Piece => ({ cash, shares: 0, low: -Infinity, high: Infinity });

export function claimOf({ payoff, spot, knock, rebate }: BarrierOption): Claim {
  const { cash, shares, from, to } = linearPayoff(payoff);
  const piece = { cash, shares: shares * spot, low: positionOf(from, spot), high: positionOf(to, spot) };
  const paid = cash === 0 && shares === 0 ? [] : [piece];
  const deferred = rebate.paid === 'at-expiry' && rebate.amount > 0;
  const surviving = deferred ? [...paid, cashPiece(-rebate.amount)] : paid;
  if (knock === 'in') return { certain: paid, sign: -1, surviving, atHit: 0 };
  if (deferred) return { certain: [cashPiece(rebate.amount)], sign: 1, surviving, atHit: 0 };
  return { certain: [], sign: 1, surviving, atHit: rebate.amount };
}

/** Whether the value can grow like the spot, which gives weight to paths far above the mean. */
export const growsWithSpot = ({ surviving }: Claim): boolean => surviving.some(({ shares }) => shares > 0);
