export class BoundaryCondition {
  value: f64;
  discounted: bool;
  exercisable: bool;
  /** What exercise pays there now, or −Infinity. */
  payoff: f64;
  /** If not 0, the address of a value for each step of the next `rollBack`, which stands in for `value`. */
  table: usize;

  /** Takes a step with this discount, and gives the boundary's value. */
  after(discount: f64): f64 {
    if (this.discounted) this.value *= discount;
    return this.value < this.payoff ? this.payoff : this.value;
  }
}
