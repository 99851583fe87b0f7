// The random variance that stochastic-local volatility adds to a surface, as it is given or as it is fitted.
import type { TimeReader } from '../dates/reader.ts';
import type { InputWarning } from '../../input/findings.ts';
import { LIMITS } from '../../input/limits.ts';
import { cached } from '../smile/cache.ts';
import { calibrate } from '../smile/calibration.ts';
import { SVI_POINTS } from '../smile/points.ts';
import { SURFACE } from '../smile/quotes.ts';
import type { SurfaceTerms } from '../smile/terms.ts';
import type { Shift } from '../interval.ts';
import { type LocalModel, localModel, surfaceTraits } from './local.ts';
import { type ModelTraits, RANDOM_VARIANCE_TRAITS } from './traits.ts';
import { fitSteadily, type SteadyFit, steadyFitCost } from '../heston/steady-fit.ts';
import { type Heston, HESTON_FIELDS, type Stochastic } from '../heston/schema.ts';

export interface StochasticLocalModel extends ModelTraits {
  readonly type: 'stochastic-local';
  readonly surface: SurfaceTerms;
  /** Above 0. */
  readonly mixing: number;
  /** Absent where it is to be fitted. */
  readonly heston: Heston | undefined;
  bumped(shift: Shift): StochasticLocalModel;
}

/** The parameters that pricing uses, before any mixing, and what is to be said of their fit. */
interface Variance {
  readonly heston: Heston;
  readonly warnings: readonly InputWarning[];
}

const POINTER = `${SURFACE}/stochastic`;
const FIT_BYTES = 500;
const FX_POINTS = 5;

function readVariance(reader: TimeReader, written: Omit<Stochastic, 'mixing'>): Heston | undefined {
  const names = Object.keys(HESTON_FIELDS) as (keyof Heston)[];
  const missing = names.filter((name) => written[name] === undefined);
  if (missing.length === names.length) return undefined;
  for (const name of missing)
    reader.reject(`${POINTER}/${name}`, 'Give all five Heston fields, or none to have them fitted.');
  const min = LIMITS.smallestVolatility ** 2;
  if ((written.variance ?? min) < min) {
    reader.reject(`${POINTER}/variance`, `Must be at least ${min}, since the leverage is divided by it.`);
  }
  return Object.fromEntries(names.map((name) => [name, written[name]])) as Heston;
}

/** A variance that is not random leaves local volatility. */
export function modelOn(
  reader: TimeReader,
  surface: SurfaceTerms,
  written?: Stochastic,
): LocalModel | StochasticLocalModel {
  const heston = written && readVariance(reader, written);
  if (written && written.mixing > 0 && heston?.volatilityOfVariance !== 0) {
    return {
      ...RANDOM_VARIANCE_TRAITS,
      ...surfaceTraits(surface),
      type: 'stochastic-local',
      mixing: written.mixing,
      heston,
    };
  }
  if (heston) reader.ignore(POINTER, 'with no mixing or no volatilityOfVariance this is local volatility');
  return localModel(surface);
}

/** Greeks, buckets and scenarios hold the parameters that were fitted at the request's own market. */
function ownMarket(terms: SurfaceTerms): SurfaceTerms {
  const from = terms.unbumped ?? terms.accepted;
  return from ? ownMarket(from) : terms;
}

function limitWarnings({ heston, limited }: SteadyFit): InputWarning[] {
  return limited.map((name) => ({
    code: 'parameter-on-limit',
    message:
      `The fitted ${name} of stochastic, ${Number(heston[name].toPrecision(3))}, is on a limit of the fit, so the quotes ` +
      'do not settle it. Prices that depend on the path depend on it: check it, or give all five parameters.',
  }));
}

/**
 * Fitted at the nearest anchor, so that a tick keeps the parameters and with them the leverage. An SVI slice's samples depend
 * on the cash dividends before a contract's maturity, so it is read without them.
 */
function fittedVariance(surface: SurfaceTerms, progress: () => void): Variance {
  const terms = ownMarket(surface);
  const carry = terms.slices[0].type === 'svi' ? { ...terms.carry, dividends: [] } : terms.carry;
  const anchors = calibrate(carry === terms.carry ? terms : { ...terms, carry }, progress).anchors();
  const nearest = anchors.reduce((one, other) => (other.weight > one.weight ? other : one));
  const fit = cached(
    `variance${nearest.key()}`,
    () => fitSteadily(nearest.points(), progress),
    () => FIT_BYTES,
  );
  return { heston: fit.heston, warnings: limitWarnings(fit) };
}

export const varianceOf = ({ surface, heston }: StochasticLocalModel, progress: () => void): Variance =>
  heston ? { heston, warnings: [] } : fittedVariance(surface, progress);

/** A `stochastic` that has been read, with the parameters that pricing fits where it gives none. */
export function completed(surface: SurfaceTerms, written: Stochastic, progress: () => void) {
  const fitted = written.variance === undefined ? fittedVariance(surface, progress) : undefined;
  return { stochastic: { ...written, ...fitted?.heston }, warnings: fitted?.warnings ?? [] };
}

/** For each slice, about how many points a Heston fit is given. */
export const quoteCounts = ({ slices }: SurfaceTerms): number[] =>
  slices.map((slice) => (slice.type === 'grid' ? slice.strikes.length : slice.type === 'svi' ? SVI_POINTS : FX_POINTS));

/** The microseconds of a fit that is not cached. */
export const varianceFitCost = ({ surface, heston }: StochasticLocalModel): number =>
  heston ? 0 : steadyFitCost(quoteCounts(surface));
