// Dupire's local volatility (1994), which reprices a surface.
import { datesWith } from '../dates/variance-clock.ts';
import type { Shift } from '../interval.ts';
import { bumpedSurface, type SurfaceTerms } from '../smile/terms.ts';
import { type ModelTraits, USUAL_TRAITS } from './traits.ts';

export interface LocalModel extends ModelTraits {
  readonly type: 'local';
  readonly surface: SurfaceTerms;
  bumped(shift: Shift): LocalModel;
}

/** What every model on a surface has. Its local volatility jumps at each expiry, and with the day weights. */
export const surfaceTraits = (surface: SurfaceTerms) => ({
  surface,
  dates: datesWith(
    surface.clock,
    surface.slices.map(({ expiry }) => expiry),
  ),
  bumped<Model extends { surface: SurfaceTerms }>(this: Model, shift: Shift): Model {
    return { ...this, surface: bumpedSurface(this.surface, shift) };
  },
});

/** Written out, as `surfaceWith` is. */
function withDates(surface: SurfaceTerms, dates: readonly number[]): LocalModel {
  const { precision, minRate } = USUAL_TRAITS;
  return { type: 'local', precision, dates, minRate, surface, hasAdjoint: true, bumped };
}

function bumped(this: LocalModel, shift: Shift): LocalModel {
  return withDates(bumpedSurface(this.surface, shift), this.dates);
}

export const localModel = (surface: SurfaceTerms): LocalModel => withDates(surface, surfaceTraits(surface).dates);
