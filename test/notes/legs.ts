// Notes and accumulators as sums of options, which reach the lattice without any payment on the way.

export type Leg = readonly [weight: number, contract: object];

/** A knock-out that sees the spot only on these dates, each with its own level or none. */
function endingAt(dates: readonly { time; upper?: number }[]) {
  const periods = dates.map(({ time, upper = Infinity }) => ({ until: time, ...(upper < Infinity && { upper }) }));
  const times = periods.filter(({ upper }) => upper).map(({ until }) => until);
  return times.length > 0 ? { type: 'step', periods, monitoring: { times } } : undefined;
}

const paidOn = (contract, { time, paymentDate = time === contract.maturity ? contract.paymentDate : undefined }) => ({
  maturity: time,
  paymentDate,
});

/** `isAhead` says whether a time is after today. No issuer may call, and no observation may be today. */
export function legsOfNote(note, isAhead = (time) => time > 0): Leg[] {
  const { payoff, maturity, paymentDate, barrier, memory, unpaidCoupons = 0 } = note;
  const dates = note.observations.filter(({ time }) => isAhead(time));
  /** Pays 1 on a date at or over a level, if the note is not called before, and from `missedFrom` on paid no coupon. */
  const digital = (at: number, level = 0, missedFrom = at) => {
    const before = dates.slice(0, at).map(({ time, coupon, couponLevel, callLevel = Infinity }, index) => ({
      time,
      upper: index >= missedFrom && coupon !== undefined ? Math.min(couponLevel, callLevel) : callLevel,
    }));
    const knockOut = endingAt([...before, { time: dates[at].time }]);
    return {
      payoff: { type: 'digital', option: 'call', strike: level },
      ...paidOn(note, dates[at]),
      barrier: knockOut,
    };
  };
  const legs: Leg[] = [];
  const coupons = [...dates.keys()].filter((at) => dates[at].coupon !== undefined);
  for (const [rank, own] of coupons.entries()) {
    const amount = dates[own].coupon + (rank === 0 ? unpaidCoupons : 0);
    for (const at of coupons.slice(rank)) {
      legs.push([amount, digital(at, dates[at].couponLevel, own)]);
      if (!memory || !dates[at].couponLevel) break;
    }
  }
  for (const [at, { callLevel, callAmount = payoff.principal }] of dates.entries()) {
    if (callLevel) legs.push([callAmount, digital(at, callLevel)]);
  }
  const toMaturity = dates.at(-1)?.time === maturity ? dates : [...dates, { time: maturity }];
  const calls = endingAt(toMaturity.map(({ time, callLevel }) => ({ time, upper: callLevel })));
  const atMaturity = (paid, knockIn?) => ({
    payoff: paid,
    maturity,
    paymentDate,
    ...(knockIn && calls ? { barriers: [knockIn, calls] } : { barrier: knockIn ?? calls }),
  });
  const put = { type: 'vanilla', option: 'put', strike: payoff.strike };
  legs.push([payoff.principal, atMaturity({ type: 'cash', amount: 1 })]);
  legs.push([-payoff.principal / payoff.strike, atMaturity(put, barrier && { ...barrier, rebate: undefined })]);
  if (barrier?.rebate) legs.push([1, atMaturity({ type: 'cash', amount: 0 }, barrier)]);
  return legs;
}

/** The barrier, if any, has constant or curved levels, is watched continuously and pays no rebate. */
export function legsOfAccumulator(accumulator, isAhead = (time) => time > 0): Leg[] {
  const { payoff, barrier, observations } = accumulator;
  const { option, strike, leverage = 1 } = payoff;
  return observations
    .filter(({ time }) => isAhead(time))
    .flatMap(({ amount = 1, ...date }) =>
      ['call', 'put'].map((side): Leg => [
        side === option ? amount : -leverage * amount,
        { payoff: { type: 'vanilla', option: side, strike }, ...paidOn(accumulator, date), barrier },
      ]),
    )
    .filter(([weight]) => weight !== 0);
}
