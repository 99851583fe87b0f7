// Where the log spot can be, interval by interval, which is what a mesh must cover.
import { exDividend, type Interval, paysDividend } from '../../../../market/interval.ts';
import type { Range } from '../../../../numerics/range.ts';

/** How the log spot spreads over one interval. */
export interface Dispersal {
  /** How far it may have diffused by the interval's end, beyond its drifts. */
  readonly down: number;
  readonly up: number;
  /** Per year. */
  readonly drifts: { readonly min: number; readonly likely: number; readonly max: number };
  /** Its standard deviation at the interval's end. */
  readonly deviation: number;
  /** The width of the detail that a local volatility has around the forward, if that is less. */
  readonly detail?: number;
}

/** Is told each interval in turn, with the highest log spot that drift alone leads to at its start. */
export type DispersalModel = (interval: Interval, top: number) => Dispersal;

export interface Domain {
  /** At the interval's start and end. The log spot all but never leaves the straight lines that join them. */
  readonly start: Range;
  readonly end: Range;
  /** Where today's spots have drifted to by the middle of the interval. */
  readonly likely: Range;
  /** The expected drift over the interval, a year. */
  readonly drift: number;
  /** The standard deviation of the log spot at the interval's end. */
  readonly deviation: number;
  readonly detail: number;
}

/** No grid goes further than this from today's log spot. Prices are linear in the spot long before. */
const MAX_DISTANCE = 60;
/** A spot that dividends may wipe out is followed down to this fraction of today's. */
const WIPED_OUT = 1e-4;

const moved = ({ low, high }: Range, down: number, up: number): Range => ({ low: low + down, high: high + up });

/** The domain of each of `intervals`, which may be cut finer than the timeline's. */
export function domainsOf(dispersal: DispersalModel, intervals: readonly Interval[], today: Range): Domain[] {
  const floor = today.low + Math.log(WIPED_OUT);
  const dropped = (logSpot: number, interval: Interval) =>
    paysDividend(interval)
      ? Math.max(Math.log(exDividend(interval, Math.exp(logSpot))), Math.min(logSpot, floor))
      : logSpot;
  const limited = ({ low, high }: Range): Range => ({
    low: Math.min(Math.max(low, today.low - MAX_DISTANCE), today.high + MAX_DISTANCE / 2),
    high: Math.max(Math.min(high, today.high + MAX_DISTANCE), today.low - MAX_DISTANCE / 2),
  });
  let [outer, likely] = [today, today];
  let [spreadDown, spreadUp] = [0, 0];
  return intervals.map((interval) => {
    const duration = interval.to - interval.from;
    const { down, up, drifts, deviation, detail = deviation } = dispersal(interval, outer.high - spreadUp);
    const drift = drifts.likely;
    const start = moved(outer, spreadDown - down, up - spreadUp);
    const end = moved(start, drifts.min * duration, drifts.max * duration);
    const halfway = moved(likely, (drift * duration) / 2, (drift * duration) / 2);
    [spreadDown, spreadUp] = [down, up];
    outer = { low: dropped(end.low, interval), high: Math.max(dropped(end.high, interval), end.high - up) };
    likely = {
      low: dropped(likely.low + drift * duration, interval),
      high: dropped(likely.high + drift * duration, interval),
    };
    return { start: limited(start), end: limited(end), likely: halfway, drift, deviation, detail };
  });
}
