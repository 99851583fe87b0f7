// The one shape that every curve comes down to.

/** A forward value that holds from the end of the stretch before. */
export interface Stretch {
  readonly until: number;
  readonly value: number;
  /** The derivative of `value` in a parallel shift of the curve's quotes; 1 if absent. */
  readonly gain?: number;
  /** Of a yield that follows from forward prices: its derivative in a shift of the rate's quotes. */
  readonly rateGain?: number;
}

/** A piecewise-constant curve whose last stretch never ends. */
export type Stretches = readonly Stretch[];

export const gainOf = ({ gain = 1 }: Stretch): number => gain;

/** The value just after a time. */
export const valueAfter = (curve: Stretches, time: number): number =>
  curve.find(({ until }) => until > time)?.value ?? NaN;

/** The integral of a curve's value, or of another figure of its stretches, from one time to another. */
export function integral(curve: Stretches, from: number, to: number, of = ({ value }: Stretch) => value): number {
  if (to < from) return -integral(curve, to, from, of);
  let sum = 0;
  let start = from;
  for (const stretch of curve) {
    if (stretch.until <= start) continue;
    const end = Math.min(stretch.until, to);
    sum += of(stretch) * (end - start);
    if (end === to) break;
    start = end;
  }
  return sum;
}

/** The integral of a curve from today to a time, with its derivative in a parallel shift of the quotes. */
export interface Total {
  readonly time: number;
  readonly total: number;
  readonly gain: number;
}

/** Equal quotes give values that differ by rounding, and would be cut into intervals for nothing. */
export const snapped = (value: number, previous = NaN): number =>
  Math.abs(value - previous) <= 1e-12 * Math.abs(value) ? previous : value;

/** The forward values between rising totals, a stretch for each. */
export function stretchesThrough(totals: readonly Total[]): Required<Omit<Stretch, 'rateGain'>>[] {
  let before: Total = { time: 0, total: 0, gain: 0 };
  let previous = { until: 0, value: NaN, gain: 1 };
  return totals.map((point) => {
    const length = point.time - before.time;
    previous = {
      until: point.time,
      value: snapped((point.total - before.total) / length, previous.value),
      gain: snapped((point.gain - before.gain) / length, previous.gain),
    };
    before = point;
    return previous;
  });
}

export const runningOn = (curve: Stretches): Stretches =>
  curve.map((stretch, index) => (index === curve.length - 1 ? { ...stretch, until: Infinity } : stretch));
