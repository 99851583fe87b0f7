// How a Greek with a bound is read off one discretisation: which bumps it takes, and what their size costs in accuracy.
import type { Greek } from '../../api/request.ts';
import type { Timeline } from '../../contract/timeline.ts';
import { type MarketBump, shifted } from '../../market/interval.ts';
import type { ValueChange, Valuation } from '../method.ts';
import { bumpOf, fromPair, pairOf, PARAMETER_OF } from './bumps.ts';

/** What one discretisation gives at one spot for a bump. */
export type ChangeFor = (bump: MarketBump) => ValueChange;

export interface Difference {
  readonly greek: Greek;
  readonly bumps: readonly MarketBump[];
  /** Wider bumps, which only `bias` needs. */
  readonly checks: readonly MarketBump[];
  /** What noise of 1 in each price, or for vanna in each delta, can add to the Greek. */
  readonly noiseGain: number;
  value(unbumped: Valuation, changeFor: ChangeFor): number;
  /** The error that comes of the bumps' size. `size` is the Greek's if all of the price is at stake. */
  bias(value: number, size: number, changeFor: ChangeFor): number;
}

/** Bumps for first and second derivatives, as fractions of the natural size. */
export interface BumpFractions {
  readonly first: number;
  readonly second: number;
}

/** Up to this fraction, a bump to one side is enough. */
export const SMOOTH_BUMP = 1e-6;
/** The slope beside a kink can near its limit as slowly as a logarithm, so it is read some way off. */
const KINK_BUMP = 1e-4;
/** Beyond this fraction, the bias is measured rather than presumed. */
const NARROW_BUMP = 0.002;
/** Of a rate or a yield under early exercise, whatever the noise. */
const WIDEST_SHARP_BUMP = 0.004;
/** Doubling a pair of bumps changes a smooth Greek by three times its bias. This leaves a margin. */
const BIAS_OF_DOUBLING = 0.6;

/** The presumed size of the further derivatives that make the bias, in natural units. */
const steepening = (value: number, size: number): number => 50 * Math.abs(value) + 2 * size;

/** To a power of √2, so that contracts on one fitted surface ask for the same bumped fits. */
const rounded = (size: number): number => Math.exp((Math.round(2 * Math.log2(size)) * Math.LN2) / 2);

/** Early exercise begins to pay where a rate or a yield passes 0, or one passes the other. The price kinks there. */
function straddlesKink(timeline: Timeline, pair: readonly MarketBump[]): boolean {
  const [up, down] = pair.map((bump) => shifted(timeline, bump).intervals);
  const crosses = (one: number, other: number) => one !== other && one * other <= 0;
  return up.some(({ rate, dividendYield }, index) => {
    const other = down[index];
    return (
      crosses(rate, other.rate) ||
      crosses(dividendYield, other.dividendYield) ||
      crosses(rate - dividendYield, other.rate - other.dividendYield)
    );
  });
}

const NONE: readonly MarketBump[] = [];

const slope = (greek: keyof Valuation & Greek): Difference => ({
  greek,
  bumps: NONE,
  checks: NONE,
  noiseGain: 0,
  value: (unbumped) => unbumped[greek],
  bias: () => 0,
});

const SLOPES: Partial<Record<Greek, Difference>> = {
  delta: slope('delta'),
  gamma: slope('gamma'),
  theta: slope('theta'),
};

const oneSided = (greek: Greek, bump: MarketBump, step: number, fraction: number): Difference => ({
  greek,
  bumps: [bump],
  checks: NONE,
  noiseGain: 2 / step,
  value: (_, changeFor) => changeFor(bump)[greek === 'vanna' ? 'delta' : 'price'] / step,
  bias: (value, size) => fraction * steepening(value, size),
});

/** `shared` gives the same object for a bump that another Greek has too. */
function bumped(
  greek: Greek,
  parameter: keyof MarketBump,
  timeline: Timeline,
  shares: BumpFractions,
  shared: (bump: MarketBump) => MarketBump,
): Difference {
  // Early exercise also bends the price over the gap between rate and yield, which can be far under the natural size.
  const sharp = parameter !== 'volatility' && timeline.exercise !== 'european';
  const first = sharp ? Math.min(shares.first, WIDEST_SHARP_BUMP) : shares.first;
  const beside = Math.max(first, KINK_BUMP);
  const kinked = sharp && straddlesKink(timeline, pairOf(timeline, parameter, beside, rounded));
  const fraction = greek === 'volga' ? shares.second : kinked ? beside : first;
  const bumps = pairOf(timeline, parameter, fraction, rounded).map(shared);
  const step = bumps[0][parameter];
  if (fraction <= SMOOTH_BUMP) return oneSided(greek, bumps[0], step, fraction);
  const measured = fraction > (sharp ? KINK_BUMP : NARROW_BUMP);
  const checks = measured ? bumps.map((bump) => shared(bumpOf(parameter, 2 * bump[parameter]))) : NONE;
  const over = (pair: readonly MarketBump[], changeFor: ChangeFor, as = greek) =>
    fromPair(as, parameter, pair, pair.map(changeFor));
  const gapOver = (pair: readonly MarketBump[], changeFor: ChangeFor) =>
    pair[0][parameter] * over(pair, changeFor, 'volga');
  const centred = kinked && measured && straddlesKink(timeline, pairOf(timeline, parameter, KINK_BUMP));
  // The Greek is the mean of the slopes on the two sides, and its bound is the whole gap between them. Where the kink
  // lies midway, the part of that gap which doubles with the bumps is only curvature.
  const jumpOf = (changeFor: ChangeFor) =>
    Math.abs(centred ? 2 * gapOver(bumps, changeFor) - gapOver(checks, changeFor) : gapOver(bumps, changeFor));
  return {
    greek,
    bumps,
    checks,
    noiseGain: greek === 'volga' ? 4 / step ** 2 : 1 / step,
    value: (_, changeFor) => over(bumps, changeFor),
    bias: (value, size, changeFor) =>
      Math.min(fraction, NARROW_BUMP) ** 2 * steepening(value, size) +
      (measured ? BIAS_OF_DOUBLING * Math.abs(over(checks, changeFor) - value) : 0) +
      (kinked ? jumpOf(changeFor) : 0),
  };
}

/** One for each of the Greeks. */
export function differencesFor(greeks: readonly Greek[], timeline: Timeline, shares: BumpFractions): Difference[] {
  const made: MarketBump[] = [];
  return greeks.map((greek) => {
    const parameter = PARAMETER_OF[greek] ?? 'volatility';
    const shared = (bump: MarketBump) =>
      made.find((other) => other[parameter] === bump[parameter]) ?? made[made.push(bump) - 1];
    return SLOPES[greek] ?? bumped(greek, parameter, timeline, shares, shared);
  });
}

/** The bumps of some differences, each once. */
export function bumpsOf(differences: readonly Difference[], which: 'bumps' | 'checks' = 'bumps'): MarketBump[] {
  const all: MarketBump[] = [];
  for (const difference of differences) for (const bump of difference[which]) if (!all.includes(bump)) all.push(bump);
  return all;
}
