// The random variance that stochastic-local volatility adds to a surface, as it is given or as it is fitted.
import type { TimeReader } from '../dates/reader.ts';
import { LIMITS } from '../../input/limits.ts';
import { cached } from '../smile/cache.ts';
import { calibrate } from '../smile/calibration.ts';
import { SVI_POINTS } from '../smile/points.ts';
import { SURFACE } from '../smile/quotes.ts';
import type { SurfaceTerms } from '../smile/terms.ts';
import type { Shift } from '../interval.ts';
import { type LocalModel, localModel, surfaceTraits } from './local.ts';
import { type ModelTraits, RANDOM_VARIANCE_TRAITS } from './traits.ts';
import { fitCost, fitHeston, type HestonFit } from '../heston/fit.ts';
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

/** Cached. The fit of a bumped surface starts from that of the unbumped one. */
export function fittedHeston(terms: SurfaceTerms, progress: () => void): HestonFit {
  const calibration = calibrate(terms, progress);
  const [own, near] = [calibration.key(), terms.unbumped && calibrate(terms.unbumped).key()];
  const start = terms.unbumped && fittedHeston(terms.unbumped, progress);
  if (start && near === own) return start;
  return cached(
    `heston${own}${near ?? ''}`,
    () => fitHeston(calibration.points(), progress, start),
    () => FIT_BYTES,
  );
}

/** The microseconds of a fit that is not cached. */
export function hestonFitCost({ slices }: SurfaceTerms): number {
  const counts = slices.map((slice) =>
    slice.type === 'grid' ? slice.strikes.length : slice.type === 'svi' ? SVI_POINTS : FX_POINTS,
  );
  return fitCost(
    slices.length,
    counts.reduce((sum, count) => sum + count),
  );
}
