// Turns a contract's barriers into its states.
import { paysDividend } from '../market/interval.ts';
import { type BarrierLevel, placeOf, sameLevels, type MonitoredInterval } from './levels.ts';
import { type Observation, type ContinuousBarrier, outcomeAt, type Rules, type State, type Trigger } from './states.ts';
import { knockInOf, type Terms } from './terms.ts';

/** The index of the state that holds the option. */
const HOLDING = 0;

/** Which levels a state watches. */
type Watch = (level: BarrierLevel) => boolean;

const holding: Watch = ({ barrier }) => barrier.knock === 'out' && barrier.watched !== 'before-knock-in';
const waiting: Watch = ({ barrier }) => barrier.watched !== 'after-knock-in';

/** Each list has its knock-outs first already. */
const together = (lines: readonly BarrierLevel[], fixing: readonly BarrierLevel[]): readonly BarrierLevel[] =>
  lines.length === 0 ? fixing : lines[0].rebate ? [...lines, ...fixing] : [...fixing, ...lines];

/** A spot that knocks in is at once held against the levels of the state that it enters. */
function checkOf(levels: readonly BarrierLevel[], watch: Watch, time: number): Observation {
  const triggers: Trigger[] = [];
  let low = -Infinity;
  let high = Infinity;
  for (const level of levels) {
    if (!watch(level)) continue;
    const place = placeOf(level, time);
    const from = level.side === 'lower' ? low : Math.max(place, low);
    const to = level.side === 'lower' ? Math.min(place, high) : high;
    if (from >= to) continue;
    if (level.side === 'lower') low = to;
    else high = from;
    for (const zone of level.rebate ? [] : checkOf(levels, holding, time).triggers) {
      const overlap = { ...zone, low: Math.max(zone.low, from), high: Math.min(zone.high, to) };
      if (overlap.low <= overlap.high) triggers.push(overlap);
    }
    triggers.push({ low: from, high: to, outcome: level.rebate ?? HOLDING });
  }
  return { low, high, triggers };
}

/** The nearest level on each side. There are none where they leave no room, since no path is left by then. */
function nearestLines({ interval, lines }: MonitoredInterval, watch: Watch): Pick<Rules, 'lower' | 'upper'> {
  if (lines.length === 0) return { lower: undefined, upper: undefined };
  const middle = (interval.from + interval.to) / 2;
  const check = checkOf(lines, watch, middle);
  const lineAt = (place: number): ContinuousBarrier | undefined => {
    const nearest = lines.find((level) => watch(level) && placeOf(level, middle) === place);
    const outcome = outcomeAt(check, place);
    if (!nearest || outcome === undefined || check.low === check.high) return undefined;
    return { start: placeOf(nearest, interval.from), slope: nearest.growth, level: nearest.level, outcome };
  };
  return { lower: lineAt(check.low), upper: lineAt(check.high) };
}

/** Whether two intervals differ only in their dates, and have no barrier but the same flat levels at their ends. */
const repeats = (one: MonitoredInterval, other: MonitoredInterval): boolean =>
  one.lines.length + other.lines.length === 0 &&
  one.american === other.american &&
  one.exercisable === other.exercisable &&
  one.fixing.every(({ growth }) => growth === 0) &&
  sameLevels(one.fixing, other.fixing);

function rulesOf(intervals: readonly MonitoredInterval[], watch: Watch, holdsOption: boolean): Rules[] {
  let rules: Rules | undefined;
  return intervals.map((watched, index) => {
    // Thousands of copies would keep the garbage collector busy for as long as the price takes.
    if (rules && repeats(intervals[index - 1], watched)) return rules;
    const { interval, lines, fixing, american, exercisable } = watched;
    const hasLines = lines.some(watch);
    const opens = index > 0 && hasLines && !sameLevels(intervals[index - 1].lines.filter(watch), lines.filter(watch));
    const closes = fixing.some(watch) || (hasLines && paysDividend(interval));
    const { lower, upper } = nearestLines(watched, watch);
    rules = {
      opening: opens ? checkOf(lines, watch, interval.from) : undefined,
      lower,
      upper,
      american: holdsOption && american,
      closing: closes ? checkOf(together(lines, fixing), watch, interval.to) : undefined,
      exercisable: holdsOption && exercisable,
    };
    return rules;
  });
}

/** A contract without a knock-in has one state. A knock-in waits in a second, where it cannot be exercised. */
export function statesOf(terms: Terms, intervals: readonly MonitoredInterval[]): State[] {
  const held: State = { holdsOption: true, cash: 0, nested: false, rules: rulesOf(intervals, holding, true) };
  const knockIn = knockInOf(terms);
  if (!knockIn) return [held];
  const rules = rulesOf(intervals, waiting, false);
  const nested = terms.barriers.every(({ watched }) => watched === 'always');
  return [held, { holdsOption: false, cash: knockIn.rebate.amount, nested, rules }];
}
