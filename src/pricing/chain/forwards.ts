// From each expiry's parity to the forwards of a market. All is in excess: ln(forward / the forward of the request's carry).
import type { InputWarning } from '../../input/findings.ts';
import { Refusal } from '../../input/refusal.ts';
import { shown } from '../../numerics/digits.ts';
import { weightedMedian } from '../../numerics/median.ts';
import { Tridiagonal } from '../../numerics/tridiagonal.ts';
import { type BaseMarket, expiryPointer, type ListedChain, QUOTES, quotesAt } from './expiries.ts';
import type { ParityForward } from './parity.ts';

export interface ImpliedCarry {
  /** With the forwards as its dividendYield. */
  readonly market: BaseMarket;
  readonly forwards: readonly number[];
  readonly warnings: readonly InputWarning[];
}

type Parities = readonly (ParityForward | undefined)[];

/** The excess is taken to start this far from 0, and to wander by this much in a year, as standard deviations. */
const SPOT_ERROR = 0.005;
const WANDERING = 0.03;
/** Expiries that span less than about so many years say little of the yield. */
const SHORT_SPAN = 0.1;
/** What one asset's excess can do between two times: a yield or borrowing cost, a stale quote, a dividend not given. */
const CARRIED = { yearly: 0.25, rise: 0.02, fall: 0.08, fromSpot: 0.1 };
/** The yield that the forwards may add to the request's. It is half of what a market may have. */
const MAX_EXTRA_YIELD = 1;
/** A spot is called stale if it is off by this fraction, and a yield that made up for it would be this large. */
const STALE = { fraction: 1e-3, yield: 0.1 };
/** So many American asks under their exercise value show that the spot is not theirs. */
const MIN_WITNESSES = 3;
const MAX_SLOPE_ERROR = 0.5;

const percent = (logRatio: number): string => `${shown(100 * Math.abs(Math.expm1(logRatio)), 2)}%`;

function checkUnits(parities: Parities): void {
  const slopes = parities.flatMap((parity) => parity?.slope ?? []);
  const slope = slopes.length > 0 ? weightedMedian(slopes) : 1;
  if (Math.abs(slope - 1) <= MAX_SLOPE_ERROR) return;
  const cause =
    slope < 0
      ? 'Calls and puts may be exchanged.'
      : "Prices must be in the strike's units, for one unit of the underlying.";
  const detail = `A call less its put should fall by about 1 for each unit of strike, and falls by ${shown(slope, 2)}. ${cause}`;
  throw new Refusal('invalid', [{ pointer: QUOTES, detail }]);
}

function checkOneUnderlying({ expiries, market }: ListedChain, parities: Parities): void {
  const known = expiries.flatMap((expiry, at) => {
    const parity = parities[at];
    return parity ? { ...parity, expiry, excess: Math.log(parity.forward / expiry.carriedForward) } : [];
  });
  for (const [at, { expiry, excess, error, forward }] of known.entries()) {
    const apart = known.slice(0, at).findLast((earlier) => {
      const slack = CARRIED.yearly * (expiry.years - earlier.expiry.years) + 3 * (error + earlier.error);
      return excess - earlier.excess > CARRIED.rise + slack || earlier.excess - excess > CARRIED.fall + slack;
    });
    if (!apart) continue;
    const detail =
      `Put-call parity gives a forward of ${shown(apart.forward, 6)} for ${apart.expiry.written} and ${shown(forward, 6)} for ${expiry.written}, ` +
      `which is ${percent(excess - apart.excess)} beyond the market's carry. Options on different futures have no one underlying: ` +
      'send those of one future. If the cause is a dividend or a yield, give it in the market.';
    throw new Refusal('unsupported', [{ pointer: expiryPointer(expiry), detail }]);
  }
  const first = known.at(0);
  if (!first || Math.abs(first.excess) <= CARRIED.fromSpot + CARRIED.yearly * first.expiry.years + 3 * first.error)
    return;
  const detail = `Put-call parity gives a forward of ${shown(first.forward, 6)} for ${first.expiry.written}, which is too far from a spot of ${market.spot}. Spot, strikes and prices must be in one unit, and for one underlying.`;
  throw new Refusal('invalid', [{ pointer: '/market/spot', detail }]);
}

/** The likeliest excesses of a random walk with a drift. A sharp parity is kept, and a missing one is interpolated. */
function smoothed({ expiries }: ListedChain, parities: Parities, drift: number): Float64Array {
  const [below, diagonal, above, excesses] = [0, 1, 2, 3].map(() => new Float64Array(expiries.length));
  for (const [at, { years, carriedForward }] of expiries.entries()) {
    const gap = years - (at > 0 ? expiries[at - 1].years : 0);
    const link = 1 / (WANDERING ** 2 * gap + (at > 0 ? 0 : SPOT_ERROR ** 2));
    const { forward = carriedForward, error = Infinity } = parities[at] ?? {};
    diagonal[at] = link + 1 / error ** 2;
    excesses[at] = link * drift * gap + Math.log(forward / carriedForward) / error ** 2;
    if (at === 0) continue;
    below[at] = above[at - 1] = -link;
    diagonal[at - 1] += link;
    excesses[at - 1] -= link * drift * gap;
  }
  new Tridiagonal({ below, diagonal, above }).solve(excesses);
  return excesses;
}

