// Every contract of this method as one problem: a put with a strike and a maturity of 1, in log spot. A call is the
// put on the strike with the rate and the yield exchanged (McDonald and Schröder), and its barrier changes sides.
import type { BarrierOption } from '../../../contract/shapes.ts';

/** A call or put on one interval, with at most one level that knocks it out. */
export interface Vanilla extends BarrierOption {
  readonly payoff: Extract<BarrierOption['payoff'], { type: 'vanilla' }>;
}

export interface Put {
  /** The standard deviation at maturity. */
  readonly deviation: number;
  readonly rate: number;
  readonly dividendYield: number;
  /** 1 if the barrier is above the spot, −1 if below, and 0 if there is none. */
  readonly side: number;
  readonly barrier: number;
  /** A hit with τ left is worth hitValue·exp(−hitRate·τ). */
  readonly hitValue: number;
  readonly hitRate: number;
  /** The exercise boundary at expiry: −∞ if the holder always waits, and ∞ if never. */
  readonly start: number;
}

/** Early exercise that earns less than this over the whole life is lost in rounding. */
const NEGLIGIBLE = 1e-16;
/** The spot travels this many standard deviations with a probability of 1e-19. */
const TRUNCATION = 9;

export const logSpotOf = ({ payoff }: Vanilla, spot: number): number =>
  Math.log(payoff.option === 'put' ? spot / payoff.strike : payoff.strike / spot);

export const driftOf = ({ rate, dividendYield, deviation }: Put): number => rate - dividendYield - deviation ** 2 / 2;

/** What an exercised put earns a year at a log spot: interest on the strike, less the yield. */
export const earningsAt = ({ rate, dividendYield }: Put, logSpot: number): number =>
  rate - dividendYield * Math.exp(logSpot);

export const payoffOf = (logSpot: number): number => Math.max(-Math.expm1(logSpot), 0);

/** What a value of 1 of the put is in price units. */
export const unitOf = ({ payoff }: Vanilla, spot: number): number => (payoff.option === 'put' ? payoff.strike : spot);

/** The deviations that drift and discounting amount to. Integrands over time are that much narrower. */
export const steepnessOf = ({ rate, dividendYield, deviation }: Put): number =>
  Math.sqrt(
    (Math.abs(rate - dividendYield) / deviation + deviation / 2) ** 2 + 2 * Math.abs(Math.min(rate, dividendYield)),
  );

/** Drops a boundary that no spot can reach, such as the one that a bump gives a call without a yield. */
function withReachableBoundary(option: Vanilla, put: Put, spots: readonly number[]): Put {
  const highest = put.start - Math.min(driftOf(put), 0) + TRUNCATION * put.deviation;
  return spots.some((spot) => logSpotOf(option, spot) < highest) ? put : { ...put, start: -Infinity };
}

/** The put at these spots, or why its exercise region need not be all that lies under one curve. */
export function putOf(option: Vanilla, spots: readonly number[]): Put | string {
  const { maturity, payoff, rebate } = option;
  const [interval] = option.intervals;
  const isPut = payoff.option === 'put';
  const rate = maturity * (isPut ? interval.rate : interval.dividendYield);
  const dividendYield = maturity * (isPut ? interval.dividendYield : interval.rate);
  const deviation = interval.volatility * Math.sqrt(maturity);
  const earns = Math.max(rate, rate - dividendYield) > NEGLIGIBLE;
  if (earns && rate < 0) return 'These negative rates give it two exercise boundaries.';
  const put = { deviation, rate, dividendYield, side: 0, barrier: 0, hitValue: 0, hitRate: 0, start: -Infinity };
  if (earns) put.start = dividendYield > rate ? Math.log(rate / dividendYield) : 0;

  const knockOut = interval.lower ?? interval.upper;
  if (!knockOut) return withReachableBoundary(option, put, spots);
  put.side = (knockOut === interval.upper) === isPut ? 1 : -1;
  put.barrier = logSpotOf(option, knockOut.level);
  const exercised = payoffOf(put.barrier);
  const paid = rebate.amount / (isPut ? payoff.strike : knockOut.level);
  const waiting = rebate.paid === 'at-expiry' ? maturity * interval.rate : 0;
  const takesRebate = paid > exercised;
  if (takesRebate !== paid * Math.exp(-waiting) > exercised) {
    return 'On the barrier, the better of exercise and the rebate changes with time.';
  }
  put.hitValue = takesRebate ? paid : exercised;
  put.hitRate = takesRebate ? waiting : 0;
  if (put.hitValue > 0 && driftOf(put) ** 2 + 2 * (rate - put.hitRate) * deviation ** 2 < 0) {
    return 'Under these negative rates it has no formula for a hit.';
  }
  if (put.side > 0) {
    if (put.barrier <= put.start) put.start = takesRebate ? put.barrier : Infinity;
  } else if (put.barrier >= put.start) put.start = -Infinity;
  else if (takesRebate) return 'A rebate that beats exercise on the barrier gives it two exercise boundaries.';
  return withReachableBoundary(option, put, spots);
}
