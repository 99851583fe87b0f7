/** A stretch of the real line, mostly of log spot. A missing end is ∓Infinity. */
export interface Range {
  readonly low: number;
  readonly high: number;
}
