// Seeded random requests over all that the API can express under a deterministic rate. Every third one is made hard.
import { Random } from '../src/numerics/random.ts';

export const HARD_KINDS = [
  'low-volatility',
  'high-volatility',
  'near-barrier',
  'hairline',
  'wide',
  'seconds',
  'decades',
  'short-periods',
  'far-strike',
  'negative-rates',
  'large-payments',
];

export function drawing(seed, index) {
  const random = new Random(seed, index);
  const between = (low, high) => low + (high - low) * random.uniform();
  return {
    between,
    logBetween: (low, high) => low * (high / low) ** random.uniform(),
    chance: (share) => random.uniform() < share,
    pick: (choices) => choices[Math.floor(between(0, choices.length))],
    times: (count, end) => Array.from({ length: count }, () => between(0.02, 0.98) * end).sort((a, b) => a - b),
  };
}

function drawBasics(draw, kind) {
  const basics = {
    spot: draw.pick([0.0065, 1.085, 38.4, 100, 4700, 65_000]),
    volatility: draw.between(0.07, 0.5),
    maturity: draw.pick([0.1, 0.25, 0.5, 1, 2, 3]),
    rate: draw.between(-0.01, 0.09),
    dividendYield: draw.chance(0.5) ? 0 : draw.between(-0.01, 0.07),
  };
  if (kind === 'low-volatility') basics.volatility = draw.logBetween(0.001, 0.02);
  if (kind === 'high-volatility') basics.volatility = draw.between(0.8, 1.6);
  if (kind === 'seconds') basics.maturity = draw.logBetween(1e-7, 3e-3);
  if (kind === 'decades') basics.maturity = draw.between(10, 30);
  if (kind === 'negative-rates') [basics.rate, basics.dividendYield] = [draw.between(-0.04, 0), draw.between(-0.06, 0)];
  const carry = Math.abs(basics.rate - basics.dividendYield) * basics.maturity;
  return {
    ...basics,
    move: basics.volatility * Math.sqrt(basics.maturity) + (kind === 'low-volatility' ? carry / 2 : 0),
  };
}

function drawPayoff(draw, kind, { spot, move }) {
  const type = draw.pick(['vanilla', 'vanilla', 'vanilla', 'digital', 'asset-or-nothing', 'cash']);
  if (type === 'cash') return { type, amount: draw.pick([1, 1e6]) };
  const strike = spot * Math.exp(move * draw.between(-1, 1) * (kind === 'far-strike' ? 3 : 1));
  return { type, option: draw.pick(['call', 'put']), strike, ...(type === 'digital' && { cash: draw.pick([1, 250]) }) };
}

function drawLevels(draw, kind, { spot, move }, sides) {
  const distance = () => {
    if (kind === 'near-barrier' && draw.chance(0.6)) return draw.logBetween(1e-8, 1e-2);
    if (kind === 'hairline') return move * draw.logBetween(1e-4, 0.3);
    return move * (kind === 'wide' ? draw.between(3, Math.min(25, 3 + 10 / move)) : draw.between(0.2, 2.2));
  };
  return Object.fromEntries(sides.map((side) => [side, spot * Math.exp(side === 'lower' ? -distance() : distance())]));
}

function drawPeriods(draw, kind, basics, end) {
  let ends = draw.times(draw.pick([1, 2, 3, 5, 11]), end);
  if (kind === 'short-periods') ends = ends.flatMap((time) => [time, time + draw.logBetween(1e-9, 2e-4)]);
  return [...ends.sort((a, b) => a - b), end].map((until) => {
    const sides = draw.pick([['lower', 'upper'], ['lower', 'upper'], ['lower'], ['upper'], []]);
    return { until, ...drawLevels(draw, kind, basics, sides) };
  });
}

function drawShape(draw, kind, basics) {
  const { maturity, move } = basics;
  const scheduled = ['step', 'early-ending'];
  const type = draw.pick(kind === 'short-periods' ? scheduled : ['single', 'double', 'curved', ...scheduled]);
  if (scheduled.includes(type)) {
    return {
      type,
      periods: drawPeriods(draw, kind, basics, maturity * (type === 'step' ? 1 : draw.between(0.3, 0.95))),
    };
  }
  const both = type === 'double' || (type === 'curved' && draw.chance(0.6));
  const levels = drawLevels(draw, kind, basics, both ? ['lower', 'upper'] : [draw.pick(['lower', 'upper'])]);
  if (type !== 'curved') return { type, ...levels };
  const fastest = Math.min(4, move / maturity, both ? (0.49 * Math.log(levels.upper / levels.lower)) / maturity : 4);
  const growths = Object.keys(levels).map((side) => [`${side}Growth`, draw.between(-fastest, fastest)]);
  return { type, ...levels, ...Object.fromEntries(growths) };
}

