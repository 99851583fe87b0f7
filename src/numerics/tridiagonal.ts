/** Row i reads below[i]·x[i − 1] + diagonal[i]·x[i] + above[i]·x[i + 1]. */
export interface Bands {
  readonly below: Float64Array;
  readonly diagonal: Float64Array;
  readonly above: Float64Array;
}

/** A diagonally dominant tridiagonal system, factored once by Thomas's algorithm for many right-hand sides. */
export class Tridiagonal {
  private readonly first: number;
  private readonly direction: 1 | -1;
  private readonly inversePivots: Float64Array;
  private readonly behind: Float64Array;
  private readonly ahead: Float64Array;

  /** `floorSide` is the end at which a floor given to `solve` binds. */
  constructor(bands: Bands, floorSide: 'start' | 'end' = 'end') {
    const size = bands.diagonal.length;
    this.first = floorSide === 'end' ? 0 : size - 1;
    this.direction = floorSide === 'end' ? 1 : -1;
    this.inversePivots = new Float64Array(size);
    this.behind = new Float64Array(size);
    this.ahead = new Float64Array(size);
    this.factor(bands);
  }

  /** Becomes another system of the same size. */
  factor({ below, diagonal, above }: Bands): void {
    const size = diagonal.length;
    const [behind, ahead] = this.direction === 1 ? [below, above] : [above, below];
    let previous = 0;
    for (let done = 0, i = this.first; done < size; done++, i += this.direction) {
      this.inversePivots[i] = 1 / (diagonal[i] - behind[i] * previous);
      this.behind[i] = behind[i] * this.inversePivots[i];
      this.ahead[i] = previous = ahead[i] * this.inversePivots[i];
    }
  }

  /**
   * Overwrites the right-hand side with the solution. With a floor this is Brennan and Schwartz's algorithm, which
   * solves the complementarity problem exactly when the floor binds on one run of rows that reaches its side.
   */
  solve(values: Float64Array, floor?: Float64Array): void {
    const { direction, inversePivots, behind, ahead } = this;
    let i = this.first;
    let neighbour = 0;
    for (let left = values.length; left > 0; left--, i += direction) {
      values[i] = neighbour = values[i] * inversePivots[i] - behind[i] * neighbour;
    }
    neighbour = 0;
    for (let left = values.length; left > 0; left--) {
      i -= direction;
      neighbour = values[i] - ahead[i] * neighbour;
      if (floor && neighbour < floor[i]) neighbour = floor[i];
      values[i] = neighbour;
    }
  }
}
