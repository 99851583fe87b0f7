/** A range of the real line, mostly of log spot. A missing end is ∓Infinity. */
export interface Range {
  readonly low: number;
  readonly high: number;
}

export const EVERYWHERE: Range = { low: -Infinity, high: Infinity };

/** The two ends of a range or a grid, as flags. */
export const LOW = 1;
export const HIGH = 2;

export const rangeOfLogs = (values: readonly number[]): Range => ({
  low: Math.log(Math.min(...values)),
  high: Math.log(Math.max(...values)),
});

export const clamp = (value: number, min: number, max: number): number => Math.min(Math.max(value, min), max);

export const overlap = (one: Range, other: Range): Range => ({
  low: Math.max(one.low, other.low),
  high: Math.min(one.high, other.high),
});
