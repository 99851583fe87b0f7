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

export const localModel = (surface: SurfaceTerms): LocalModel => ({
  ...USUAL_TRAITS,
  ...surfaceTraits(surface),
  type: 'local',
  hasAdjoint: true,
});
