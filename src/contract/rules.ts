// Turns a contract's barriers into its states.
import { paysDividend } from '../market/interval.ts';
import { type BarrierLevel, logSpotOf, sameLevels, type MonitoredInterval } from './levels.ts';
import { heldAtExpiry } from './payoff.ts';
import {
  type Barriers,
  type ContinuousBarrier,
  type Observation,
  outcomeAt,
  type Rules,
  type State,
  type Trigger,
} from './states.ts';
import { knockInOf, type Terms } from './terms.ts';

/** The index of the state that holds the option. */
const HOLDING = 0;

/** Which levels a state monitors. */
type LevelFilter = (level: BarrierLevel) => boolean;

const holding: LevelFilter = ({ barrier }) => barrier.knock === 'out' && barrier.watched !== 'before-knock-in';
const waiting: LevelFilter = ({ barrier }) => barrier.watched !== 'after-knock-in';

/** Each list has its knock-outs first already. */
const together = (continuous: readonly BarrierLevel[], fixing: readonly BarrierLevel[]): readonly BarrierLevel[] =>
  continuous.length === 0 ? fixing : continuous[0].rebate ? [...continuous, ...fixing] : [...fixing, ...continuous];

/** A spot that knocks in is at once held against the levels of the state that it enters. */
function observationOf(levels: readonly BarrierLevel[], monitors: LevelFilter, time: number): Observation {
  const triggers: Trigger[] = [];
  let low = -Infinity;
  let high = Infinity;
  for (const level of levels) {
    if (!monitors(level)) continue;
    const logSpot = logSpotOf(level, time);
    const from = level.side === 'lower' ? low : Math.max(logSpot, low);
    const to = level.side === 'lower' ? Math.min(logSpot, high) : high;
    if (from >= to) continue;
    if (level.side === 'lower') low = to;
    else high = from;
    for (const zone of level.rebate ? [] : observationOf(levels, holding, time).triggers) {
      const overlap = { low: Math.max(zone.low, from), high: Math.min(zone.high, to), outcome: zone.outcome };
      if (overlap.low <= overlap.high) triggers.push(overlap);
    }
    triggers.push({ low: from, high: to, outcome: level.rebate ?? HOLDING });
  }
  return { low, high, triggers };
}

/** The nearest level on each side. There are none where they leave no room, since no path is left by then. */
function nearestBarriers({ interval, continuous }: MonitoredInterval, monitors: LevelFilter): Barriers {
  if (continuous.length === 0) return { lower: undefined, upper: undefined };
  const middle = (interval.from + interval.to) / 2;
  const observation = observationOf(continuous, monitors, middle);
  const barrierAt = (logSpot: number): ContinuousBarrier | undefined => {
    const nearest = continuous.find((level) => monitors(level) && logSpotOf(level, middle) === logSpot);
    const outcome = outcomeAt(observation, logSpot);
    if (!nearest || outcome === undefined || observation.low === observation.high) return undefined;
    return { start: logSpotOf(nearest, interval.from), slope: nearest.growth, level: nearest.level, outcome };
  };
  return { lower: barrierAt(observation.low), upper: barrierAt(observation.high) };
}

/** Whether two intervals differ only in their dates, and have no barrier but the same flat levels at their ends. */
const repeats = (one: MonitoredInterval, other: MonitoredInterval): boolean =>
  one.continuous.length + other.continuous.length === 0 &&
  one.american === other.american &&
  one.exercisable === other.exercisable &&
  one.fixing.every(({ growth }) => growth === 0) &&
  sameLevels(one.fixing, other.fixing);

function rulesOf(intervals: readonly MonitoredInterval[], monitors: LevelFilter, holdsOption: boolean): Rules[] {
  let rules: Rules | undefined;
  return intervals.map((monitored, index) => {
    // Thousands of copies would keep the garbage collector busy for as long as the price takes.
    if (rules && repeats(intervals[index - 1], monitored)) return rules;
    const { interval, continuous, fixing, american, exercisable } = monitored;
    const hasBarriers = continuous.some(monitors);
    const opens =
      index > 0 &&
      hasBarriers &&
      !sameLevels(intervals[index - 1].continuous.filter(monitors), continuous.filter(monitors));
    const closes = fixing.some(monitors) || (hasBarriers && paysDividend(interval));
    const { lower, upper } = nearestBarriers(monitored, monitors);
    rules = {
      opening: opens ? observationOf(continuous, monitors, interval.from) : undefined,
      lower,
      upper,
      american: holdsOption && american,
      closing: closes ? observationOf(together(continuous, fixing), monitors, interval.to) : undefined,
      payments: undefined,
      issuerCall: undefined,
      exercisable: holdsOption && exercisable,
    };
    return rules;
  });
}

/** A contract without a knock-in has one state. A knock-in waits in a second, where it cannot be exercised. */
export function statesOf(terms: Terms, intervals: readonly MonitoredInterval[]): State[] {
  const held: State = {
    holdsOption: true,
    cash: heldAtExpiry(terms.payoff).cash,
    shares: undefined,
    nested: false,
    rules: rulesOf(intervals, holding, true),
  };
  const knockIn = knockInOf(terms);
  if (!knockIn) return [held];
  const rules = rulesOf(intervals, waiting, false);
  const nested = terms.barriers.every(({ watched }) => watched === 'always');
  const { cash, shares } = heldAtExpiry(terms.payoff, knockIn.rebate);
  return [held, { holdsOption: false, cash, shares, nested, rules }];
}
