// One step under local volatility, tabulated by log spot: drift + spread·z + skew·z² for a normal z. The drift makes
// the spot a martingale, and the spread makes the true diffusion's expected time to cover the move equal to the step
// (Ankirchner, Kruse and Urusov, 2020). That is of weak order 2 where volatility is smooth, and stays right across
// spikes that are narrower than a step, where a scheme that samples the volatility does not.
import type { Surface } from '../../../market/smile/surface.ts';

/**
 * Even, and a trade of set-up time against resolution. Nodes are uniform in d/(1 + |d|), with d the distance from the
 * forward in `UNIT` deviations, so half of them lie within `UNIT`.
 */
const NODES = 320;
const UNIT = 2.5;
/** A floor, relative to the variance at the forward. Below the dividends' value it is 0, and 2/σ² infinite. */
const MIN_VARIANCE = 1e-4;
/** The skew is at most this fraction of the spread, and of 1. More would follow spikes that a step passes over. */
const MAX_SKEW = 0.1;
/** The secant search for the spread stops at this relative error in the time, far under the noise, or is cut off. */
const MAX_ITERATIONS = 8;
const TIME_TOLERANCE = 1e-5;

/** Gauss and Hermite's rule of six points for a normal law: the positive half. */
const POINTS = [0.6167065901925941, 1.8891758777537107, 3.324257433552119];
const WEIGHTS = [0.4088284695560292, 0.08861574604191452, 0.002555784402056246];

const DISTANCES = Float64Array.from({ length: NODES }, (_, node) => {
  const position = (2 * node + 1) / NODES - 1;
  return position / (1 - Math.abs(position));
});

/** Where a distance from the forward falls, in nodes. */
function positionOf(distance: number, unit: number): number {
  const position = (NODES / 2) * (distance / (unit + Math.abs(distance))) + (NODES - 1) / 2;
  return position > 0 ? (position < NODES - 1.001 ? position : NODES - 1.001) : 0;
}

/** The function f with f″ = 2/σ², whose mean along a driftless path grows by the time elapsed. */
class ExpectedTime {
  private readonly unit: number;
  private readonly curvatures: Float64Array;
  private readonly slopes = new Float64Array(NODES);
  private readonly values = new Float64Array(NODES);

  constructor(variances: Float64Array, unit: number) {
    const { slopes, values } = this;
    const floorVariance = Math.max(MIN_VARIANCE * variances[NODES / 2], 1e-16);
    const curvatures = variances.map((variance) => 2 / Math.max(variance, floorVariance));
    this.unit = unit;
    this.curvatures = curvatures;
    for (const side of [-1, 1]) {
      for (let from = NODES / 2, to = from + side; to >= 0 && to < NODES; from = to, to += side) {
        const cell = unit * (DISTANCES[to] - DISTANCES[from]);
        slopes[to] = slopes[from] + (cell * (curvatures[from] + curvatures[to])) / 2;
        values[to] = values[from] + cell * (slopes[from] + (cell * (2 * curvatures[from] + curvatures[to])) / 6);
      }
    }
  }

  /** How far it lies above its tangent at a node, after a move from there. */
  after(node: number, move: number): number {
    const { unit, curvatures, slopes, values } = this;
    const distance = unit * DISTANCES[node] + move;
    const cell = positionOf(distance, unit) | 0;
    const x = distance - unit * DISTANCES[cell];
    const fraction = Math.min(Math.max(x / (unit * (DISTANCES[cell + 1] - DISTANCES[cell])), 0), 1);
    const curvature = curvatures[cell] + (fraction * (curvatures[cell + 1] - curvatures[cell])) / 3;
    return values[cell] - values[node] + x * (slopes[cell] + (x * curvature) / 2) - slopes[node] * move;
  }

  /** The volatility that a move from a node feels. */
  volatilityOver(node: number, move: number): number {
    return Math.abs(move) / Math.sqrt(this.after(node, move));
  }
}

function stepFrom(expected: ExpectedTime, node: number, years: number, guess: number) {
  const root = Math.sqrt(years);
  let spread = guess;
  let [lastSpread, lastExcess] = [NaN, NaN];
  for (let iteration = 1; ; iteration++) {
    // A move feels the volatility a third of the way along it.
    const rise = expected.volatilityOver(node, 2 * spread) - expected.volatilityOver(node, -2 * spread);
    const maxSkew = MAX_SKEW * Math.min(spread, 1);
    const skew = Math.min(Math.max((3 / 8) * root * rise, -maxSkew), maxSkew) || 0;
    const drift = 0.5 * Math.log1p(-2 * skew) - (0.5 * spread * spread) / (1 - 2 * skew);
    let time = 0;
    for (let point = 0; point < POINTS.length; point++) {
      const z = POINTS[point];
      const even = drift + skew * z * z;
      time += WEIGHTS[point] * (expected.after(node, even + spread * z) + expected.after(node, even - spread * z));
    }
    // The log spot's own drift adds to the expected time.
    const excess = Math.log(time / (years * (1 + (spread * spread) / 4 - skew)));
    if (!(Math.abs(excess) > TIME_TOLERANCE) || iteration === MAX_ITERATIONS) return { drift, spread, skew };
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
    this.unit = UNIT * Math.sqrt(surface.typicalVariance(Math.max(time, years, surface.expiries[0] / 4)));
    const logSpots = DISTANCES.map((distance) => this.centre + this.unit * distance);
    fillVariances(time, logSpots, variances);
    const expected = new ExpectedTime(variances, this.unit);
    for (let node = 0; node < NODES; node++) {
      const guess = Math.sqrt(years * Math.max(variances[node], MIN_VARIANCE * variances[NODES / 2], 1e-16));
      const { drift, spread, skew } = stepFrom(expected, node, years, guess);
      this.steps[3 * node] = drift;
      this.steps[3 * node + 1] = spread;
      this.steps[3 * node + 2] = skew;
    }
  }

  /** The increment of log spot. `variance` is the shock's variance, which a random variance moves away from 1. */
  move(logSpot: number, shock: number, variance = 1): number {
    const { steps } = this;
    const position = positionOf(logSpot - this.centre, this.unit);
    const node = position | 0;
    const at = 3 * node;
    const low = variance * steps[at] + shock * (steps[at + 1] + shock * steps[at + 2]);
    return low + (position - node) * (variance * steps[at + 3] + shock * (steps[at + 4] + shock * steps[at + 5]) - low);
  }

  spreadAt(logSpot: number): number {
    const position = positionOf(logSpot - this.centre, this.unit);
    const node = position | 0;
    const low = this.steps[3 * node + 1];
    return low + (position - node) * (this.steps[3 * node + 4] - low);
  }
}
