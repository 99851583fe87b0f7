import fc from 'fast-check';

/** Evenly spread, unlike fast-check's own doubles, which crowd towards zero. */
const between = (low, high) => fc.noBias(fc.integer({ min: 0, max: 1e6 })).map((n) => low + ((high - low) * n) / 1e6);
const oneOf = (...values) => fc.noBias(fc.constantFrom(...values));
const shares = (least, most) =>
  fc
    .uniqueArray(fc.noBias(fc.integer({ min: 1, max: 23 })), { minLength: least, maxLength: most })
    .map((parts) => parts.toSorted((a, b) => a - b).map((part) => part / 24));

const SPOT = 100;

function payoffs(deviation) {
  const strike = between(-1, 1).map((distance) => SPOT * Math.exp(distance * deviation));
  const option = oneOf('call', 'put');
  const struck = (type, rest = {}) => fc.record({ type: fc.constant(type), option, strike, ...rest });
  return fc.oneof(
    { weight: 6, arbitrary: struck('vanilla') },
    { weight: 2, arbitrary: struck('digital', { cash: fc.constant(100) }) },
    struck('asset-or-nothing'),
    fc.constant({ type: 'cash', amount: 100 }),
  );
}

function barriers(deviation, maturity) {
  const level = (side) => between(0.15, 2).map((distance) => SPOT * Math.exp(side * distance * deviation));
  const both = fc.record({ lower: level(-1), upper: level(1) });
  const one = fc.oneof(fc.record({ lower: level(-1) }), fc.record({ upper: level(1) }));
  const periods = (ends) =>
    fc.tuple(
      ...ends.map((end) =>
        fc.oneof(both, one, fc.constant({})).map((levels) => ({ until: end * maturity, ...levels })),
      ),
    );
  const growth = between(-0.14, 0.14).map((share) => (share * deviation) / maturity);
  const shape = fc.oneof(
    one.map((levels) => ({ type: 'single', ...levels })),
    both.map((levels) => ({ type: 'double', ...levels })),
    shares(1, 3).chain((ends) => fc.record({ type: fc.constant('step'), periods: periods([...ends, 1]) })),
    shares(1, 2).chain((ends) => fc.record({ type: fc.constant('early-ending'), periods: periods(ends) })),
    fc
      .tuple(both, growth, growth)
      .map(([levels, lowerGrowth, upperGrowth]) => ({ type: 'curved', ...levels, lowerGrowth, upperGrowth })),
  );
  const rebate = (...paid) => fc.record({ amount: oneOf(0, 0, 3, 12), paid: oneOf(...paid) });
  const knock = fc.oneof(
    { weight: 2, arbitrary: fc.record({ knock: fc.constant('out'), rebate: rebate('at-hit', 'at-expiry') }) },
    fc.record({ knock: fc.constant('in'), rebate: rebate('at-expiry') }),
  );
  const monitoring = oneOf(...Array(6).fill(undefined), { count: 4 }, { count: 12 });
  return fc.tuple(shape, knock, monitoring).map(([levels, terms, monitoring]) => ({ ...levels, ...terms, monitoring }));
}

const rateModels = fc.record({
  type: fc.constant('cir'),
  meanReversion: oneOf(0, 0.1, 0.3, 0.5, 0.5, 1, 2, 4),
  longRunRate: between(0.005, 0.1),
  volatility: oneOf(0, 0.03, 0.08, 0.15, 0.25, 0.35, 0.5, 1, 3),
  correlation: between(-1.2, 1.2).map((value) => Math.max(-1, Math.min(value, 1))),
});

/** Price requests of every kind under a CIR rate, all with a scale of 100. */
export const requests = fc
  .tuple(oneOf(0.1, 0.25, 0.5, 1, 1, 2, 3, 5, 10), between(0.1, 0.5))
  .chain(([maturity, volatility]) => {
    const deviation = volatility * Math.sqrt(maturity);
    const dates = (least, most) => shares(least, most).map((ends) => ends.map((end) => end * maturity));
    const exercise = fc.oneof(
      { weight: 2, arbitrary: oneOf({ exercise: 'european' }, { exercise: 'american' }) },
      dates(1, 3).map((exerciseTimes) => ({ exercise: 'bermudan', exerciseTimes })),
    );
    const contract = fc.record({
      payoff: payoffs(deviation),
      maturity: fc.constant(maturity),
      barrier: fc.option(barriers(deviation, maturity), { nil: undefined, freq: 4 }),
    });
    const curve = [
      { until: 0.4 * maturity, value: 1.2 * volatility },
      { until: maturity, value: 0.9 * volatility },
    ];
    const market = fc.record({
      spot: fc.constant(SPOT),
      volatility: oneOf(volatility, volatility, volatility, curve),
      rate: between(-0.01, 0.1).map((rate) => Math.max(rate, 0)),
      dividendYield: oneOf(0, 0, -0.01, 0.02, 0.06),
      dividends: oneOf(...Array(5).fill(undefined), [{ time: 0.3 * maturity, amount: 2 }]),
      rateModel: rateModels,
    });
    return fc
      .tuple(contract, exercise, market)
      .map(([terms, rights, market]) => ({ contract: { ...terms, ...rights }, market }));
  });
