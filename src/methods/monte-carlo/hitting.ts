// Hitting probabilities of a Brownian bridge against barriers that are linear in log spot, by images or by sines.
/** exp(−37) is lost beside 1 in a double. */
const NEGLIGIBLE = 37;

/** The variance, in squared widths, above which sines converge faster than images. Either then needs four terms. */
const SINES_FROM = 0.6;

/** With |x| ≤ 1/256 from a knot, the first term left out of the series, x⁶/720, is 5e-18. */
const KNOTS_A_UNIT = 128;
const KNOTS = Float64Array.from({ length: NEGLIGIBLE * KNOTS_A_UNIT + 1 }, (_, knot) => Math.exp(-knot / KNOTS_A_UNIT));

/** exp(−exponent) for an exponent ≥ 0, to rounding, by a Taylor series from the nearest knot. Math.exp took a third of a run. */
function decay(exponent: number): number {
  if (exponent > NEGLIGIBLE) return 0;
  const knot = (exponent * KNOTS_A_UNIT + 0.5) | 0;
  const x = knot / KNOTS_A_UNIT - exponent;
  return KNOTS[knot] * (1 + x + x * x * (1 / 2 + x * (1 / 6) + x * x * (1 / 24 + x * (1 / 120))));
}

/** The probability that a Brownian bridge misses one barrier, given its distances from it at the two ends. */
export function missesBarrier(start: number, end: number, variance: number): number {
  return start > 0 && end > 0 ? 1 - decay((2 * start * end) / variance) : 0;
}

function byImages(start: number, end: number, variance: number): number {
  const rate = 2 / variance;
  let sum = 1;
  for (let n = 0; ; n++) {
    const crossings = decay(rate * (n + start) * (n + end)) + decay(rate * (n + 1 - start) * (n + 1 - end));
    if (!(crossings > 0)) return sum;
    sum += decay(rate * (n + 1) * (n + 1 + end - start)) + decay(rate * (n + 1) * (n + 1 + start - end)) - crossings;
  }
}

function bySines(start: number, end: number, variance: number): number {
  const rate = 0.5 * Math.PI ** 2 * variance;
  let sum = 0;
  for (let n = 1; rate * (n * n - 1) < NEGLIGIBLE; n++) {
    sum += Math.sin(n * Math.PI * start) * Math.sin(n * Math.PI * end) * Math.exp(-rate * n * n);
  }
  return Math.sqrt(8 * Math.PI * variance) * Math.exp((end - start) ** 2 / (2 * variance)) * sum;
}

/**
 * The probability that a Brownian bridge stays between 0 and 1. Two barriers that are not parallel come to the same
 * thing (Anderson, 1960): give each end as a fraction of the width there, and divide the variance by both widths.
 */
export function staysInside(start: number, end: number, variance: number): number {
  if (start <= 0 || start >= 1 || end <= 0 || end >= 1) return 0;
  return Math.max(0, variance < SINES_FROM ? byImages(start, end, variance) : bySines(start, end, variance));
}

/** Beyond this variance the bridge leaves the corridor so early that it is a Brownian motion with a drift. */
const DRIFTING_FROM = 1e5;

/** The probability that the same bridge hits 0 before 1. It starts between them, and ends anywhere. */
export function meetsLowerFirst(start: number, end: number, variance: number): number {
  if (end <= 0) return 1 - meetsLowerFirst(1 - start, 1 - end, variance);
  const rate = 2 / variance;
  if (variance > DRIFTING_FROM) {
    const tilt = rate * end;
    return tilt < 1e-9 ? 1 - start : (Math.exp(-tilt * start) * Math.expm1(-tilt * (1 - start))) / Math.expm1(-tilt);
  }
  let sum = 0;
  for (let n = 0; ; n++) {
    const crossing = decay(rate * (n + start) * (n + end));
    if (!(crossing > 0)) return sum;
    sum += crossing - decay(rate * (n + 1) * (n + 1 + end - start));
  }
}

/** Over this variance, in squared widths, the probability of staying between the barriers is about 1e-19. */
const MAX_CORRIDOR_VARIANCE = 9;

/** The probability that a path which first meets 0 after this variance has missed 1 on its way. */
export function missedFarBarrier(start: number, variance: number): number {
  if (!(variance < MAX_CORRIDOR_VARIANCE)) return 0;
  let sum = 1;
  for (let n = 1; ; n++) {
    const nearer = decay((2 * n * (n - start)) / variance);
    if (!(nearer > 0)) return Math.max(0, sum);
    sum += (1 + (2 * n) / start) * decay((2 * n * (n + start)) / variance) + (1 - (2 * n) / start) * nearer;
  }
}

/**
 * The first hitting time t of a bridge that hits, as a fraction of its length. t/(1 − t) is inverse Gaussian, so a
 * normal draw gives two values (Michael, Schucany and Haas, 1976), the earlier with probability `chance`.
 */
export function meetingTimes(start: number, end: number, variance: number, normal: number) {
  const beyond = Math.abs(end);
  const tilt = (normal * normal * variance) / (2 * start);
  const spread = beyond + tilt + Math.sqrt(tilt * (tilt + 2 * beyond));
  return {
    early: start / (start + spread),
    late: (start * spread) / (start * spread + beyond * beyond),
    chance: spread / (spread + beyond),
  };
}
