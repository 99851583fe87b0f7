import fc from 'fast-check';
import { SOLVE_EXAMPLES } from '../../openapi/book-examples.ts';
import { LIMITS } from '../../src/input/limits.ts';
import { methodSchema } from '../../src/api/method.ts';
import { GREEKS } from '../../src/api/request.ts';

const oneOf = fc.constantFrom;
/** Mostly ordinary, since a request with every field extreme is refused before it reaches any numerics. */
const mostly = (usual, ...extreme) =>
  fc.oneof({ weight: 3, arbitrary: oneOf(...usual) }, { weight: 1, arbitrary: oneOf(...extreme) });
const sometimes = (arbitrary) => fc.oneof({ weight: 4, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary });

const spots = mostly([1.1, 100], 1e-12, 1e-6, 1e9, 1e15);
const maturities = mostly([0.25, 1], 0, 5e-324, 1e-300, 1e-12, 1e-6, 30, LIMITS.years);
const volatilities = mostly([0.1, 0.3], LIMITS.smallestVolatility, 0.002, 2, LIMITS.largestVolatility);
const rates = mostly([0, 0.05], -2, -0.1, 1e-300, 0.5, 2);
const growths = mostly([0, 0.05], -5, -0.3, 1e-300, 5);
const amounts = mostly([1, 3], 0, 5e-324, 1e-9, 1e15);
const inRange = (level) => Math.min(Math.max(level, LIMITS.smallestLevel), LIMITS.largestAmount);

function fieldsFor(spot, maturity) {
  const shares = mostly([0.25, 0.5, 0.75], 0, 1e-11, 1e-6, 0.5 + 1e-11, 1 - 1e-11);
  const times = fc
    .array(shares, { minLength: 1, maxLength: 3 })
    .map((list) => [...new Set(list.map((share) => share * maturity))].sort((a, b) => a - b));
  const near = (usual, ...extreme) => mostly(usual, ...extreme).map((ratio) => inRange(ratio * spot));
  const orCurve = (values) =>
    fc.oneof(
      { weight: 5, arbitrary: values },
      {
        weight: 1,
        arbitrary: times.chain((ends) =>
          fc.tuple(...ends.map((until) => fc.record({ until: oneOf(until), value: values }))),
        ),
      },
    );
  const lower = near([0.7, 0.9], 0, 1e-3, 0.9999, 1 - 1e-15, 1, 1.05);
  const upper = near([1.1, 1.4], 1e30, 1e3, 1.0001, 1 + 1e-15, 1, 0.95);
  return { times, orCurve, lower, upper, strike: near([0.9, 1, 1.1], 0, 1e-3, 1e3, 1e30) };
}

const typed = (type, fields) => fc.record({ type: oneOf(type), ...fields });

function barriersFor({ times, lower, upper }, maturity) {
  const periodsEnding = (ends) =>
    fc.tuple(...ends.map((until) => fc.record({ until: oneOf(until), lower, upper }, { requiredKeys: ['until'] })));
  const common = {
    knock: mostly(['out'], 'in'),
    rebate: sometimes(fc.record({ amount: amounts, paid: oneOf(undefined, 'at-expiry') })),
    monitoring: sometimes(fc.oneof(fc.record({ times }), fc.record({ count: oneOf(1, 2, 12, LIMITS.fixings) }))),
    touched: sometimes(mostly([false], true)),
  };
  return fc.oneof(
    fc.constant(undefined),
    typed('single', { lower, ...common }),
    typed('single', { upper, ...common }),
    typed('double', { lower, upper, ...common }),
    typed('step', { periods: times.chain((ends) => periodsEnding([...ends, maturity])), ...common }),
    typed('early-ending', { periods: times.chain(periodsEnding), ...common }),
    typed('curved', { lower, lowerGrowth: growths, ...common }),
    typed('curved', { lower, upper, lowerGrowth: growths, upperGrowth: growths, ...common }),
  );
}

function contractsFor(fields, maturity) {
  const struck = { option: oneOf('call', 'put'), strike: fields.strike };
  const payoff = fc.oneof(
    { weight: 3, arbitrary: typed('vanilla', struck) },
    { weight: 2, arbitrary: typed('digital', { ...struck, cash: amounts }) },
    typed('asset-or-nothing', struck),
    typed('cash', { amount: amounts }),
  );
  const exercise = mostly(['european', 'european', 'american'], 'european', 'bermudan');
  return fc
    .record({ payoff, exercise, dates: fields.times, barrier: barriersFor(fields, maturity) })
    .map(({ dates, ...rest }) => ({
      ...rest,
      maturity,
      exerciseTimes: rest.exercise === 'bermudan' ? dates : undefined,
    }));
}

