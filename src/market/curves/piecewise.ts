// The one shape that every curve comes down to.

/** A forward value that holds from the end of the segment before. */
export interface CurveSegment {
  readonly until: number;
  readonly value: number;
  /** The derivative of `value` in a parallel shift of the curve's quotes; 1 if absent. */
  readonly sensitivity?: number;
  /** Of a yield that follows from forward prices: its derivative in a shift of the rate's quotes. */
  readonly rateSensitivity?: number;
  /** Of a volatility: what day weights have multiplied its variance by; 1 if absent. */
  readonly varianceWeight?: number;
  /** Of an implied curve: the index of the quote that ends it. */
  readonly point?: number;
}

/** A piecewise-constant curve whose last segment never ends. */
export type PiecewiseCurve = readonly CurveSegment[];

export const sensitivityOf = ({ sensitivity = 1 }: CurveSegment): number => sensitivity;

export const rateSensitivityOf = ({ rateSensitivity = 0 }: CurveSegment): number => rateSensitivity;

/** The value just after a time. */
export const valueAfter = (curve: PiecewiseCurve, time: number): number =>
  curve.find(({ until }) => until > time)?.value ?? NaN;

/** The integral of a curve's value, or of another figure of its segments, from one time to another. */
export function integral(
  curve: PiecewiseCurve,
  from: number,
  to: number,
  of = ({ value }: CurveSegment) => value,
): number {
  if (to < from) return -integral(curve, to, from, of);
  let sum = 0;
  let start = from;
  for (const segment of curve) {
    if (segment.until <= start) continue;
    const end = Math.min(segment.until, to);
    sum += of(segment) * (end - start);
    if (end === to) break;
    start = end;
  }
  return sum;
}

/** The integral of a curve from today to a time, with its derivative in a parallel shift of the quotes. */
export interface Cumulative {
  readonly time: number;
  readonly total: number;
  readonly sensitivity: number;
}

/** Equal quotes give values that differ by rounding, and would be cut into intervals for nothing. */
export const snapped = (value: number, previous = NaN): number =>
  Math.abs(value - previous) <= 1e-12 * Math.abs(value) ? previous : value;

/** The forward values between rising totals, a segment for each. */
export function segmentsThrough(totals: readonly Cumulative[]): (CurveSegment & { sensitivity: number })[] {
  let before: Cumulative = { time: 0, total: 0, sensitivity: 0 };
  let previous = { until: 0, value: NaN, sensitivity: 1 };
  return totals.map((point) => {
    const length = point.time - before.time;
    previous = {
      until: point.time,
      value: snapped((point.total - before.total) / length, previous.value),
      sensitivity: snapped((point.sensitivity - before.sensitivity) / length, previous.sensitivity),
    };
    before = point;
    return previous;
  });
}

export const extendedFlat = (curve: PiecewiseCurve): PiecewiseCurve =>
  curve.map((segment, index) => (index === curve.length - 1 ? { ...segment, until: Infinity } : segment));
