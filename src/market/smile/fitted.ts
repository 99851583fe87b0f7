// Fits splines to a surface's quotes at its anchors, once in each thread. The quotes are judged at the anchor nearest to
// the spot. Another anchor or a bump leaves out the same ones, as does a scenario if its own market left any out, and
// none of them is ever refused for its quotes.
import { Refusal } from '../../input/refusal.ts';
import { Anchors } from './anchors.ts';
import { cached, shortKey } from './cache.ts';
import { ALL_QUOTES, type Fitted, judgedFit, PartialFit, type Verdict } from './judged-fit.ts';
import type { SliceContext } from './points.ts';
import type { Slice } from './quotes.ts';
import type { SurfaceTerms } from './terms.ts';

const POINT_BYTES = 200;
const TRUST_BYTES = 8;
const SPLINE_BYTES = 500;
const REFUSAL_BYTES = 2000;

function bytesOf(fitted: Fitted | Refusal, holdsPoints: boolean): number {
  if (fitted instanceof Refusal) return REFUSAL_BYTES;
  const { splines, coefficients, trust, dropped } = fitted;
  const ofSplines = splines.reduce(
    (sum, { knots, powers }) => sum + SPLINE_BYTES + knots.byteLength + powers.byteLength,
    0,
  );
  const points = trust.reduce((sum, { length }) => sum + length, 0);
  return (
    ofSplines +
    coefficients.byteLength +
    (holdsPoints ? POINT_BYTES : TRUST_BYTES) * points +
    POINT_BYTES * dropped.size
  );
}

/**
 * The points are nearly all of a fit's bytes, and those of a bump or a further anchor are seldom read, so they are found
 * again when they are. Held, the fits of a large surface's Greeks would push each other out of the cache at every price.
 */
function withoutPoints(
  fitted: Fitted | Refusal,
  slices: readonly Slice[],
  contexts: readonly SliceContext[],
  verdict: Verdict,
) {
  if (fitted instanceof Refusal) return fitted;
  const { splines } = fitted;
  const get = () => new PartialFit(slices, contexts, verdict, () => undefined).pointsOn(splines).flat();
  return Object.defineProperty({ ...fitted }, 'points', { get });
}

/** All the bumps of one price share their slices. */
const sliceKeys = new WeakMap<readonly Slice[], string>();

/** The numbers' own bytes, since writing them as decimals takes longer than a time step. */
function asText(numbers: readonly number[]): string {
  const bytes = Buffer.allocUnsafe(8 * numbers.length);
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  for (let at = 0; at < numbers.length; at++) view.setFloat64(8 * at, numbers[at]);
  return bytes.toString('latin1');
}

function sliceKey(slice: Slice): string {
  if (slice.type !== 'grid') return JSON.stringify(slice);
  const { strikes, values, halfSpreads = [], ...rest } = slice;
  return `${JSON.stringify(rest)}${halfSpreads.length}:${asText(strikes.concat(values, halfSpreads))}`;
}

export function keyOf(slices: readonly Slice[]): string {
  let key = sliceKeys.get(slices);
  if (key === undefined) sliceKeys.set(slices, (key = shortKey(slices.map(sliceKey).join())));
  return key;
}

function carryKey({ carry }: Anchors): string {
  const numbers: number[] = [];
  for (const { shift, scale, floor, foreignDiscount } of carry) numbers.push(shift, scale, floor, foreignDiscount);
  return asText(numbers);
}

export interface CachedFit {
  readonly key: string;
  readonly fitted: Fitted;
}

const known = new WeakMap<SurfaceTerms, AnchorFits>();

export function fitsOf(terms: SurfaceTerms): AnchorFits {
  let fits = known.get(terms);
  if (!fits) known.set(terms, (fits = new AnchorFits(terms)));
  return fits;
}

export class AnchorFits {
  readonly anchors: Anchors;
  /** The anchor whose fit the others start from. */
  readonly centre: number;
  /** Is the same for every spot. */
  private readonly key: string;
  private readonly source: AnchorFits | undefined;

  constructor(private readonly terms: SurfaceTerms) {
    const { slices, unbumped, accepted } = terms;
    const source = unbumped ?? accepted;
    this.source = source && fitsOf(source);
    this.anchors = new Anchors(terms, unbumped && this.source?.anchors);
    this.centre = (unbumped && !terms.isOwnAnchor ? this.source?.centre : undefined) ?? this.anchors.nearest;
    this.key = shortKey(keyOf(slices) + carryKey(this.anchors));
  }

  /** Throws the Refusal of a fit that failed, which is cached too, so that a book on such quotes tries only once. */
  at(index: number, progress: () => void): CachedFit {
    const { terms, source, centre } = this;
    if (source?.key === this.key && source.centre === centre) return source.at(index, progress);
    const inSource = terms.isOwnAnchor ? source?.centre : index;
    const near = terms.unbumped
      ? source?.at(inSource ?? index, progress)
      : index === centre
        ? undefined
        : this.at(centre, progress);
    const judged = near ?? source?.at(source.centre, progress);
    const key = `${this.key}@${index}${judged ? `${near ? 'near' : terms.isFarBump ? 'far' : 'scenario'}${judged.key}` : ''}`;
    const fit = () => {
      const [{ slices }, contexts] = [terms, this.anchors.contextsAt(index)];
      // Only a grid has quotes to spare.
      const isGrid = slices[0].type === 'grid';
      if (isGrid && !judged) return judgedFit(slices, contexts, progress);
      // With nothing to carry over, a scenario is the same as a request in its market, unless that would be refused.
      if (isGrid && judged && !near && !terms.isFarBump && judged.fitted.dropped.size === 0) {
        const anew = judgedFit(slices, contexts, progress);
        if (!(anew instanceof Refusal) && anew.settled) return anew;
      }
      const partial = new PartialFit(slices, contexts, judged?.fitted ?? ALL_QUOTES, progress);
      if (near) return withoutPoints(partial.finished(near.fitted), slices, contexts, near.fitted);
      return (isGrid ? partial.released() : partial).finished();
    };
    const fitted = cached(key, fit, (made) => bytesOf(made, !near));
    if (fitted instanceof Refusal) throw fitted;
    if (terms.unbumped && !(fitted.settled && near?.fitted.settled)) {
      const detail =
        'The fit of these quotes does not settle in this market, so the Greeks that move it would be noise. Ask for none.';
      throw new Refusal('unsupported', [{ pointer: '/market/volatility', detail }]);
    }
    return { key, fitted };
  }
}
