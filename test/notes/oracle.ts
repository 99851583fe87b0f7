// A note by its term sheet's words and the midpoint rule, with a value for every amount of unpaid coupons. It shares
// nothing with the pricer. Observations are evenly spaced, the knock-in looks only at them, and the market is flat.

const CELLS_A_DEVIATION = 60;

/** `paying` replaces what the note pays on each way of ending, without changing the issuer's choice. */
export function noteByQuadrature(
  note,
  { spot, volatility, rate, dividendYield },
  paying?: (ending: number | 'loss') => number,
) {
  const { payoff, observations, barrier, memory, unpaidCoupons = 0 } = note;
  const years = observations[0].time;
  const [deviation, drift] = [volatility * Math.sqrt(years), (rate - dividendYield - volatility ** 2 / 2) * years];
  const [width, reach] = [deviation / CELLS_A_DEVIATION, 6 * CELLS_A_DEVIATION];
  const half = Math.ceil(reach * Math.sqrt(observations.length));
  const logSpots = Array.from({ length: 2 * half + 1 }, (_, cell) => Math.log(spot) + (cell - half) * width);
  const weights = Float64Array.from({ length: 2 * reach + 1 }, (_, tap) => {
    const z = ((tap - reach) * width - drift) / deviation;
    return Math.exp(-0.5 * z * z) / (CELLS_A_DEVIATION * Math.sqrt(2 * Math.PI));
  });
  const meanOf = (values: Float64Array) =>
    values.map((_, cell) => {
      let sum = 0;
      for (let tap = 0; tap <= 2 * reach; tap++)
        sum += weights[tap] * values[Math.min(Math.max(cell + tap - reach, 0), 2 * half)];
      return sum;
    });
  const discount = Math.exp(-rate * years);
  const known = new Map<string, Float64Array[]>();

  /** By cell, a period before an observation: the note's value, and the undiscounted mean of `paying`. */
  function before(index: number, unpaid: number, isHit: boolean): Float64Array[] {
    const key = `${index} ${unpaid} ${isHit}`;
    if (known.has(key)) return known.get(key);
    const {
      coupon = 0,
      couponLevel = 0,
      callLevel = Infinity,
      callAmount = payoff.principal,
      issuerCall,
    } = observations[index];
    const at = (cell: number, level: number): number[] => {
      const [paid, hit] = [level >= couponLevel, isHit || level <= barrier.lower];
      const loses = hit && level < payoff.strike;
      const goingOn =
        index === observations.length - 1
          ? [payoff.principal * (loses ? level / payoff.strike : 1), loses && paying ? paying('loss') : 0]
          : before(index + 1, paid || !memory ? 0 : unpaid + coupon, hit).map((values) => values[cell]);
      const isCalled = level >= callLevel || (issuerCall && callAmount < goingOn[0]);
      const [value, mean] = isCalled ? [callAmount, paying?.(index) ?? 0] : goingOn;
      return [value + (paid ? coupon + unpaid : 0), mean];
    };
    // A cell that holds a level is averaged over many points.
    const levels = [couponLevel, callLevel, barrier.lower, payoff.strike].map(Math.log);
    const both = logSpots.map((x, cell) => {
      const points = levels.some((level) => Math.abs(level - x) < width) ? 400 : 1;
      const all = Array.from({ length: points }, (_, point) =>
        at(cell, Math.exp(x + width * ((point + 0.5) / points - 0.5))),
      );
      return [0, 1].map((part) => all.reduce((sum, each) => sum + each[part], 0) / points);
    });
    const parts = [discount, ...(paying ? [1] : [])].map((factor, part) =>
      meanOf(Float64Array.from(both, (each) => factor * each[part])),
    );
    known.set(key, parts);
    return parts;
  }

  return before(0, unpaidCoupons, false).at(-1)[half];
}
