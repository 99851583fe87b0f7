// Whole requests with one thing moved, as "What a Greek moves" in docs/reference/markets.md says.
import { dateOf, dateTimeOf, DAY } from '../trades/clocks.ts';
import type { Trade } from '../trades/index.ts';
import { barriersOf } from './figures.ts';

export const withMarket = (request, fields) => ({ ...request, market: { ...request.market, ...fields } });

function mapValues(curve, change) {
  if (typeof curve === 'number') return change(curve);
  const points = (curve.points ?? curve).map((point) => ({ ...point, value: change(point.value, point.time) }));
  return curve.points ? { ...curve, points } : points;
}

export function withSpot(request, spot: number) {
  const { dividendYield, spot: before } = request.market;
  if (dividendYield.type !== 'forwards') return withMarket(request, { spot });
  return withMarket(request, { spot, dividendYield: mapValues(dividendYield, (value) => (value * spot) / before) });
}

export function withRateShift({ request, setting: { clock } }: Trade, field: 'rate' | 'dividendYield', shift: number) {
  const { [field]: curve, spotDate = 0 } = request.market;
  const start = { discount: 0, forwards: clock.yearsTo(spotDate) }[curve.type];
  const shifted = (value, time) =>
    start === undefined ? value + shift : value * Math.exp(-shift * (clock.yearsTo(time) - start));
  return withMarket(request, { [field]: mapValues(curve, shifted) });
}

/** An `svi` surface cannot be written with a shift. */
export function withVolatilityShift(request, shift: number) {
  const { volatility: before } = request.market;
  const [up, rootUp] = [(value) => value + shift, (variance) => (Math.sqrt(variance) + shift) ** 2];
  const changes = {
    heston: () => ({ variance: rootUp(before.variance), longRunVariance: rootUp(before.longRunVariance) }),
    grid: () => ({ slices: before.slices.map((slice) => ({ ...slice, values: slice.values.map(up) })) }),
    'fx-quotes': () => ({ slices: before.slices.map((slice) => ({ ...slice, atm: up(slice.atm) })) }),
  }[before.type];
  return withMarket(request, { volatility: changes ? { ...before, ...changes() } : mapValues(before, up) });
}

const TIME_KEYS = [
  'maturity',
  'exerciseTimes',
  'exerciseFrom',
  'deliveryDate',
  'paymentDate',
  'until',
  'times',
  'time',
];

function mapTimes(node, change, key = '') {
  if (Array.isArray(node)) return node.map((each) => mapTimes(each, change, key));
  if (typeof node !== 'object') return TIME_KEYS.includes(key) ? change(node) : node;
  return Object.fromEntries(Object.entries(node).map(([name, each]) => [name, mapTimes(each, change, name)]));
}

/** The trade on forward curves, with counted fixings listed, so that nothing but a curved barrier counts from today. */
function pinned({ request, forwardCurves, setting: { clock } }: Trade) {
  const copy = structuredClone(withMarket(request, forwardCurves));
  for (const barrier of barriersOf(copy.contract).filter(({ monitoring }) => monitoring?.count)) {
    const { count } = barrier.monitoring;
    const [life, end] = [clock.maturity, barrier.periods?.at(-1).until ?? clock.maturity].map(clock.yearsTo);
    const times = Array.from({ length: count }, (_, index) => life * ((index + 1) / count));
    barrier.monitoring = { times: times.filter((time) => time <= end) };
  }
  return copy;
}

/** In years. A generated fixing is taken to be as soon as its time of day allows. */
export function timeToNextEvent(trade: Trade): number {
  const { clock, life } = trade.setting;
  const times = [];
  mapTimes(pinned(trade), (time) => times.push(clock.yearsTo(time)));
  if (barriersOf(trade.request.contract).some(({ monitoring }) => monitoring?.every)) {
    times.push((Math.round(life * clock.year) % DAY || DAY) / clock.year);
  }
  return Math.min(...times.filter((years) => years > 0));
}

/** The same trade `years` later or earlier, with no event in between. Not for a surface, whose quotes would not hold the model. */
export function withTimePassed(trade: Trade, years: number) {
  const { clock } = trade.setting;
  const { valuationDate, spotDate } = clock.marketFields;
  const instantIn = (time) => Date.parse(valuationDate) + clock.yearsTo(time) * clock.year;
  const moved = mapTimes(pinned(trade), (time) => (valuationDate ? dateTimeOf(instantIn(time)) : time - years));
  for (const barrier of barriersOf(moved.contract)) {
    if (barrier.lowerGrowth) barrier.lower *= Math.exp(barrier.lowerGrowth * years);
    if (barrier.upperGrowth) barrier.upper *= Math.exp(barrier.upperGrowth * years);
    if (barrier.monitoring?.every) {
      // Going back must not bring in a fixing that is over.
      const isStillToday = Date.parse(barrier.monitoring.until) % DAY > instantIn(0) % DAY;
      barrier.monitoring.from = dateOf(instantIn(0) + (isStillToday ? 0 : DAY));
    }
  }
  if (!valuationDate) return moved;
  const later = (time) => dateTimeOf(instantIn(clock.yearsTo(time) + years));
  return withMarket(moved, { valuationDate: later(0), ...(spotDate && { spotDate: later(spotDate) }) });
}
