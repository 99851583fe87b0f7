// Fits a surface to a chain's volatilities, and says what the fit finds in the chain's own terms.
import { Refusal } from '../../input/refusal.ts';
import type { Market } from '../../market/schema.ts';
import { calibrate } from '../../market/smile/calibration.ts';
import type { GridSlice } from '../../market/smile/quotes.ts';
import type { Written } from '../../market/smile/schema.ts';
import type { SurfaceTerms } from '../../market/smile/terms.ts';
import { weightedMedian } from '../../numerics/median.ts';
import { readSurface } from '../surface-terms.ts';
import { type BaseMarket, expiryPointer, nothingLeft, type Omission, quotePointer, QUOTES } from './expiries.ts';
import type { ImpliedSmile } from './volatilities.ts';

/** Beside fuller expiries, one with fewer strikes than this has nothing to tell a stale quote by. */
const MIN_STRIKES = 3;
const IN_GRID = /market[./]volatility[./]slices[[/](\d+)\]?(?:[./](?:values|strikes)[[/](\d+)\]?)?/g;

export const withGrid = (market: BaseMarket, slices: Written<'grid'>['slices']): Market => ({
  ...market,
  volatility: { type: 'grid', slices, sticky: 'quotes' },
});

function termsOf(market: BaseMarket, smiles: readonly ImpliedSmile[]): SurfaceTerms {
  const written = smiles.map(({ expiry, quotes }) => ({
    expiry: expiry.written,
    strikes: quotes.map(({ quote }) => quote.strike),
    values: quotes.map(({ volatility }) => volatility),
  }));
  const { terms } = readSurface(withGrid(market, written));
  const spreads = smiles.flatMap(({ quotes }) => quotes.map(({ halfSpread }) => halfSpread).filter(Boolean));
  if (spreads.length === 0) return terms;
  const usual = weightedMedian(spreads);
  const slices = smiles.map(({ quotes }, at) => ({
    ...(terms.slices[at] as GridSlice),
    halfSpreads: quotes.map(({ halfSpread }) => halfSpread || usual),
  }));
  return { ...terms, slices };
}

/** The smile and the quote that a pointer into the grid stands for. */
function placeOf(smiles: readonly ImpliedSmile[], pointer: string) {
  const [, slice, value] = [...pointer.matchAll(IN_GRID)].at(0) ?? [];
  const smile = smiles[Number(slice)] as ImpliedSmile | undefined;
  return { smile, quote: smile?.quotes[Number(value)]?.quote };
}

function inChainTerms(smiles: readonly ImpliedSmile[], { kind, errors }: Refusal): Refusal {
  const pointerFor = (pointer: string) => {
    const { smile, quote } = placeOf(smiles, pointer);
    if (smile) return quote ? quotePointer(quote) : expiryPointer(smile.expiry);
    return /^\/market\/(?:volatility|dividendYield)/.test(pointer) ? QUOTES : pointer;
  };
  return new Refusal(
    kind,
    errors.map(({ pointer, detail }) => ({
      pointer: pointerFor(pointer),
      detail: detail.replace(IN_GRID, pointerFor),
    })),
  );
}

const omissionsOf = ({ quotes }: ImpliedSmile, reason: string): Omission[] =>
  quotes.map(({ quote: { index } }) => ({ index, reason }));

/** `smiles` in the result have only the quotes that were fitted. */
export function fitSmiles(market: BaseMarket, all: readonly ImpliedSmile[], progress: () => void) {
  const minStrikes = all.some(({ quotes }) => quotes.length >= MIN_STRIKES) ? MIN_STRIKES : 1;
  const smiles = all.filter(({ quotes }) => quotes.length >= minStrikes);
  const dropped = all.flatMap((smile) => [
    ...smile.dropped,
    ...(smiles.includes(smile)
      ? []
      : omissionsOf(smile, `Its expiry has under ${MIN_STRIKES} strikes with a volatility.`)),
  ]);
  if (smiles.length === 0) throw nothingLeft(dropped);
  try {
    const terms = termsOf(market, smiles);
    const calibration = calibrate(terms, progress);
    const outliers = calibration.dropped().flatMap(({ pointer, reason }) => {
      const { quote } = placeOf(smiles, pointer);
      return quote ? { index: quote.index, reason } : [];
    });
    const left = new Set(outliers.map(({ index }) => index));
    return {
      terms,
      surface: calibration.surface,
      smiles: smiles
        .map((smile) => ({ ...smile, quotes: smile.quotes.filter(({ quote }) => !left.has(quote.index)) }))
        .filter(({ quotes }) => quotes.length > 0),
      dropped: [...dropped, ...outliers],
    };
  } catch (error) {
    throw error instanceof Refusal ? inChainTerms(smiles, error) : error;
  }
}
