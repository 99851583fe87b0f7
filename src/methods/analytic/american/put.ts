// Every contract of this method as one problem: a put with a strike and a maturity of 1, in log spot. A call is the
// put on the strike with the rate and the yield exchanged (McDonald and Schröder), and its barrier changes sides.
import type { BarrierOption } from '../../../contract/shapes.ts';

/** A call or put on one interval, with at most one level that knocks it out. */
export interface Vanilla extends BarrierOption {
  readonly payoff: Extract<BarrierOption['payoff'], { type: 'vanilla' }>;
}

export interface Put {
  /** The standard deviation at maturity. */
  readonly spread: number;
  readonly rate: number;
  readonly dividendYield: number;
  /** 1 if the barrier is above the spot, −1 if below, and 0 if there is none. */
  readonly side: number;
  readonly barrier: number;
  /** A hit with τ left is worth edge·exp(−edgeRate·τ). */
  readonly edge: number;
  readonly edgeRate: number;
  /** The exercise boundary at expiry: −∞ if the holder always waits, and ∞ if never. */
  readonly start: number;
}

/** Early exercise that earns less than this over the whole life is lost in rounding. */
const NEGLIGIBLE = 1e-16;
/** Standard deviations that the spot does not travel. */
const REACH = 9;

export const placeOf = ({ payoff }: Vanilla, spot: number): number =>
  Math.log(payoff.option === 'put' ? spot / payoff.strike : payoff.strike / spot);

export const driftOf = ({ rate, dividendYield, spread }: Put): number => rate - dividendYield - spread ** 2 / 2;

/** What being exercised earns a year at a place: interest on the strike, less the yield. */
export const earningsAt = ({ rate, dividendYield }: Put, place: number): number =>
  rate - dividendYield * Math.exp(place);

export const payoffOf = (place: number): number => Math.max(-Math.expm1(place), 0);

/** What a value of 1 of the put is in price units. */
export const unitOf = ({ payoff }: Vanilla, spot: number): number => (payoff.option === 'put' ? payoff.strike : spot);

/** The deviations that drift and discounting amount to. Integrands over time are that much narrower. */
export const steepnessOf = ({ rate, dividendYield, spread }: Put): number =>
  Math.sqrt((Math.abs(rate - dividendYield) / spread + spread / 2) ** 2 + 2 * Math.abs(Math.min(rate, dividendYield)));

/** Drops a boundary that no spot can reach, such as the one that a bump gives a call without a yield. */
function withinReach(option: Vanilla, put: Put, spots: readonly number[]): Put {
  const highest = put.start - Math.min(driftOf(put), 0) + REACH * put.spread;
  return spots.some((spot) => placeOf(option, spot) < highest) ? put : { ...put, start: -Infinity };
}

/** The put at these spots, or why its exercise region need not be all that lies under one curve. */
export function putOf(option: Vanilla, spots: readonly number[]): Put | string {
  const { maturity, payoff, rebate } = option;
  const [interval] = option.intervals;
  const isPut = payoff.option === 'put';
  const rate = maturity * (isPut ? interval.rate : interval.dividendYield);
  const dividendYield = maturity * (isPut ? interval.dividendYield : interval.rate);
  const spread = interval.volatility * Math.sqrt(maturity);
  const earns = Math.max(rate, rate - dividendYield) > NEGLIGIBLE;
  if (earns && rate < 0) return 'These negative rates give it two exercise boundaries.';
  const put = { spread, rate, dividendYield, side: 0, barrier: 0, edge: 0, edgeRate: 0, start: -Infinity };
  if (earns) put.start = dividendYield > rate ? Math.log(rate / dividendYield) : 0;

  const line = interval.lower ?? interval.upper;
  if (!line) return withinReach(option, put, spots);
  put.side = (line === interval.upper) === isPut ? 1 : -1;
  put.barrier = placeOf(option, line.level);
  const exercised = payoffOf(put.barrier);
  const paid = rebate.amount / (isPut ? payoff.strike : line.level);
  const waiting = rebate.paid === 'at-expiry' ? maturity * interval.rate : 0;
  const takesRebate = paid > exercised;
  if (takesRebate !== paid * Math.exp(-waiting) > exercised) {
    return 'On the barrier, the better of exercise and the rebate changes with time.';
  }
  put.edge = takesRebate ? paid : exercised;
  put.edgeRate = takesRebate ? waiting : 0;
  if (put.edge > 0 && driftOf(put) ** 2 + 2 * (rate - put.edgeRate) * spread ** 2 < 0) {
    return 'Under these negative rates it has no formula for a hit.';
  }
  if (put.side > 0) {
    if (put.barrier <= put.start) put.start = takesRebate ? put.barrier : Infinity;
  } else if (put.barrier >= put.start) put.start = -Infinity;
  else if (takesRebate) return 'A rebate that beats exercise on the barrier gives it two exercise boundaries.';
  return withinReach(option, put, spots);
}
