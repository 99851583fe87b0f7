// One step under local volatility, by log spot, in a table that is quick to read. It moves by drift + spread·z + skew·z²
// for a normal z. The drift makes the spot a martingale, and the spread is that which the true path needs the step's
// time to cover, on average (Ankirchner, Kruse and Urusov, 2020). That is of weak order 2 where volatility is smooth,
// and stays right across spikes that are narrower than a step, where a scheme that samples the volatility does not.
import type { Surface } from '../../../market/smile/surface.ts';

/** Even. The nodes are evenly spaced in d/(1 + |d|), with d the distance from the forward in `UNIT` deviations. */
const NODES = 320;
const UNIT = 2.5;
/** A share of the variance at the forward. Under the floor of the dividends there is none, and the time is endless. */
const LEAST_VARIANCE = 1e-4;
/** The skew is at most this share of the spread, and of 1. More would follow spikes that a step passes over. */
const MOST_SKEW = 0.1;
const ROUNDS = 8;
const SETTLED = 1e-5;

/** Gauss and Hermite's rule of six points for a normal law: the positive half. */
const POINTS = [0.6167065901925941, 1.8891758777537107, 3.324257433552119];
const WEIGHTS = [0.4088284695560292, 0.08861574604191452, 0.002555784402056246];

const DISTANCES = Float64Array.from({ length: NODES }, (_, node) => {
  const place = (2 * node + 1) / NODES - 1;
  return place / (1 - Math.abs(place));
});

/** Where a distance from the forward falls, in nodes. */
function positionOf(distance: number, unit: number): number {
  const place = (NODES / 2) * (distance / (unit + Math.abs(distance))) + (NODES - 1) / 2;
  return place > 0 ? (place < NODES - 1.001 ? place : NODES - 1.001) : 0;
}

/** The function whose mean grows as the time does along a path without drift: its second derivative is 2/σ². */
class Clock {
  private readonly unit: number;
  private readonly bends: Float64Array;
  private readonly slopes = new Float64Array(NODES);
  private readonly values = new Float64Array(NODES);

  constructor(variances: Float64Array, unit: number) {
    const { slopes, values } = this;
    const least = Math.max(LEAST_VARIANCE * variances[NODES / 2], 1e-16);
    const bends = variances.map((variance) => 2 / Math.max(variance, least));
    this.unit = unit;
    this.bends = bends;
    for (const side of [-1, 1]) {
      for (let from = NODES / 2, to = from + side; to >= 0 && to < NODES; from = to, to += side) {
        const cell = unit * (DISTANCES[to] - DISTANCES[from]);
        slopes[to] = slopes[from] + (cell * (bends[from] + bends[to])) / 2;
        values[to] = values[from] + cell * (slopes[from] + (cell * (2 * bends[from] + bends[to])) / 6);
      }
    }
  }

  /** How far it lies above its tangent at a node, after a move from there. */
  after(node: number, move: number): number {
    const { unit, bends, slopes, values } = this;
    const distance = unit * DISTANCES[node] + move;
    const cell = positionOf(distance, unit) | 0;
    const x = distance - unit * DISTANCES[cell];
    const share = Math.min(Math.max(x / (unit * (DISTANCES[cell + 1] - DISTANCES[cell])), 0), 1);
    const bend = bends[cell] + (share * (bends[cell + 1] - bends[cell])) / 3;
    return values[cell] - values[node] + x * (slopes[cell] + (x * bend) / 2) - slopes[node] * move;
  }

  /** The volatility that a move from a node feels. */
  volatilityOver(node: number, move: number): number {
    return Math.abs(move) / Math.sqrt(this.after(node, move));
  }
}

function stepFrom(clock: Clock, node: number, years: number, guess: number) {
  const root = Math.sqrt(years);
  let spread = guess;
  let [lastSpread, lastExcess] = [NaN, NaN];
  for (let round = 1; ; round++) {
    // A move feels the volatility a third of the way along it.
    const rise = clock.volatilityOver(node, 2 * spread) - clock.volatilityOver(node, -2 * spread);
    const most = MOST_SKEW * Math.min(spread, 1);
    const skew = Math.min(Math.max((3 / 8) * root * rise, -most), most) || 0;
    const drift = 0.5 * Math.log1p(-2 * skew) - (0.5 * spread * spread) / (1 - 2 * skew);
    let time = 0;
    for (let point = 0; point < POINTS.length; point++) {
      const z = POINTS[point];
      const even = drift + skew * z * z;
      time += WEIGHTS[point] * (clock.after(node, even + spread * z) + clock.after(node, even - spread * z));
    }
    // The log spot's own drift adds to the clock.
    const excess = Math.log(time / (years * (1 + (spread * spread) / 4 - skew)));
    if (!(Math.abs(excess) > SETTLED) || round === ROUNDS) return { drift, spread, skew };
    const power = Math.min(Math.max((excess - lastExcess) / Math.log(spread / lastSpread) || 2, 1), 8);
    [lastSpread, lastExcess] = [spread, excess];
    spread *= Math.exp(-excess / power);
  }
}

export class StepTable {
  private readonly centre: number;
  private readonly unit: number;
  /** For each node: the drift, the spread and the skew. */
  private readonly steps = new Float64Array(3 * NODES);

  /** For steps of so many years around a time. */
  constructor(surface: Surface, time: number, years: number, fillVariances: Surface['localVariances']) {
    const { scale, floor } = surface.dividends.at(time);
    const variances = new Float64Array(NODES);
    this.centre = Math.log(scale + floor);
    this.unit = UNIT * Math.sqrt(surface.totalVariance(Math.max(time, years, surface.expiries[0] / 4), 0).value);
    const places = DISTANCES.map((distance) => this.centre + this.unit * distance);
    fillVariances(time, places, variances);
    const clock = new Clock(variances, this.unit);
    for (let node = 0; node < NODES; node++) {
      const guess = Math.sqrt(years * Math.max(variances[node], LEAST_VARIANCE * variances[NODES / 2], 1e-16));
      const { drift, spread, skew } = stepFrom(clock, node, years, guess);
      this.steps[3 * node] = drift;
      this.steps[3 * node + 1] = spread;
      this.steps[3 * node + 2] = skew;
    }
  }

  /** `clock` is the shock's variance, which a random variance moves away from 1. */
  move(logSpot: number, shock: number, clock = 1): number {
    const { steps } = this;
    const position = positionOf(logSpot - this.centre, this.unit);
    const node = position | 0;
    const at = 3 * node;
    const low = clock * steps[at] + shock * (steps[at + 1] + shock * steps[at + 2]);
    return low + (position - node) * (clock * steps[at + 3] + shock * (steps[at + 4] + shock * steps[at + 5]) - low);
  }

  spreadAt(logSpot: number): number {
    const position = positionOf(logSpot - this.centre, this.unit);
    const node = position | 0;
    const low = this.steps[3 * node + 1];
    return low + (position - node) * (this.steps[3 * node + 4] - low);
  }
}
