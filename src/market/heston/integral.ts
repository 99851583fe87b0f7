// The expected value of a payoff under Heston's model, with its derivatives, as one Fourier integral.
import * as c from '../../numerics/complex.ts';
import { pointOn, saddleContour } from './contour.ts';
import { exponentsOf, logMomentFrom } from './moments.ts';
import type { Heston } from './schema.ts';

/** Pays cash + shares·x on one side of the strike, where x is the spot at expiry over its forward. */
export interface OneSided {
  readonly cash: number;
  readonly shares: number;
  readonly strike: number;
  readonly above: boolean;
  /** What it pays at the strike. Given apart, since for a vanilla the sum would not be exactly 0. */
  readonly jump: number;
}

/**
 * The mean payoff; F·∂/∂F and F²·∂²/∂F² of it; its derivative in the time to expiry; and in a shift of the roots of
 * both variances its first derivative, that of `slope`, and its second.
 */
const FIGURES = ['value', 'slope', 'curvature', 'growth', 'vega', 'vanna', 'volga'] as const;
export type HestonIntegrals = Record<(typeof FIGURES)[number], number>;

const FIRST_STEP = 0.25;
const HALVINGS = 6;
/** A halving squares the relative error, so one that changes a sum by this fraction of its terms leaves only rounding. */
const SETTLED = 1e-11;
const NEGLIGIBLE = 1e-17;
const FURTHEST = 60;
/** Units of rounding in a term, and in its exponent. */
const ROUNDING = 16 * Number.EPSILON;

/** Sums over the contour's points so far, for each figure. */
class QuadratureSums {
  readonly totals = new Float64Array(FIGURES.length);
  readonly sizes = new Float64Array(FIGURES.length);
  readonly rounding = new Float64Array(FIGURES.length);
  /** The size of the last point's terms. */
  readonly last = new Float64Array(FIGURES.length);
  private readonly heston: Heston;
  private readonly time: number;
  private readonly payoff: OneSided;
  readonly contour;

  constructor(heston: Heston, time: number, payoff: OneSided) {
    [this.heston, this.time, this.payoff] = [heston, time, payoff];
    this.contour = saddleContour(heston, time, Math.log(payoff.strike));
  }

  /** Adds the points from `first` on, `stride` apart, until they no longer count. */
  addRun(first: number, stride: number): void {
    for (let at = first; at < FURTHEST; at += stride) {
      this.addPoint(at, at === 0 ? 0.5 : 1);
      if (this.last.every((size, figure) => size <= NEGLIGIBLE * this.sizes[figure])) return;
    }
  }

  private addPoint(at: number, weight: number): void {
    const { heston, time, payoff } = this;
    const { variance, meanReversion, longRunVariance, volatilityOfVariance: xi, correlation } = heston;
    const { power, velocity } = pointOn(this.contour, at);
    const exponents = exponentsOf(heston, time, power);
    const { perVariance, perLongRun } = exponents;
    const [logMoment, logStrike] = [logMomentFrom(heston, exponents), Math.log(payoff.strike)];
    const forcing = c.times(power, c.affine(power, 1, -1));
    const transform = c.over(c.affine(power, payoff.jump, -payoff.cash), forcing);
    const term = c.times(c.times(c.exp(c.combination(1, logMoment, -logStrike, power)), transform), velocity);

    const pull = c.combination((xi * xi) / 2, perVariance, 1, c.affine(power, correlation * xi, -meanReversion));
    const riccati = c.combination(0.5, forcing, 1, c.times(pull, perVariance));
    const growth = c.combination(variance, riccati, meanReversion * longRunVariance, perVariance);
    const vega = c.combination(2 * Math.sqrt(variance), perVariance, 2 * Math.sqrt(longRunVariance), perLongRun);
    const volga = c.combination(1, c.times(vega, vega), 2, c.add(perVariance, perLongRun));
    // The long-run part is a difference of terms as large as the last one here.
    const digits =
      1 +
      c.modulus(logMoment) +
      c.modulus(power) * (Math.abs(logStrike) + 1) +
      c.modulus(perVariance) * longRunVariance * (1 + meanReversion * time);
    [c.complex(1), power, forcing, growth, vega, c.times(power, vega), volga].forEach((factor, figure) => {
      const product = c.affine(c.times(term, factor), weight / Math.PI);
      this.last[figure] = Math.abs(product.re) + Math.abs(product.im);
      this.totals[figure] += product.im;
      this.sizes[figure] += this.last[figure];
      this.rounding[figure] += ROUNDING * digits * this.last[figure];
    });
  }
}

const figuresOf = (at: (figure: number) => number) =>
  Object.fromEntries(FIGURES.map((name, figure) => [name, at(figure)])) as HestonIntegrals;

/** Each bound is the change on the last halving of the step, with the tail and the rounding. */
export function expectation(
  heston: Heston,
  time: number,
  payoff: OneSided,
): { figures: HestonIntegrals; errors: HestonIntegrals } {
  const sums = new QuadratureSums(heston, time, payoff);
  let step = FIRST_STEP;
  sums.addRun(0, step);
  let changes = sums.totals;
  for (let halving = 0; halving < HALVINGS; halving++) {
    const before = sums.totals.slice();
    sums.addRun(step / 2, step);
    step /= 2;
    changes = sums.totals.map((total, figure) => Math.abs(total - 2 * before[figure]));
    if (changes.every((change, figure) => change <= SETTLED * sums.sizes[figure] + sums.rounding[figure])) break;
  }
  // Right of both poles the integral is the payoff above the strike. Each pole passed takes its residue away.
  const { crossing } = sums.contour;
  const residue = (pole: number) => Number(crossing < pole === payoff.above);
  const [cash, shares] = [residue(0) * payoff.cash, residue(1) * payoff.shares];
  const certain = [cash + shares, shares];
  const sizes = [Math.abs(cash) + Math.abs(shares), Math.abs(shares)];
  return {
    figures: figuresOf((figure) => (certain.at(figure) ?? 0) + (payoff.above ? step : -step) * sums.totals[figure]),
    errors: figuresOf(
      (figure) =>
        step * (changes[figure] + sums.rounding[figure]) +
        FURTHEST * sums.last[figure] +
        ROUNDING * (sizes.at(figure) ?? 0),
    ),
  };
}
