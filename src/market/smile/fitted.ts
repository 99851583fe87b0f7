// Fits splines to a surface's quotes, once in each thread. The quotes are judged only in the market that they were given
// in: a bump or a scenario leaves out the same ones, and is never refused for them.
import { Refusal } from '../../input/refusal.ts';
import { AffineDividends } from './affine-dividends.ts';
import { cached } from './cache.ts';
import { ALL_QUOTES, type Fitted, judgedFit, PartialFit } from './judged-fit.ts';
import { contextsOf, type SliceContext } from './points.ts';
import type { Slice } from './quotes.ts';
import type { SurfaceTerms } from './terms.ts';

const POINT_BYTES = 200;
const SPLINE_BYTES = 500;
const REFUSAL_BYTES = 2000;

function bytesOf(fitted: Fitted | Refusal): number {
  if (fitted instanceof Refusal) return REFUSAL_BYTES;
  const { splines, coefficients, points, dropped } = fitted;
  const ofSplines = splines.reduce(
    (sum, { knots, powers }) => sum + SPLINE_BYTES + knots.byteLength + powers.byteLength,
    0,
  );
  return ofSplines + coefficients.byteLength + POINT_BYTES * (points.length + dropped.size);
}

/** The text of some slices, which all the bumps of one price share. */
const texts = new WeakMap<readonly Slice[], string>();

export function keyOf(slices: readonly Slice[], contexts: readonly SliceContext[]): string {
  let text = texts.get(slices);
  if (text === undefined) texts.set(slices, (text = JSON.stringify(slices)));
  return text + JSON.stringify(contexts.map(Object.values));
}

export interface CachedFit {
  readonly key: string;
  readonly dividends: AffineDividends;
  readonly fitted: Fitted;
}

/** Throws the Refusal of a fit that failed, which is cached too, so that a book on such quotes tries only once. */
export function cachedFit(terms: SurfaceTerms, progress: () => void): CachedFit {
  const { slices, delivery, unbumped, accepted } = terms;
  const dividends = new AffineDividends(terms, Math.max(delivery.maturity, slices[slices.length - 1].expiry));
  const contexts = contextsOf(terms, dividends);
  const own = keyOf(slices, contexts);
  const source = unbumped ?? accepted;
  const base = source && cachedFit(source, progress);
  if (base?.key.startsWith(own)) return { ...base, dividends };
  const key = own + (base ? `${unbumped ? 'bump' : 'scenario'}${base.key}` : '');
  const fit = () => {
    // Only a grid has quotes to spare.
    const isGrid = slices[0].type === 'grid';
    if (isGrid && !base) return judgedFit(slices, contexts, progress);
    const partial = new PartialFit(slices, contexts, base?.fitted ?? ALL_QUOTES, progress);
    return unbumped ? partial.finished(base?.fitted) : (isGrid ? partial.released() : partial).finished();
  };
  const fitted = cached(key, fit, bytesOf);
  if (fitted instanceof Refusal) throw fitted;
  if (unbumped && !(fitted.settled && base?.fitted.settled)) {
    const detail =
      'The fit of these quotes does not settle in this market, so the Greeks that move it would be noise. Ask for none.';
    throw new Refusal('unsupported', [{ pointer: '/market/volatility', detail }]);
  }
  return { key, dividends, fitted };
}
