// How each quote of a market moves its smiles. A book's positions share this, so each takes only products with it.
import { Refusal } from '../input/refusal.ts';
import { MarketBump } from './bump.ts';
import { bumpedQuotes } from './bumped-quotes.ts';
import type { Carry } from './curves/forwards.ts';
import { readDated } from './dates/reader.ts';
import { readCarry } from './carry.ts';
import type { Market } from './schema.ts';
import type { AffineDividends } from './smile/affine-dividends.ts';
import { cached, shortKey } from './smile/cache.ts';
import { calibrate } from './smile/calibration.ts';
import { GridJacobian, MAX_DIRECTIONS, QUOTE_BUMP } from './smile/gradient/grid-jacobian.ts';
import { type Samples, samplesOf, slopesFrom, type SurfaceSlopes } from './smile/gradient/samples.ts';
import { isSurface, readSlices } from './smile/quotes.ts';
import type { Surface } from './smile/surface.ts';
import { isExact } from './smile/svi.ts';
import { bumpedSurface, type SurfaceTerms } from './smile/terms.ts';

/** A quote, or a whole slice, and the move in it that is like one of 1 in a volatility or a rate. */
export interface MovedQuote {
  readonly pointer: string;
  readonly unit: number;
}

export const isSlice = ({ pointer }: MovedQuote): boolean => /^\/volatility\/slices\/\d+$/.test(pointer);

export const movesSmiles = ({ pointer }: MovedQuote): boolean => pointer.startsWith('/volatility');

export const sizeOf = ({ unit }: MovedQuote): number => QUOTE_BUMP * unit;

export const withQuoteMoved = (market: Market, quote: MovedQuote): Market =>
  bumpedQuotes(market, new MarketBump({ quote: { pointer: quote.pointer, size: sizeOf(quote) } }));

const usualCarry = (market: Market): Carry => readDated(market, undefined, (reader) => readCarry(reader, market));

function slicesOf(market: Market): SurfaceTerms['slices'] {
  const { volatility } = market;
  return isSurface(volatility) ? readDated(market, undefined, (reader) => readSlices(reader, volatility)) : [];
}

/** By slice, the log of the ratio of another forward's scale to this surface's. */
export const logGainsOf = ({ expiries, dividends }: Surface, moved: AffineDividends): number[] =>
  expiries.map((expiry) => Math.log(moved.at(expiry).scale / dividends.at(expiry).scale));

export class QuoteJacobian {
  readonly surface: Surface;
  readonly samples: Samples;
  private readonly slopesTo;
  private readonly slopes = new Map<string, SurfaceSlopes>();
  private grid: GridJacobian | undefined;
  private readonly terms: SurfaceTerms;

  constructor(
    private readonly market: Market,
    anchored: SurfaceTerms,
    progress: () => void,
  ) {
    this.terms = { ...anchored, isOwnAnchor: true, unbumped: anchored };
    this.surface = calibrate(this.terms, progress).surface;
    this.samples = samplesOf(this.surface);
    this.slopesTo = slopesFrom(this.surface, this.samples);
  }

  /** What it may come to hold, if it has so many quotes that take a fit of their own. */
  bytes(quotes: number): number {
    const points = this.samples.reduce((sum, { length }) => sum + length, 0);
    const { length } = this.samples;
    return 8 * points * ((isExact(this.terms) ? 1 : length) * (MAX_DIRECTIONS + 1) + quotes);
  }

  /** Those of a grid are at fixed strikes. Every trade settles with the spot's lag. */
  slopesIn(quote: MovedQuote, progress: () => void): SurfaceSlopes {
    let slopes = this.slopes.get(quote.pointer);
    if (slopes) return slopes;
    // A quote may be on the edge of what can be read, as an SVI slice with no variance at its bottom is.
    const towards = (moved: MovedQuote) => {
      const { surface } = calibrate(this.termsWith(moved), progress);
      const shifts = this.terms.slices[0].type === 'grid' ? logGainsOf(this.surface, surface.dividends) : [];
      return this.slopesTo(surface, sizeOf(moved), shifts);
    };
    try {
      slopes = towards(quote);
    } catch (error) {
      if (!(error instanceof Refusal && movesSmiles(quote))) throw error;
      slopes = towards({ ...quote, unit: -quote.unit });
    }
    this.slopes.set(quote.pointer, slopes);
    return slopes;
  }

  ofGrid(progress: () => void): GridJacobian {
    return (this.grid ??= new GridJacobian(this.terms, this.samples, progress));
  }

  private termsWith(quote: MovedQuote): SurfaceTerms {
    const { market, terms } = this;
    if (!movesSmiles(quote))
      return isExact(terms) ? terms : { ...terms, carry: usualCarry(withQuoteMoved(market, quote)), unbumped: terms };
    if (!isSlice(quote)) return { ...terms, slices: slicesOf(withQuoteMoved(market, quote)), unbumped: terms };
    return bumpedSurface(terms, new MarketBump({ quote: { pointer: quote.pointer, size: sizeOf(quote) } }));
  }
}

const known = new WeakMap<Market, { key: string; carry: Carry; slices: SurfaceTerms['slices'] }>();

/** For a contract on this surface. Those whose smiles of X are the same share one, once in each thread. */
export function jacobianOf(market: Market, own: SurfaceTerms, quotes: number, progress: () => void): QuoteJacobian {
  let read = known.get(market);
  read ??= { key: shortKey(JSON.stringify(market)), carry: usualCarry(market), slices: slicesOf(market) };
  known.set(market, read);
  const { spotDate, maturity } = own.delivery;
  const terms = {
    ...own,
    slices: read.slices,
    carry: read.carry,
    delivery: { spotDate, maturity, deliveryDate: maturity + spotDate },
  };
  const make = () => new QuoteJacobian(market, terms, progress);
  // Beyond the last slice, the maturity says which cash dividends count.
  const { dividends } = read.carry;
  const horizon =
    maturity > read.slices[read.slices.length - 1].expiry
      ? dividends.filter(({ time }) => time <= maturity).length
      : '';
  return cached(`jacobian${read.key}${calibrate(terms, progress).key()}${horizon}`, make, (made) => made.bytes(quotes));
}