/** Notes, accumulators, and options that pay in the underlying. */
function scheduledFor(fields, maturity) {
  const { times, lower, upper, strike } = fields;
  const observing = (terms) =>
    times.chain((list) => {
      const paymentDate = sometimes(oneOf(maturity, maturity + 0.1, maturity + 90));
      return fc.tuple(
        ...[...new Set([...list, maturity])].map((time) => fc.record({ time: oneOf(time), paymentDate, ...terms })),
      );
    });
  const knocking = (knock) => barriersFor(fields, maturity).map((barrier) => barrier && { ...barrier, knock });
  const note = fc.record({
    payoff: typed('note', { principal: amounts, strike: strike.map(inRange) }),
    observations: observing({
      coupon: amounts,
      couponLevel: lower,
      callLevel: upper,
      callAmount: sometimes(amounts),
      issuerCall: sometimes(oneOf(true)),
    }),
    memory: fc.boolean(),
    barrier: knocking('in'),
  });
  const accumulator = fc.record({
    payoff: typed('accumulator', {
      option: oneOf('call', 'put'),
      strike,
      leverage: mostly([1, 2], 0, LIMITS.largestLeverage),
    }),
    observations: observing({ amount: amounts }),
    barrier: knocking('out'),
  });
  const inUnderlying = contractsFor(fields, maturity).map((contract) => ({ ...contract, paysIn: 'underlying' }));
  return fc.oneof(note, accumulator, inUnderlying).map((contract) => ({ ...contract, maturity }));
}

const rateModels = typed('cir', {
  meanReversion: mostly([0.5], 0, 1e-9, 50),
  longRunRate: mostly([0.05], 0, 2),
  volatility: mostly([0.1], 0, 1e-9, 1, 5),
  correlation: mostly([0, -0.3], -1, 1),
});

function surfacesFor(spot) {
  const slicesOf = (fields) =>
    mostly([[0.5], [0.25, 1, 2]], [1e-15], [1e-9, 1], [0.5, 0.5 + 1e-11], [0.01, LIMITS.years]).chain((expiries) =>
      volatilities.chain((level) =>
        fc.tuple(...expiries.map((expiry) => fc.record({ expiry: oneOf(expiry), ...fields(level, expiry) }))),
      ),
    );
  const sticky = oneOf('quotes', 'model');
  const strikes = mostly([[0.9, 1, 1.1]], [1e-30, 1, 1e30], [1, 1 + 1e-15, 1 + 1e-9], [1e3, 2e3, 3e3]);
  const grid = slicesOf((level) => ({
    strikes: strikes.map((ratios) => ratios.map((ratio) => inRange(ratio * spot))),
    values: mostly([[level, 0.95 * level, 0.93 * level]], [level, level, level], [5, level, 1e-4]),
  }));
  const fx = slicesOf((level) => ({
    atm: oneOf(level),
    riskReversal25: mostly([-0.1 * level], 0, 1e-300, level),
    butterfly25: mostly([0.02 * level], 0, -0.2 * level, 1),
  }));
  const svi = slicesOf((level, expiry) => ({
    a: mostly([level ** 2 * expiry], 0),
    b: mostly([0.2 * level * Math.sqrt(expiry)], 0, 1e-300, 100),
    rho: mostly([-0.5], -1, 1),
    m: mostly([0], -100, 1),
    sigma: mostly([level * Math.sqrt(expiry)], 1e-300, 1e-6, 100),
  }));
  const conventions = {
    delta: oneOf('spot', 'forward'),
    strangle: oneOf('market', 'smile'),
    premiumAdjusted: fc.boolean(),
  };
  return fc.oneof(
    typed('grid', { slices: grid, sticky }),
    typed('fx-quotes', { slices: fx, sticky, ...conventions }),
    typed('svi', { slices: svi, sticky }),
  );
}

function marketsFor({ times, orCurve }, spot, underCir) {
  const drop = mostly([0.02], 0, 1e-12, 1, 10).map((share) => Math.min(share * spot, LIMITS.largestAmount));
  return fc.record({
    spot: oneOf(spot),
    volatility: orCurve(volatilities),
    dividendYield: orCurve(rates),
    dividends: sometimes(fc.tuple(times, drop).map(([list, amount]) => list.map((time) => ({ time, amount })))),
    ...(underCir ? { rate: rates.map(Math.abs), rateModel: rateModels } : { rate: orCurve(rates) }),
  });
}

/** Contracts with their markets, whose fields are each valid, and often at the edge of what is allowed. */
export const trades = (underCir = mostly([false], false, true), contracts = contractsFor) =>
  fc.tuple(spots, maturities, underCir).chain(([spot, maturity, cir]) => {
    const fields = fieldsFor(spot, maturity);
    return fc.record({ contract: contracts(fields, maturity), market: marketsFor(fields, spot, cir) });
  });

export const scheduledRequests = fc
  .tuple(
    trades(undefined, scheduledFor),
    oneOf({ type: 'auto' }, { type: 'auto' }, { type: 'monte-carlo', paths: 200 }),
    fc.boolean(),
  )
  .map(([trade, method, asks]) => ({ ...trade, method, probabilities: asks && trade.contract.payoff.type === 'note' }));

export const tradesOnSurfaces = trades(oneOf(false)).chain((trade) =>
  surfacesFor(trade.market.spot).map((volatility) => ({ ...trade, market: { ...trade.market, volatility } })),
);

