// Turns the FX market's quotes by delta into volatilities by strike (Clark, "Foreign exchange option pricing", 2011).
import { Refusal } from '../../input/refusal.ts';
import { blackPrice, blackVega } from '../../numerics/black.ts';
import { lagrange } from '../../numerics/lagrange.ts';
import { normalCdf, ONE_OVER_ROOT_TWO_PI, scaledNormalTail } from '../../numerics/normal.ts';
import { type FxSlice, type SmilePoint, pointerOf, type Wing } from './quotes.ts';

const SIDES = [-1, 1] as const;
const MAX_ROUNDS = 60;
/** In volatility. */
const SETTLED = 1e-13;
const NUDGE = 1e-7;
/** As a fraction of the volatility at the money. */
const LONGEST_STEP = 0.05;

/**
 * The k at which a put (−1) or a call (1) has a forward delta of this size, or NaN. The delta's logarithm is concave,
 * so Newton's method from far out of the money finds the strike beyond an adjusted call's peak.
 */
function strikeAt(delta: number, side: number, deviation: number, adjusted: boolean): number {
  let k = side * deviation * (3 + deviation);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const z = side * (((adjusted ? -1 : 1) * deviation) / 2 - k / deviation);
    const slope = Number(adjusted) - (side * ONE_OVER_ROOT_TWO_PI) / (deviation * scaledNormalTail(-z));
    if (!(side * slope < 0)) break;
    const step = ((adjusted ? k : 0) + Math.log(normalCdf(z) / delta)) / slope;
    k -= step;
    if (Math.abs(step) < 1e-9 * deviation) return k;
  }
  return NaN;
}

/** Newton's steps for one or two unknowns, from the residuals and what they are after nudging each unknown. */
function newtonSteps(residuals: readonly number[], nudged: readonly number[][]): number[] {
  const slopes = nudged.map((moved) => moved.map((each, at) => (each - residuals[at]) / NUDGE));
  if (residuals.length === 1) return [residuals[0] / slopes[0][0]];
  const [[a, c], [b, d]] = slopes;
  return [d * residuals[0] - b * residuals[1], a * residuals[1] - c * residuals[0]].map(
    (step) => step / (a * d - b * c),
  );
}

class FxSmile {
  private readonly slice: FxSlice;
  private readonly root: number;
  private readonly atm: number;
  /** What a forward delta is multiplied by to give the quoted one. */
  private readonly discount: number;

  constructor(slice: FxSlice, shift: number, foreignDiscount: number) {
    this.slice = slice;
    this.root = Math.sqrt(slice.expiry);
    this.atm = slice.atm + shift;
    this.discount = slice.convention.delta === 'spot' ? foreignDiscount : 1;
  }

  private refuse(field: string, detail: string): never {
    throw new Refusal('invalid', [{ pointer: `${pointerOf(this.slice)}/${field}`, detail }]);
  }

  private leg({ delta }: Wing, side: number, volatility: number): SmilePoint {
    const { premiumAdjusted } = this.slice.convention;
    const label = `${delta}-delta ${side < 0 ? 'put' : 'call'}`;
    const k = strikeAt(delta / 100 / this.discount, side, volatility * this.root, premiumAdjusted);
    if (!(volatility > 0) || Number.isNaN(k)) {
      const detail = `No strike makes a ${label} at a volatility of ${Number(volatility.toPrecision(4))}, by this convention.`;
      this.refuse(`riskReversal${delta}`, detail);
    }
    return { k, volatility, field: `riskReversal${delta}`, label };
  }

  /** The points of the smile with these smile strangles, one for each wing. */
  points(butterflies: readonly number[]): SmilePoint[] {
    const { atm, root } = this;
    const { convention, wings } = this.slice;
    const k = convention.atm === 'forward' ? 0 : ((convention.premiumAdjusted ? -1 : 1) * (atm * root) ** 2) / 2;
    const legs = wings.flatMap((wing, at) =>
      SIDES.map((side) => this.leg(wing, side, atm + butterflies[at] + (side * wing.riskReversal) / 2)),
    );
    return [{ k, volatility: atm, field: 'atm', label: 'at the money' }, ...legs].sort((one, other) => one.k - other.k);
  }

  /** Clark's smile through the points: log volatility is a polynomial in a simple delta. */
  private through(points: readonly SmilePoint[]): (k: number) => number {
    const deltaAt = (k: number) => normalCdf(k / (this.atm * this.root));
    const deltas = Float64Array.from(points, ({ k }) => deltaAt(k));
    const logs = Float64Array.from(points, ({ volatility }) => Math.log(volatility));
    return (k) => Math.exp(lagrange(deltas, logs, { first: 0, last: points.length - 1 }, deltaAt(k)).value);
  }

  /** The points of the smile that prices each market strangle as its one volatility does, and its legs on that smile. */
  marketPoints(): SmilePoint[] {
    const { root, slice } = this;
    const strangles = slice.wings.map((wing) => SIDES.map((side) => this.leg(wing, side, this.atm + wing.butterfly)));
    /** For each strangle, the smile's price less its own, in volatility. */
    const excessesOf = (tried: readonly number[]) => {
      const smile = this.through(this.points(tried));
      return strangles.map((legs) => {
        let [price, vega] = [0, 0];
        for (const { k, volatility } of legs) {
          price += blackPrice(k, smile(k) * root) - blackPrice(k, volatility * root);
          vega += blackVega(k, volatility * root) * root;
        }
        return price / vega;
      });
    };
    let butterflies = slice.wings.map(({ butterfly }) => butterfly);
    for (let round = 0; ; round++) {
      const excesses = excessesOf(butterflies);
      const open = excesses.findIndex((excess) => !(Math.abs(excess) < SETTLED / Math.min(root, 1)));
      if (open < 0) break;
      if (round === MAX_ROUNDS || Number.isNaN(excesses[open])) {
        this.refuse(
          `butterfly${slice.wings[open].delta}`,
          'No smile has this market strangle beside its risk reversal.',
        );
      }
      const nudged = butterflies.map((butterfly, wing) => excessesOf(butterflies.with(wing, butterfly + NUDGE)));
      const steps = newtonSteps(excesses, nudged);
      const fraction = Math.min(1, (LONGEST_STEP * this.atm) / Math.hypot(...steps));
      butterflies = butterflies.map((butterfly, wing) => butterfly - fraction * steps[wing]);
    }
    const points = this.points(butterflies);
    const smile = this.through(points);
    const legs = slice.wings.flatMap(({ delta }, wing) =>
      strangles[wing].map(({ k, label }) => {
        return { k, volatility: smile(k), field: `butterfly${delta}`, label: `${label} of the market strangle` };
      }),
    );
    return [...points, ...legs].sort((one, other) => one.k - other.k);
  }
}

/** A slice's points in rising order, with `shift` added to its volatility at the money. */
export function fxPoints(slice: FxSlice, shift: number, foreignDiscount: number): SmilePoint[] {
  const smile = new FxSmile(slice, shift, foreignDiscount);
  if (slice.convention.strangle === 'market') return smile.marketPoints();
  return smile.points(slice.wings.map(({ butterfly }) => butterfly));
}
