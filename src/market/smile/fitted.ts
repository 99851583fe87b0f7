// Fits splines to a surface's quotes at its anchors, once in each thread. The quotes are judged only in the market that
// they were given in, at the nearest anchor: another anchor, a bump or a scenario leaves out the same ones, and is never
// refused for them.
import { Refusal } from '../../input/refusal.ts';
import { Anchors } from './anchors.ts';
import { cached, shortKey } from './cache.ts';
import { ALL_QUOTES, type Fitted, judgedFit, PartialFit } from './judged-fit.ts';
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

/** All the bumps of one price share their slices. */
const sliceKeys = new WeakMap<readonly Slice[], string>();

export function keyOf(slices: readonly Slice[]): string {
  let key = sliceKeys.get(slices);
  if (key === undefined) sliceKeys.set(slices, (key = shortKey(JSON.stringify(slices))));
  return key;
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
    this.key = shortKey(keyOf(slices) + this.anchors.carry.map((each) => Object.values(each).join()).join());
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
    const key = `${this.key}@${index}${judged ? `${near ? 'near' : 'scenario'}${judged.key}` : ''}`;
    const fit = () => {
      const [{ slices }, contexts] = [terms, this.anchors.contextsAt(index)];
      // Only a grid has quotes to spare.
      const isGrid = slices[0].type === 'grid';
      if (isGrid && !judged) return judgedFit(slices, contexts, progress);
      const partial = new PartialFit(slices, contexts, judged?.fitted ?? ALL_QUOTES, progress);
      return near ? partial.finished(near.fitted) : (isGrid ? partial.released() : partial).finished();
    };
    const fitted = cached(key, fit, bytesOf);
    if (fitted instanceof Refusal) throw fitted;
    if (terms.unbumped && !(fitted.settled && near?.fitted.settled)) {
      const detail =
        'The fit of these quotes does not settle in this market, so the Greeks that move it would be noise. Ask for none.';
      throw new Refusal('unsupported', [{ pointer: '/market/volatility', detail }]);
    }
    return { key, fitted };
  }
}
