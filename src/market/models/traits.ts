// What the rest of the code may ask of any model, so that only the methods' dispatchers need know its type.
import type { Shift } from '../interval.ts';
import type { SurfaceTerms } from '../smile/terms.ts';

export interface ModelTraits {
  /** The default tolerance is the scale over this: for payoffs of a cash amount, and for the others. */
  readonly precision: { readonly cash: number; readonly other: number };
  /** The times at which its coefficients jump, which end an interval even where the curves run on. */
  readonly dates: readonly number[];
  /** No bump takes today's rate under this. */
  readonly minRate: number;
  /** The quotes that it is calibrated to, if any. */
  readonly surface?: SurfaceTerms;
  /** Whether one adjoint sweep gives a price's slopes in all of those quotes. */
  readonly hasAdjoint?: boolean;
  /** If rates are random: the value of 1 paid at a time, with its theta and rho, given today's short rate. */
  zeroBond?(maturity: number, rate: number): { price: number; theta: number; rho: number };
  /** Moves what it holds besides the intervals' numbers. */
  bumped(shift: Shift): ModelTraits;
}

/** A model that needs a PDE grid takes ten times as long for each further digit, and so is asked for one less. */
export const USUAL_TRAITS = { precision: { cash: 1e5, other: 1e5 }, dates: [], minRate: -Infinity };

/** A variance that can fall to 0 leaves a payoff's jump unsmoothed, which costs another digit. */
export const RANDOM_VARIANCE_TRAITS = { ...USUAL_TRAITS, precision: { cash: 1e4, other: 1e5 } };
