/** The discounted probabilities of one step's three branches. */
export class BranchWeights {
  down: f64;
  middle: f64;
  up: f64;
  discount: f64;

  /**
   * Exact for 1, log spot and spot itself. The variance then errs only by terms that cancel over a pair of steps.
   * `drift` is relative to the mesh.
   */
  match(years: f64, spacing: f64, drift: f64, variance: f64, rate: f64): void {
    const mean = (drift * years) / spacing;
    const growth = Math.expm1(mean * spacing + (variance * years) / 2);
    const halfSinh = Math.sinh(spacing / 2);
    const outer = (growth - mean * Math.sinh(spacing)) / (2 * halfSinh * halfSinh);
    this.discount = Math.exp(-rate * years);
    this.down = (this.discount * (outer - mean)) / 2;
    this.up = (this.discount * (outer + mean)) / 2;
    this.middle = this.discount - this.down - this.up;
  }
}
