// Today's value: the European put, what a hit pays, and the premium, which is the interest on the strike less the
// yield, earned while the spot is below the boundary.
import { addClaims, addEdge, addImages, clearSum, LEVEL, PAIR_BYTES, setClaims, setOpposite } from './claims';
import { boundaryAt, timeAt } from './curve';
import { both, exp, first, minus, times } from './functions';
import { barrier, dividendYield, drift, rate, side, spread } from './put';

/** Delays under this are cut into panels that shrink towards today, since a spot near the boundary feels it at once. */
const NEAR = 0.3;
/** A panel's length in the logarithm of the delay, and the ratio of its ends. */
const PANEL_LENGTH = 3.0;
const PANEL_RATIO = 0.049787068367863944;
/** Standard deviations beyond which a density is lost in rounding. */
const REACH = 8.0;
const SHORTEST_DELAY = 1e-18;
/** The premium depends on the time of a crossing only through its square. */
const BISECTIONS = 28;

/** The payoff and a panel of 64 points, each with its opposite. */
const CLAIMS = memory.data(66 * PAIR_BYTES, 16);

/** Whether the barrier can be hit before the holder exercises. */
let killed = false;
let end: usize = 0;

function append(delay: v128, cash: v128, shares: v128, level: v128): void {
  setClaims(end, delay, cash, shares);
  v128.store(end, level, LEVEL);
  end += PAIR_BYTES;
  if (!killed || side > 0) return;
  setOpposite(end, end - PAIR_BYTES);
  end += PAIR_BYTES;
}

function appendPremium(delay: v128, left: v128, weight: v128): void {
  append(delay, times(both(rate), weight), times(both(dividendYield), weight), boundaryAt(left));
}

function addAppended(place: f64): void {
  addClaims(CLAIMS, end, place);
  if (killed) addImages(CLAIMS, end, place);
  end = CLAIMS;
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
  const reach = REACH * spread;
  const root = (2 * distance) / (reach + sqrt(reach * reach + 4 * distance * speed));
  return max(root * root, SHORTEST_DELAY);
}

function addPremium(place: f64, boundary: f64, rule: usize, points: i32): void {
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
  addAppended(place);
  const speed = abs(drift) + spread * spread + abs(first(boundaryAt(both(0))) - boundary);
  const soonest = max(1 - lasts, firstMeeting(place - (cut ? barrier : boundary), speed));
  // The panels do not move with the market, so a bump keeps them.
  for (let top = NEAR; top > soonest; top *= PANEL_RATIO) {
    const length = top * PANEL_RATIO < 1 - lasts ? Math.log(top / (1 - lasts)) : PANEL_LENGTH;
    for (let at = rule; at < ruleEnd; at += 32) {
      const delay = times(both(top), exp(times(both(-length), v128.load(at))));
      appendPremium(delay, minus(both(1), delay), times(times(both(length), delay), v128.load(at, 16)));
    }
    addAppended(place);
  }
}

/** Sums the value at a place above today's `boundary`, which is −∞ if there is none. `rule` is as for `fit`. */
export function sumAt(place: f64, boundary: f64, rule: usize, points: i32): void {
  killed = side > 0 || (side < 0 && barrier > boundary);
  end = CLAIMS;
  clearSum();
  if (killed) addEdge(place, 1);
  const level = side > 0 ? min(barrier, 0) : side < 0 ? max(barrier, 0) : 0;
  append(both(1), f64x2(1, 0), f64x2(1, 0), both(level));
  if (boundary > -Infinity) addPremium(place, boundary, rule, points);
  else addAppended(place);
}
