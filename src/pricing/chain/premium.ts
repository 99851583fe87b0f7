// The part of an American price that is early-exercise premium, for all strikes of one expiry at once.
//
// The spot is floor + scale·X for a martingale X, so in today's money V solves ∂V/∂t + ½σ²X²·∂²V/∂X² = 0, and rates and
// dividends enter only the exercise value. American and European values share one coarse Crank-Nicolson mesh, whose
// error their ratio is nearly free of. The integral equation takes neither dividends nor a smile, and a skew changes a
// long put's premium by more than its spread.
import type { Carry } from '../../market/curves/forwards.ts';
import { discountFactor } from '../../market/carry.ts';
import type { Surface } from '../../market/smile/surface.ts';
import { lagrange, locate } from '../../numerics/lagrange.ts';
import { type Bands, Tridiagonal } from '../../numerics/tridiagonal.ts';
import type { ListedQuote } from './expiries.ts';

/** The premium over the American price. */
export type PremiumFraction = (quote: Pick<ListedQuote, 'option' | 'strike'>) => number;

export const NO_PREMIUM: PremiumFraction = () => 0;

export interface Diffusion
  extends Pick<Surface, 'dividends' | 'expiries' | 'variancesOfX'>, Partial<Pick<Surface, 'clock'>> {
  readonly carry: Carry;
}

/** In standard deviations. They reach 7 either way, and lie 0.06 apart at the money. */
const NODES = Float64Array.from({ length: 73 }, (_, node) => 0.7 * Math.sinh((node - 36) / 12));
const SPOT_NODE = 36;
/** The nodes that are strikes, out to 3.6 deviations. */
const STRIKE_NODES = Array.from({ length: 15 }, (_, at) => SPOT_NODE + 4 * (at - 7));
const STEPS = 24;
/** Earlier expiries, where local volatility jumps, end a step unless it would be under this fraction of the time. */
const MIN_STEP = 0.01;
const JUST_BEFORE = 1 - 1e-9;

/** Microseconds for one expiry, with so many dates before it. */
export const premiumCost = (dates: number): number => 60 * (STEPS + dates);

/** Falling from the expiry to 0, and closest at the start. */
function timesOf({ expiries, clock }: Diffusion, exDates: readonly number[], expiry: number): number[] {
  const times = Array.from({ length: STEPS + 1 }, (_, step) => expiry * (1 - (step / STEPS) ** 1.5));
  const jumps = expiries.filter((time, at) => time < expiry && expiries[at + 1] - time > MIN_STEP * expiry);
  const days = Array.from(clock?.dates ?? []).filter((time) => time > 0 && time < expiry);
  return [...new Set([...times, ...jumps, ...days, ...exDates])].sort((one, other) => other - one);
}

/** The identity plus `weight` times the operator. At the two ends the value is linear, and stays. */
function bandsOf(xs: Float64Array, variances: Float64Array, weight: number): Bands {
  const [below, diagonal, above] = [0, 1, 0].map((value) => new Float64Array(xs.length).fill(value));
  for (let node = 1; node < xs.length - 1; node++) {
    const diffusion = (weight * variances[node] * xs[node] ** 2) / (xs[node + 1] - xs[node - 1]);
    below[node] = diffusion / (xs[node] - xs[node - 1]);
    above[node] = diffusion / (xs[node + 1] - xs[node]);
    diagonal[node] -= below[node] + above[node];
  }
  return { below, diagonal, above };
}

function multiply({ below, diagonal, above }: Bands, values: Float64Array): void {
  for (let node = 1, before = values[0]; node < values.length - 1; node++) {
    const here = values[node];
    values[node] = below[node] * before + diagonal[node] * here + above[node] * values[node + 1];
    before = here;
  }
}