function drawAmount(draw, kind, basics, payoff) {
  const size = payoff.amount ?? payoff.cash ?? basics.spot * Math.min(basics.move, 1);
  return size * draw.between(0, kind === 'large-payments' ? 2 : 0.4);
}

function drawBarrier(draw, kind, basics, payoff, knock = draw.pick(['out', 'out', 'in'])) {
  const amount = drawAmount(draw, kind, basics, payoff);
  const paid = knock === 'in' ? 'at-expiry' : draw.pick(['at-hit', 'at-expiry']);
  return {
    ...drawShape(draw, kind, basics),
    knock,
    ...((kind === 'large-payments' || draw.chance(0.35)) && { rebate: { amount, paid } }),
    ...(draw.chance(0.15) && { monitoring: { count: draw.pick([1, 4, 12, 26]) } }),
  };
}

function drawMarket(draw, kind, { spot, volatility, rate, dividendYield, maturity, move }) {
  const curve = (value) => [...draw.times(2, maturity), maturity].map((until) => ({ until, value: value() }));
  const largest = spot * Math.min(move, 1) * (kind === 'large-payments' ? 2 : 0.1);
  const dividends = draw
    .times(draw.pick([1, 2, 4]), maturity)
    .map((time) => ({ time, amount: draw.between(0, largest) }));
  return {
    spot,
    volatility: draw.chance(0.2) ? curve(() => volatility * draw.between(0.7, 1.3)) : volatility,
    rate: draw.chance(0.2) ? curve(() => rate + draw.between(-0.02, 0.02)) : rate,
    dividendYield,
    ...(draw.chance(kind === 'large-payments' ? 0.5 : 0.12) && { dividends }),
  };
}

/** Gives some knock-outs a rebate for each side or each period. */
function withRebates(draw, amount, barrier) {
  if (barrier.knock === 'in' || draw.chance(0.8)) return barrier;
  const { periods } = barrier;
  const paid = draw.pick(['at-hit', 'at-expiry']);
  const sides = ['lower', 'upper'].filter((side) => (periods ?? [barrier]).some((levels) => levels[side]));
  const rebate = { lower: 0, ...Object.fromEntries(sides.map((side) => [side, amount()])), paid };
  const ofPeriod = (period) =>
    (period.lower ?? period.upper) && draw.chance(0.5) ? { ...period, rebate: amount() } : period;
  return { ...barrier, rebate, ...(periods && { periods: periods.map(ofPeriod) }) };
}

/** Adds to some contracts a second barrier, several rebates or a first exercise date. */
function withStructure(draw, kind, basics, { barrier, ...contract }) {
  const { payoff, exercise, maturity } = contract;
  if (exercise === 'american' && draw.chance(0.15)) contract.exerciseFrom = draw.between(0.02, 0.98) * maturity;
  if (!barrier) return contract;
  const rebated = (plain) => withRebates(draw, () => drawAmount(draw, kind, basics, payoff), plain);
  if (draw.chance(0.82)) return { ...contract, barrier: rebated(barrier) };
  const other = drawBarrier(draw, kind, basics, payoff, barrier.knock === 'in' ? 'out' : 'in');
  const watched = draw.pick(['always', 'before-knock-in', 'after-knock-in']);
  const barriers = [barrier, other].map((each) => (each.knock === 'in' ? each : { ...rebated(each), watched }));
  return { ...contract, barriers };
}

function withProportions(draw, { move }, market) {
  if (!market.dividends || draw.chance(0.6)) return market;
  const mixed = (cash) =>
    draw.chance(0.3) ? cash : { time: cash.time, proportion: draw.between(0, 0.2 * Math.min(move, 1)) };
  return { ...market, dividends: market.dividends.map(mixed) };
}

/** The request number `index` of a seed's sequence, and its kind: `ordinary` or one of HARD_KINDS. */
export function randomRequest(seed, index) {
  const draw = drawing(seed, index);
  const kind = index % 3 === 2 ? draw.pick(HARD_KINDS) : 'ordinary';
  const basics = drawBasics(draw, kind);
  const payoff = drawPayoff(draw, kind, basics);
  const exercise = draw.pick(['european', 'european', 'american', 'american', 'bermudan']);
  const contract = {
    payoff,
    maturity: basics.maturity,
    exercise,
    ...(exercise === 'bermudan' && { exerciseTimes: draw.times(draw.pick([1, 3, 8]), basics.maturity) }),
    ...(draw.chance(0.93) && { barrier: drawBarrier(draw, kind, basics, payoff) }),
  };
  const market = withProportions(draw, basics, drawMarket(draw, kind, basics));
  return { kind, request: { contract: withStructure(draw, kind, basics, contract), market } };
}