function driftOf(chain: ListedChain, parities: Parities): number {
  const [first, last] = [parities.findIndex(Boolean), parities.findLastIndex(Boolean)];
  if (first === last) return 0;
  const excesses = smoothed(chain, parities, 0);
  const span = chain.expiries[last].years - chain.expiries[first].years;
  return ((excesses[last] - excesses[first]) * span) / (span ** 2 + SHORT_SPAN ** 4 / span ** 2);
}

const asksUnderExercise = ({ expiries }: ListedChain, spot: number): number =>
  expiries
    .flatMap(({ strikes }) => strikes.flatMap(quotesAt))
    .filter(({ option, strike, ask }) => ask < (option === 'call' ? spot - strike : strike - spot)).length;

/** The request's spot stays unless the quotes cannot be met with it. */
function spotOf(chain: ListedChain, excess: number, drift: number, warnings: InputWarning[]): number {
  const [{ spot }, [{ years }]] = [chain.market, chain.expiries];
  const offset = excess - drift * years;
  const implied = shown(spot * Math.exp(offset), 9);
  const opening = `The first forward implies a spot of ${shown(implied, 6)}, ${percent(offset)} from market.spot`;
  const advice = 'If a dividend falls before the first expiry, give it in market.dividends.';
  if (
    Math.abs(excess) > MAX_EXTRA_YIELD * years ||
    (chain.american && asksUnderExercise(chain, spot) - asksUnderExercise(chain, implied) >= MIN_WITNESSES)
  ) {
    const message = `${opening}, at which the quotes cannot be met. The market has the implied spot in place of ${spot}. ${advice}`;
    warnings.push({ code: 'spot-replaced', message });
    return implied;
  }
  if (Math.abs(offset) > Math.max(STALE.fraction, STALE.yield * years)) {
    const message = `${opening}. The market keeps ${spot}, and its yield up to that expiry makes up the difference. ${advice}`;
    warnings.push({ code: 'spot-stale', message });
  }
  return spot;
}

function parityWarnings({ expiries, market }: ListedChain, parities: Parities): InputWarning[] {
  const unpaired = expiries.filter((_, at) => !parities[at]).map(({ written }) => written);
  if (unpaired.length === 0) {
    const message = 'market.dividendYield has no effect: put-call parity gives the forward of every expiry.';
    return market.dividendYield === 0 ? [] : [{ code: 'field-ignored', message }];
  }
  const message =
    unpaired.length === expiries.length
      ? "No strike has both a call and a put, so the forwards are those of the market's spot, rate, yield and dividends."
      : `No strike has both a call and a put on ${unpaired.join(', ')}, so the forward follows from the other expiries.`;
  return [{ code: 'forward-assumed', message }];
}

export function impliedCarry(chain: ListedChain, parities: Parities): ImpliedCarry {
  checkUnits(parities);
  checkOneUnderlying(chain, parities);
  const { expiries, market, carry } = chain;
  const warnings = parityWarnings(chain, parities);
  const drift = driftOf(chain, parities);
  const excesses = smoothed(chain, parities, drift);
  const spot = spotOf(chain, excesses[0], drift, warnings);
  const dividends = [...(market.dividends ?? [])];
  for (let at = 1; at < expiries.length; at++) {
    const { years, written } = expiries[at];
    const [step, max] = [excesses[at] - excesses[at - 1], MAX_EXTRA_YIELD * (years - expiries[at - 1].years)];
    if (step > max) excesses[at] = excesses[at - 1] + max;
    if (step >= -max) continue;
    dividends.push({ time: written, proportion: shown(-Math.expm1(step), 6) });
    const message = `The forward falls by ${percent(step)} from ${expiries[at - 1].written} to ${written}, too fast for a yield. The market has a dividend for it on the later date.`;
    warnings.push({ code: 'dividend-implied', message });
  }
  const forwards = expiries.map(({ carriedForward }, at) => shown(carriedForward * Math.exp(excesses[at]), 9));
  const points = expiries.map(({ written, years }, at) => ({
    time: carry.spotDate === 0 ? written : years + carry.spotDate,
    value: forwards[at],
  }));
  const dividendYield = { type: 'forwards', points } as const;
  return { market: { ...market, spot, dividendYield, ...(dividends.length > 0 && { dividends }) }, forwards, warnings };
}