/** Gives a function that writes what exercise at a time is worth today at each node, and gives that same array. */
function exerciseAt({ dividends, carry }: Diffusion, xs: Float64Array, time: number) {
  const { scale, floor } = dividends.at(time);
  const discount = discountFactor(carry, time + carry.spotDate);
  const values = new Float64Array(xs.length);
  return ({ sign, strike }: { sign: number; strike: number }) => {
    for (let node = 0; node < xs.length; node++) {
      values[node] = discount * sign * (floor + scale * xs[node] - strike);
    }
    return values;
  };
}

/** The greater of the two as a mean over each node's cell, so that it does not matter where between nodes they cross. */
function withExercise(held: Float64Array, exercised: Float64Array): Float64Array {
  const gains = exercised.map((value, node) => value - held[node]);
  return held.map((value, node) => {
    const [gain, half] = [gains[node], Math.abs(gains[node + 1] - gains[node - 1]) / 4];
    return value + (Math.abs(gain) < half ? (gain + half) ** 2 / (4 * half) : Math.max(gain, 0));
  });
}

function rollBack(diffusion: Diffusion, expiry: number, logs: Float64Array, strikes: readonly number[]) {
  const [xs, variances] = [logs.map(Math.exp), new Float64Array(logs.length)];
  const exDates = diffusion.carry.dividends.map(({ time }) => time).filter((time) => time > 0 && time <= expiry);
  const payoffOf = exerciseAt(diffusion, xs, expiry);
  const options = [1, -1].flatMap((sign) =>
    strikes.map((strike) => {
      const payoff = withExercise(new Float64Array(xs.length), payoffOf({ sign, strike }));
      return { sign, strike, european: payoff, american: payoff.slice() };
    }),
  );
  const times = timesOf(diffusion, exDates, expiry);
  for (let step = 1; step < times.length; step++) {
    const [from, to] = [times[step], times[step - 1]];
    const paysDividend = exDates.includes(to);
    const cumDividend = paysDividend && exerciseAt(diffusion, xs, to * JUST_BEFORE);
    diffusion.variancesOfX((from + to) / 2, logs, variances);
    // A step from a kink is fully implicit, which damps it.
    const implicit = paysDividend || step <= 2 ? 1 : 0.5;
    const explicit = bandsOf(xs, variances, (1 - implicit) * (to - from));
    const bands = bandsOf(xs, variances, -implicit * (to - from));
    const [forCalls, forPuts] = [new Tridiagonal(bands, 'end'), new Tridiagonal(bands, 'start')];
    const exerciseOf = exerciseAt(diffusion, xs, from);
    for (const option of options) {
      const { european, american, sign } = option;
      if (cumDividend) american.set(withExercise(american, cumDividend(option)));
      const system = sign > 0 ? forCalls : forPuts;
      multiply(explicit, european);
      multiply(explicit, american);
      system.solve(european);
      system.solve(american, exerciseOf(option));
    }
  }
  return options.map(({ european, american }) => 1 - european[SPOT_NODE] / american[SPOT_NODE] || 0);
}

/** `deviation` is the spot's at the money, and sizes the mesh. */
export function premiumFractions(diffusion: Diffusion, expiry: number, deviation: number): PremiumFraction {
  const { scale, floor } = diffusion.dividends.at(expiry);
  const logs = NODES.map((node) => node * deviation * (1 + floor / scale));
  const knots = Float64Array.from(STRIKE_NODES, (node) => logs[node]);
  const strikes = Array.from(knots, (log) => floor + scale * Math.exp(log));
  const fractions = Float64Array.from(rollBack(diffusion, expiry, logs, strikes));
  const byOption = { call: fractions.subarray(0, knots.length), put: fractions.subarray(knots.length) };
  return ({ option, strike }) => {
    const within = Math.min(Math.max(strike, strikes[0]), strikes[strikes.length - 1]);
    const log = Math.log((within - floor) / scale);
    const first = Math.min(Math.max(locate(knots, log) - 1, 0), knots.length - 4);
    return Math.min(Math.max(lagrange(knots, byOption[option], { first, last: first + 3 }, log).value, 0), JUST_BEFORE);
  };
}
