import fc from 'fast-check';
import { parse } from '../../src/input/parse.ts';
import { priceRequestSchema } from '../../src/api/request.ts';
import { price } from '../../src/pricing/index.ts';
import { asBarrierOption } from '../../src/contract/shapes.ts';
import { analyticTask, solveSpots } from '../../src/methods/analytic/solve.ts';
import { planPrice } from '../../src/pricing/plan.ts';

export const CALL = { type: 'vanilla', option: 'call', strike: 100 };
export const MARKET = { spot: 100, volatility: 0.25, rate: 0.05, dividendYield: 0.02 };

export const analytic = (contract, market = MARKET, greeks = []) =>
  price({ contract, market, greeks, method: { type: 'analytic' } });

export const planOf = (request, options = {}) =>
  planPrice(parse(priceRequestSchema, { method: { type: 'analytic' }, ...request }), options);

/** The task as the formulas see it. */
export function taskOf(request) {
  const { task } = planOf(request);
  return analyticTask(task, asBarrierOption(task.timeline));
}

export const solve = (task, aim = undefined) => solveSpots(task, [task.timeline.spot], aim)[0];

/** fc.double favours the tiny numbers that most doubles are; this is even. */
export const between = (least, most) =>
  fc.noBias(fc.integer({ min: 0, max: 1e6 })).map((step) => least + ((most - least) * step) / 1e6);

const logBetween = (least, most) => between(Math.log(least), Math.log(most)).map(Math.exp);

const rates = fc.oneof(fc.constant(0), between(-0.05, 0.05), between(0, 0.25));
const sizes = fc.record({
  spot: fc.constantFrom(0.0065, 1.1, 100, 65_000),
  maturity: fc.oneof(logBetween(3e-8, 0.02), logBetween(0.02, 3), logBetween(3, 30)),
  volatility: fc.oneof(logBetween(0.001, 0.05), logBetween(0.05, 0.6), logBetween(0.6, 1.6)),
  rate: rates,
  dividendYield: rates,
});

/** Rising times that end at maturity, some of them a hair apart. */
const schedules = (maturity, most) =>
  fc.array(fc.oneof(between(0.1, 1), logBetween(1e-8, 1)), { minLength: 1, maxLength: most }).map((lengths) => {
    const total = lengths.reduce((sum, length) => sum + length);
    let elapsed = 0;
    return lengths.map((length) => maturity * ((elapsed += length) / total));
  });

function barriers({ spot, maturity }, deviation, carry) {
  const distances = fc.oneof(
    { weight: 1, arbitrary: fc.constant(1e-6) },
    { weight: 5, arbitrary: logBetween(0.1 * deviation, 6 * deviation) },
    { weight: 3, arbitrary: between(0.01, 2).map((share) => share * (Math.abs(carry) + deviation)) },
  );
  const lower = distances.map((distance) => spot * Math.exp(-distance));
  const upper = distances.map((distance) => spot * Math.exp(distance));
  const levels = fc.oneof(fc.record({ lower }), fc.record({ upper }), fc.record({ lower, upper }));
  const step = schedules(maturity, 6)
    .chain((ends) => fc.tuple(...ends.map((until) => fc.option(levels).map((sides) => ({ until, ...sides })))))
    .map((periods) => ({ type: 'step', periods }));
  const growth = between(-1, 1).map((share) => share * Math.min(2, deviation / maturity));
  const curved = fc.tuple(levels, growth, growth).map(([sides, lowerGrowth, upperGrowth]) => {
    const meetsAt = Math.log((sides.upper ?? Infinity) / (sides.lower ?? 0)) / maturity;
    return {
      type: 'curved',
      ...sides,
      ...(sides.lower && { lowerGrowth }),
      ...(sides.upper && { upperGrowth: Math.max(upperGrowth, lowerGrowth - 0.99 * meetsAt) }),
    };
  });
  return fc.oneof(step, curved);
}

function payoffs(spot, deviation, carry) {
  const struck = {
    option: fc.constantFrom('call', 'put'),
    strike: fc.tuple(between(-2, 2), between(0, 1)).map(([z, share]) => spot * Math.exp(z * deviation + share * carry)),
  };
  return fc.oneof(
    fc.record({ type: fc.constantFrom('vanilla', 'asset-or-nothing'), ...struck }),
    fc.record({ type: fc.constant('digital'), cash: fc.constant(spot), ...struck }),
    fc.constant({ type: 'cash', amount: spot }),
  );
}

/** Requests from the whole range of hard inputs. The scale of each is its spot. */
export const hardRequests = sizes.chain((size) => {
  const { spot, maturity, volatility, rate, dividendYield } = size;
  const deviation = Math.min(1.5, volatility * Math.sqrt(maturity));
  const carry = (rate - dividendYield) * maturity;
  const curve = schedules(maturity, 3).map((ends) =>
    ends.map((until, index) => ({ until, value: volatility * (1 - 0.3 * index) })),
  );
  const knock = fc.constantFrom(
    { knock: 'out' },
    { knock: 'out', rebate: { amount: 0.3 * spot, paid: 'at-hit' } },
    { knock: 'out', rebate: { amount: 0.3 * spot, paid: 'at-expiry' } },
    { knock: 'in', rebate: { amount: 0.1 * spot } },
  );
  return fc
    .tuple(
      payoffs(spot, deviation, carry),
      barriers(size, deviation, carry),
      knock,
      fc.oneof(fc.constant(volatility), curve),
    )
    .map(([payoff, barrier, terms, volatilities]) => ({
      contract: { payoff, maturity, barrier: { ...barrier, ...terms } },
      market: { spot, volatility: volatilities, rate, dividendYield },
    }));
});

/** The same timeline with each interval cut in two, which a request cannot do: equal neighbours are merged. */
export function split(timeline, share) {
  const intervals = timeline.intervals.flatMap((interval) => {
    const elapsed = share * (interval.to - interval.from);
    if (elapsed < 1e-11 * timeline.maturity) return [interval];
    const later = (line) => line && { ...line, start: line.start + line.slope * elapsed };
    const middle = interval.from + elapsed;
    return [
      { ...interval, to: middle },
      { ...interval, from: middle, lower: later(interval.lower), upper: later(interval.upper) },
    ];
  });
  return { ...timeline, intervals };
}
