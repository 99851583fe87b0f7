/** A value being added up, with its first two derivatives in log spot. */
export class Sum {
  value = 0;
  slope = 0;
  curvature = 0;
  /** The sum of the terms' magnitudes. Rounding and the tails of all series are a few units in its last place. */
  size = 0;

  add(value: number, slope: number, curvature: number, size: number): void {
    this.value += value;
    this.slope += slope;
    this.curvature += curvature;
    this.size += size;
  }
}
