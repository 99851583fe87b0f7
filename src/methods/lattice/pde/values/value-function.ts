/** The larger of holding on and exercising, as a function of the spot on every line. */
export interface Profile {
  /** Writes what holding on is worth at a spot, and gives what exercising is worth: −Infinity if that is no choice. */
  readonly holdAt: (spot: number, target: Float64Array) => number;
  /** Spots at which either may jump or have a kink, in any order. */
  readonly breaks: readonly number[];
  /** Rising spots that sample all of the detail. */
  readonly samples: Float64Array;
}

export function raise(target: Float64Array, floor: number): void {
  for (let line = 0; line < target.length; line++) target[line] = Math.max(target[line], floor);
}

export function valuesAt({ holdAt }: Profile, spot: number, target: Float64Array): void {
  raise(target, holdAt(spot, target));
}

/** The two Gauss points lie this share of a piece either side of its middle. */
const GAUSS = Math.sqrt(3) / 6;

/** Integrates a profile over pieces without breaks, taking it to be linear through its two Gauss points. */
export class PieceIntegrator {
  /** By line, the last piece's mean, and the mean of its product with the share of the way along it. */
  readonly means: Float64Array;
  readonly moments: Float64Array;
  private readonly holdAt: Profile['holdAt'];
  private readonly early: Float64Array;
  private readonly late: Float64Array;

  constructor({ holdAt }: Profile, lines: number) {
    this.holdAt = holdAt;
    [this.means, this.moments, this.early, this.late] = Array.from({ length: 4 }, () => new Float64Array(lines));
  }

  integrate(from: number, to: number): void {
    const { means, moments, early, late } = this;
    const earlyFloor = this.holdAt(from + (0.5 - GAUSS) * (to - from), early);
    const lateFloor = this.holdAt(from + (0.5 + GAUSS) * (to - from), late);
    for (let line = 0; line < means.length; line++) {
      means[line] = 0.5 * (early[line] + late[line]);
      moments[line] = 0.5 * (means[line] + GAUSS * (late[line] - early[line]));
    }
    if (earlyFloor + lateFloor === -Infinity) return;
    for (let line = 0; line < means.length; line++) {
      const middle = 0.5 * (earlyFloor + lateFloor - early[line] - late[line]);
      const halfRise = (lateFloor - late[line] - earlyFloor + early[line]) / (4 * GAUSS);
      this.addGain(line, middle - halfRise, middle + halfRise);
    }
  }

  /** Adds the positive part of the gain from exercise, which runs straight from `first` to `last`. */
  private addGain(line: number, first: number, last: number): void {
    if (first <= 0 && last <= 0) return;
    if (first >= 0 && last >= 0) {
      this.means[line] += (first + last) / 2;
      this.moments[line] += (first + 2 * last) / 6;
      return;
    }
    const peak = Math.max(first, last);
    const length = peak / Math.abs(last - first);
    const area = (peak * length) / 2;
    this.means[line] += area;
    this.moments[line] += area * (first > 0 ? length / 3 : 1 - length / 3);
  }
}
