/** A range of the real line, mostly of log spot. A missing end is ∓Infinity. */
export interface Range {
  readonly low: number;
  readonly high: number;
}

/** The two ends of a range or a grid, as flags. */
export const LOW = 1;
export const HIGH = 2;

export const rangeOfLogs = (values: readonly number[]): Range => ({
  low: Math.log(Math.min(...values)),
  high: Math.log(Math.max(...values)),
});
