// Reads a surface's local variances into the kernel's arrays.
import type { Surface } from '../../../../market/smile/surface.ts';
import { copyOf } from '../../../../numerics/doubles.ts';
import type { TrBdf2Arrays } from '../../../../numerics/pde/tr-bdf2.ts';

/** Doubles, which are 4 MiB. */
const MAX_KEPT = 2 ** 19;

/** What one surface gave on the meshes that stand still, for the bumps that leave it as it is or only slide it. */
export class KeptVariances {
  private readonly byMesh = new Map<Float64Array, Map<number, Float64Array>>();
  private size = 0;

  get(logSpots: Float64Array, time: number): Float64Array | undefined {
    return this.byMesh.get(logSpots)?.get(time);
  }

  keep(logSpots: Float64Array, time: number, variances: Float64Array): void {
    if ((this.size += variances.length) > MAX_KEPT) return;
    let byTime = this.byMesh.get(logSpots);
    if (!byTime) this.byMesh.set(logSpots, (byTime = new Map<number, Float64Array>()));
    byTime.set(time, copyOf(variances));
  }
}

/** A surface, moved up as a whole by the fraction `slide` of the spot. */
export interface SlidSurface {
  readonly surface: Surface;
  readonly slide: number;
  readonly kept: KeptVariances | undefined;
}

/** `moves` says that the log spots change from one time to the next. */
export function fillVariances(
  slid: SlidSurface,
  time: number,
  logSpots: Float64Array,
  arrays: TrBdf2Arrays,
  moves = false,
): void {
  const kept = moves ? undefined : slid.kept;
  const known = kept?.get(logSpots, time);
  if (known) arrays.variances.set(known);
  else {
    slid.surface.localVariances(time, logSpots, arrays.variances, arrays.spots);
    kept?.keep(logSpots, time, arrays.variances);
  }
  if (slid.slide !== 0) arrays.exports.slideVariances(-slid.slide / (1 + slid.slide));
}
