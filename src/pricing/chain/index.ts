// From the bids and asks of a listed chain to a market: forwards by parity, volatilities, the fit, and a compact grid.
// An American quote's premium depends on the forwards and the surface, and they on it, so these are found in turn.
import { AffineDividends } from '../../market/smile/affine-dividends.ts';
import { calibrate } from '../../market/smile/calibration.ts';
import { calibrationCost } from '../../market/smile/cost.ts';
import type { Surface } from '../../market/smile/surface.ts';
import type { SurfaceTerms } from '../../market/smile/terms.ts';
import { readSurface } from '../surface-terms.ts';
import { compactSlices, compactStrikes } from './compact.ts';
import { type ListedChain, type ListedExpiry, quotePointer } from './expiries.ts';
import { fitSmiles, withGrid } from './fit.ts';
import { impliedCarry } from './forwards.ts';
import { parityForward } from './parity.ts';
import { type Diffusion, NO_PREMIUM, premiumCost, type PremiumFraction, premiumFractions } from './premium.ts';
import { quotesOn, spreadWarnings } from './repricing.ts';
import { hasSettled, type ImpliedSmile, impliedSmile } from './volatilities.ts';

type Progress = () => void;

/** Rounds under each expiry's volatility at the money, which need no fit, and then under local volatility. */
const FLAT_ROUNDS = 3;
const LOCAL_ROUNDS = { usual: 2, max: 5 };
/** Microseconds for one quote in one round. */
const QUOTE_COST = 5;

/** Terms with the expiries of a chain and some strikes, for what does not depend on the volatilities. */
function outlineOf({ market, expiries }: ListedChain, strikesOf: (expiry: ListedExpiry) => number): SurfaceTerms {
  const slices = expiries.map((expiry) => {
    const strikes = Array.from({ length: strikesOf(expiry) }, (_, at) => at + 1);
    return { expiry: expiry.written, strikes, values: strikes.map(() => 1) };
  });
  return readSurface(withGrid(market, slices)).terms;
}

/** The microseconds that finding the market takes, the most quotes that it can fit, and terms of its size. */
export function planChain(chain: ListedChain) {
  const { american, expiries, carry } = chain;
  const quotes = expiries.reduce((sum, { strikes }) => sum + strikes.length, 0);
  const terms = outlineOf(chain, () => compactStrikes(expiries.length));
  const fitCost = calibrationCost(outlineOf(chain, ({ strikes }) => strikes.length));
  const rounds = american ? FLAT_ROUNDS + LOCAL_ROUNDS.usual + 2 : 1;
  const dates = [...carry.dividends.map(({ time }) => time), ...(terms.clock?.dates ?? [])];
  const premiums = expiries.reduce(
    (sum, { years }, at) => sum + premiumCost(at / 2 + dates.filter((time) => time <= years).length),
    0,
  );
  const cost =
    rounds * 2 * QUOTE_COST * quotes + (american ? rounds * premiums + (1 + LOCAL_ROUNDS.usual) * fitCost : fitCost);
  return { cost, quotes, terms };
}

function implySmiles(chain: ListedChain, premiums: readonly PremiumFraction[], progress: Progress) {
  const parities = chain.expiries.map((expiry, at) => parityForward(expiry, premiums[at]));
  const { market, forwards, warnings } = impliedCarry(chain, parities);
  const smiles = chain.expiries.map((expiry, at) => {
    progress();
    return impliedSmile({ expiry, forward: forwards[at], premiumOf: premiums[at] });
  });
  return { market, smiles, warnings };
}

function flatPremiums(chain: ListedChain, smiles: readonly ImpliedSmile[], progress: Progress): PremiumFraction[] {
  const terms = outlineOf(chain, () => 1);
  const dividends = new AffineDividends(terms, terms.delivery.maturity);
  return smiles.map(({ expiry: { years }, deviation }) => {
    progress();
    if (!(deviation > 0)) return NO_PREMIUM;
    const { scale, floor } = dividends.at(years);
    const variancesOfX: Diffusion['variancesOfX'] = (_time, _logs, target) => {
      target.fill((deviation * (1 + floor / scale)) ** 2 / years);
    };
    return premiumFractions({ carry: terms.carry, dividends, expiries: [], variancesOfX }, years, deviation);
  });
}

function localPremium({ carry }: SurfaceTerms, surface: Surface, years: number): PremiumFraction {
  const { dividends, expiries, clock } = surface;
  const { scale, floor } = dividends.at(years);
  const deviation = surface.impliedVolatility(years, scale + floor) * Math.sqrt(years);
  const variancesOfX = surface.variancesOfX.bind(surface);
  return premiumFractions({ carry, dividends, expiries, clock, variancesOfX }, years, deviation);
}

function fitChain(chain: ListedChain, progress: Progress) {
  const { american, expiries } = chain;
  let implied = implySmiles(
    chain,
    expiries.map(() => NO_PREMIUM),
    progress,
  );
  for (let round = 0; american && round < FLAT_ROUNDS; round++) {
    implied = implySmiles(
      chain,
      flatPremiums({ ...chain, market: implied.market }, implied.smiles, progress),
      progress,
    );
  }
  let fit = fitSmiles(implied.market, implied.smiles, progress);
  for (let round = 0; american && round < LOCAL_ROUNDS.max; round++) {
    const { terms, surface } = fit;
    const premiums = expiries.map(({ years }) => {
      progress();
      return localPremium(terms, surface, years);
    });
    const next = implySmiles(chain, premiums, progress);
    if (next.smiles.every((smile, at) => hasSettled(smile, implied.smiles[at]))) break;
    implied = next;
    fit = fitSmiles(implied.market, implied.smiles, progress);
  }
  return { ...implied, ...fit };
}

/** The quotes are set beside the market that is returned, and not beside the fit that it is sampled from. */
export function marketOfChain(chain: ListedChain, progress: Progress) {
  const fit = fitChain(chain, progress);
  const market = withGrid(fit.market, compactSlices(fit.surface, fit.smiles));
  const { terms, warnings } = readSurface(market);
  const { surface } = calibrate(terms, progress);
  const byExpiry = fit.smiles.map((smile) => {
    progress();
    return quotesOn(surface, smile, chain.american ? localPremium(terms, surface, smile.expiry.years) : NO_PREMIUM);
  });
  const dropped = [...chain.dropped, ...fit.dropped]
    .sort((one, other) => one.index - other.index)
    .map((omission) => ({ pointer: quotePointer(omission), reason: omission.reason }));
  const all = [...warnings, ...fit.warnings, ...spreadWarnings(fit.smiles, byExpiry)];
  return { market, terms, quotes: byExpiry.flat(), dropped, warnings: all };
}
