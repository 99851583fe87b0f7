// Splits an interval into subintervals, each of which gets a mesh.
import { type ContinuousBarrier, barriersOf } from '../../../../contract/states.ts';
import { crossingTimes, logLevelAt, type StateInterval } from '../../../../contract/timeline.ts';
import { type Interval, NO_DIVIDEND } from '../../../../market/interval.ts';
import type { StrikeNode } from './spot-mesh.ts';
import type { Domain } from './domain.ts';

/** A part lets the spot drift past a level by about this many standard deviations, which a still mesh resolves. */
const MAX_DRIFT_DEVIATIONS = 4;
/** Each part costs a projection, so beyond this they grow instead. */
const MAX_PARTS = 64;

/** The part of an interval from one time to another. Nothing happens at a cut. */
function partOf(interval: StateInterval, from: number, to: number): StateInterval {
  const onward = (barrier: ContinuousBarrier | undefined) =>
    barrier && { ...barrier, start: logLevelAt(barrier, interval, from) };
  const part = { ...interval, from, to, lower: onward(interval.lower), upper: onward(interval.upper) };
  if (from > interval.from) part.opening = undefined;
  return to === interval.to
    ? part
    : { ...part, ...NO_DIVIDEND, closing: undefined, payments: undefined, issuerCall: undefined, exercisable: false };
}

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

/** Takes one interval in every state, and gives each part in every state. `strike` is that of an American holder. */
export function splitInterval(
  states: readonly StateInterval[],
  domain: Domain,
  strike: StrikeNode | undefined,
): (readonly StateInterval[])[] {
  const [interval] = states;
  const { from, to } = interval;
  const barriers = states.flatMap(barriersOf);
  // A node stays on a strike where the exercise value jumps, so the strike must not enter or leave within a part.
  const crossings = strike?.jumps ? crossingTimes(barriers, interval, strike.x) : [];
  const drifts = driftCuts(interval, barriers, domain, strike);
  if (crossings.length + drifts.length === 0) return [states];
  const slack = 1e-10 * (to - from);
  const cuts = [...new Set([...crossings, ...drifts])];
  const starts = [from, ...cuts.filter((time) => time > from + slack && time < to - slack).sort((a, b) => a - b)];
  return starts.map((start, index) => states.map((each) => partOf(each, start, starts.at(index + 1) ?? to)));
}
