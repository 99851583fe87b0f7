// Today's value: the European put, what a hit pays, and the premium, which is the interest on the strike less the
// yield, earned while the spot is below the boundary.
import { addGapPuts, addHitValue, addImages, clearSum, LEVEL, PAIR_BYTES, setGapPuts, setOpposite } from './gap-puts';
import { boundaryAt, timeAt } from './curve';
import { both, exp, first, minus, times } from './functions';
import { barrier, dividendYield, drift, rate, side, deviation } from './put';

/** Delays under this are cut into segments that shrink towards today, to resolve a spot near the boundary. */
const NEAR = 0.3;
/** A segment's length in the logarithm of the delay, and the ratio of its ends. */
const SEGMENT_LENGTH = 3.0;
const SEGMENT_RATIO = 0.049787068367863944;
/** Standard deviations beyond which a density is lost in rounding. */
const TRUNCATION = 8.0;
const SHORTEST_DELAY = 1e-18;
/** The premium depends on the time of a crossing only through its square. */
const BISECTIONS = 28;

/** The payoff and a segment of 64 points, each with its opposite. */
const GAP_PUTS = memory.data(66 * PAIR_BYTES, 16);

/** Whether the barrier can be hit before the holder exercises. */
let killed = false;
let end: usize = 0;

function append(delay: v128, cash: v128, shares: v128, level: v128): void {
  setGapPuts(end, delay, cash, shares);
  v128.store(end, level, LEVEL);
  end += PAIR_BYTES;
  if (!killed || side > 0) return;
  setOpposite(end, end - PAIR_BYTES);
  end += PAIR_BYTES;
}

function appendPremium(delay: v128, left: v128, weight: v128): void {
  append(delay, times(both(rate), weight), times(both(dividendYield), weight), boundaryAt(left));
}

function addAppended(logSpot: f64): void {
  addGapPuts(GAP_PUTS, end, logSpot);
  if (killed) addImages(GAP_PUTS, end, logSpot);
  end = GAP_PUTS;
}

/** The time left at which the boundary sinks through a lower barrier. */
function crossing(): f64 {
  let z = 0.5;
  for (let halving = 0, step = 0.25; halving < BISECTIONS; halving++, step /= 2) {
    z += first(boundaryAt(both(timeAt(z)))) > barrier ? step : -step;
  }
  return timeAt(z);
}

/** Before this delay, a spot at this distance cannot meet a level that nears it at this speed. */
function firstMeeting(distance: f64, speed: f64): f64 {
  const radius = TRUNCATION * deviation;
  const root = (2 * distance) / (radius + sqrt(radius * radius + 4 * distance * speed));
  return max(root * root, SHORTEST_DELAY);
}

function addPremium(logSpot: f64, boundary: f64, rule: usize, points: i32): void {
  const cut = killed && side < 0;
  const lasts = cut ? crossing() : 1;
  const ruleEnd = rule + 16 * points;
  const far = min(lasts, 1 - NEAR);
  for (let at = rule; at < ruleEnd; at += 32) {
    const t = v128.load(at);
    const square = times(both(far), times(t, t));
    const left = times(square, t);
    appendPremium(minus(both(1), left), left, times(times(both(3), square), v128.load(at, 16)));
  }
  addAppended(logSpot);
  const speed = abs(drift) + deviation * deviation + abs(first(boundaryAt(both(0))) - boundary);
  const soonest = max(1 - lasts, firstMeeting(logSpot - (cut ? barrier : boundary), speed));
  // The segments do not move with the market, so a bump keeps them.
  for (let top = NEAR; top > soonest; top *= SEGMENT_RATIO) {
    const length = top * SEGMENT_RATIO < 1 - lasts ? Math.log(top / (1 - lasts)) : SEGMENT_LENGTH;
    for (let at = rule; at < ruleEnd; at += 32) {
      const delay = times(both(top), exp(times(both(-length), v128.load(at))));
      appendPremium(delay, minus(both(1), delay), times(times(both(length), delay), v128.load(at, 16)));
    }
    addAppended(logSpot);
  }
}

/** Sums the value at a log spot above today's `boundary`, which is −∞ if there is none. `rule` is as for `fit`. */
export function sumAt(logSpot: f64, boundary: f64, rule: usize, points: i32): void {
  killed = side > 0 || (side < 0 && barrier > boundary);
  end = GAP_PUTS;
  clearSum();
  if (killed) addHitValue(logSpot, 1);
  const level = side > 0 ? min(barrier, 0) : side < 0 ? max(barrier, 0) : 0;
  append(both(1), f64x2(1, 0), f64x2(1, 0), both(level));
  if (boundary > -Infinity) addPremium(logSpot, boundary, rule, points);
  else addAppended(logSpot);
}
