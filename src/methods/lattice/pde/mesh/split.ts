// Splits an interval into subintervals, each of which gets a mesh.
import { type ContinuousBarrier, barriersOf } from '../../../../contract/states.ts';
import { cutAt, rulesIn } from '../../../../contract/parts.ts';
import { crossingTimes, type StateInterval, stateIntervalOf } from '../../../../contract/timeline.ts';
import type { Interval } from '../../../../market/interval.ts';
import type { StrikeNode } from './spot-mesh.ts';
import type { Domain } from './domain.ts';

/** A part lets the spot drift past a level by about this many standard deviations, which a still mesh resolves. */
const MAX_DRIFT_DEVIATIONS = 4;
/** Each part costs a projection, so beyond this they grow instead. */
const MAX_PARTS = 64;

/**
 * Where drift outruns diffusion, a level matters in few of many parts, and the meshes of the rest move with the spot.
 */
function driftCuts(
  { from, to }: Interval,
  barriers: readonly ContinuousBarrier[],
  domain: Domain,
  strike: StrikeNode | undefined,
): number[] {
  const slopes = [...barriers.map(({ slope }) => slope), ...(strike ? [0] : [])];
  const speed = Math.max(0, ...slopes.map((slope) => Math.abs(domain.drift - slope)));
  // The deviation grows like √t, and so may the parts.
  const [first, last] = [Math.sqrt(from), Math.sqrt(to)];
  const travel = (2 * speed * last * (last - first)) / domain.deviation;
  const parts = travel < 4 * MAX_DRIFT_DEVIATIONS ? 1 : Math.min(Math.ceil(travel / MAX_DRIFT_DEVIATIONS), MAX_PARTS);
  if (parts === 1) return [];
  return Array.from({ length: parts - 1 }, (_, cut) => (first + ((last - first) * (cut + 1)) / parts) ** 2);
}

/** Equal in ratio, so that no part ends more than `maxRatio` times as far from today as it starts. */
function geometricCuts({ from, to }: Interval, maxRatio: number): number[] {
  if (from === 0 || to <= maxRatio * from) return [];
  const parts = Math.ceil(Math.log(to / from) / Math.log(maxRatio));
  return Array.from({ length: parts - 1 }, (_, cut) => from * (to / from) ** ((cut + 1) / parts));
}

/** A part of an interval, in every state. */
export interface IntervalPart {
  readonly states: readonly StateInterval[];
  /** Whether it ends where a level starts or stops to matter, which the meshes must take as an event. */
  readonly endsAtLevel: boolean;
}

/** Takes one interval in every state. `strike` is that of an American holder. */
export function splitInterval(
  states: readonly StateInterval[],
  domain: Domain,
  strike: StrikeNode | undefined,
  maxTimeRatio = Infinity,
): IntervalPart[] {
  const [interval] = states;
  const barriers = states.flatMap(barriersOf);
  // A node stays on a strike where the exercise value jumps, so the strike must not enter or leave within a part.
  const crossings = strike?.jumps ? crossingTimes(barriers, interval, strike.x) : [];
  const atLevels = [...crossings, ...driftCuts(interval, barriers, domain, strike)];
  const cuts = [...atLevels, ...geometricCuts(interval, maxTimeRatio)];
  if (cuts.length === 0) return [{ states, endsAtLevel: false }];
  return cutAt(interval, cuts).map((part) => ({
    states: states.map((rules) => stateIntervalOf(part, rulesIn(part, rules, interval))),
    endsAtLevel: atLevels.includes(part.to),
  }));
}