const PARAMETERS = {
  tolerance: mostly([undefined, 0.01], 5e-324, 1e-12, 1e300),
  steps: mostly([20, 51], 1, 2, 3, LIMITS.steps),
  spaceSteps: mostly([50], 4, 5, LIMITS.spaceSteps),
  paths: mostly([1000], 100, 101, LIMITS.paths),
  seed: mostly([1], 0, Number.MAX_SAFE_INTEGER),
};

export const METHOD_TYPES = methodSchema.options.map(({ shape }) => shape.type.value);

export function requestsBy(type) {
  const { shape } = methodSchema.options[METHOD_TYPES.indexOf(type)];
  const method = typed(type, Object.fromEntries(Object.entries(PARAMETERS).filter(([name]) => name in shape)));
  const underCir = ['bivariate-tree', 'wei', 'hst'].includes(type) ? oneOf(true) : undefined;
  return fc
    .tuple(trades(underCir), method, fc.subarray([...GREEKS]))
    .map(([trade, method, greeks]) => ({ ...trade, method, greeks }));
}

export const requests = fc.oneof(requestsBy('auto'), fc.oneof(...METHOD_TYPES.map(requestsBy)));

const extending = (base, fields) => fc.tuple(base, fc.record(fields)).map(([one, other]) => ({ ...one, ...other }));
const few = (arbitrary) => fc.array(arbitrary, { minLength: 1, maxLength: 3 });

/** By the type of job, which names the route too. */
export const BODIES = {
  price: requests,
  batch: fc.record({
    requests: fc.array(extending(requests, { id: fc.string({ unit: 'binary' }) }), { maxLength: 4 }),
  }),
  scenarios: extending(requests, {
    spots: few(mostly([1, 95, 120], 1e-12, 1e15)),
    volatilityShifts: few(mostly([0, 0.01], -5, -0.1, 4)),
    rateShifts: few(mostly([0, 0.01], -2, 1.9)),
  }),
  convergence: extending(trades(), {
    methods: few(oneOf(...METHOD_TYPES.slice(3))),
    steps: few(PARAMETERS.steps),
  }),
  'implied-volatility': extending(
    trades().map(({ contract, market }) => ({ contract, market: { ...market, volatility: undefined } })),
    { price: mostly([0.1, 0.5, 5], 0, 5e-324, 1e15), range: mostly([undefined], [1e-4, 5], [0.2, 0.2 + 1e-15]) },
  ),
  portfolio: extending(
    few(requests).map((all) => ({
      markets: Object.fromEntries(all.map(({ market }, index) => [`M${index}`, market])),
      positions: all.map(({ contract, method }, index) => ({ quantity: -1e15, market: `M${index}`, contract, method })),
    })),
    {
      buckets: fc.boolean(),
      scenarios: fc.record({
        spotShifts: few(mostly([0, -0.05], -0.999999, 9)),
        volatilityShifts: few(mostly([0, 0.01], -0.1, 4)),
      }),
    },
  ),
  solve: fc.oneof(
    extending(trades(), {
      field: oneOf('/market/spot', '/market/dividendYield', '/contract/payoff/strike', '/contract/maturity'),
      price: mostly([0.1, 0.5, 5], 0, 5e-324, 1e15),
      range: oneOf([0, 1], [1, 200], [1e-12, 1e15], [0.2, 0.2 + 1e-15], [-1e308, 1e308]),
    }),
    // Few of those have a solution.
    extending(fc.constant(SOLVE_EXAMPLES.barrier.value), { price: oneOf(0, 1e-300, 0.5, 1) }),
  ),
};

const JUNK = oneOf(
  null,
  '',
  'NaN',
  '2027-02-30',
  '2027-01-04',
  -1,
  0,
  0.5,
  1e308,
  -1e308,
  true,
  [],
  [[]],
  [null],
  {},
  undefined,
);

function placesIn(value, path = []) {
  const children = typeof value === 'object' && value !== null ? Object.entries(value) : [];
  return [path, ...children.flatMap(([key, child]) => placesIn(child, [...path, key]))];
}

/** The JSON of a value with one part replaced or removed. */
function withJunk([value, place, junk]) {
  const root = { body: JSON.parse(JSON.stringify(value)) };
  const places = placesIn(root.body, ['body']);
  const path = places[place % places.length];
  path.slice(0, -1).reduce((parent, key) => parent[key], root)[path.at(-1)] = junk;
  return JSON.stringify(root.body) ?? '';
}

/** Text with a few characters replaced by others. */
export const garbled = (texts) =>
  fc
    .tuple(texts, fc.nat(), fc.nat(5), fc.string({ unit: oneOf(...'"\\{}[],:;\t\n\0-e9%é\uD800'), maxLength: 3 }))
    .map(
      ([text, at, length, noise]) => text.slice(0, at % text.length) + noise + text.slice((at % text.length) + length),
    );

export const malformed = (values) =>
  fc.oneof(
    { weight: 3, arbitrary: fc.tuple(values, fc.nat(), fc.oneof(JUNK, fc.jsonValue({ maxDepth: 2 }))).map(withJunk) },
    garbled(values.map((value) => JSON.stringify(value))),
  );
