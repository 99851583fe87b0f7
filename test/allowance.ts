// What a comparison may allow an answer: its own bound, but never more than is asked of it. A wider bound eases no test.
import { expect } from 'vitest';

/** For a formula, which names no tolerance: the default one at a spot of 100. */
const FORMULA_TOLERANCE = 1e-4;

/** A Greek is allowed this fraction of itself, plus so many tolerances. These suit a year's option on a spot of 100. */
const GREEK_FRACTION = 0.005;
const GREEK_TOLERANCES = {
  delta: 2,
  gamma: 1,
  vega: 200,
  theta: 200,
  rho: 200,
  dividendRho: 200,
  vanna: 100,
  volga: 1e4,
};

/** A simulation is allowed a standard error of this fraction of its price. */
const NOISE_FRACTION = 0.03;

const toleranceOf = ({ method }): number => method?.tolerance ?? FORMULA_TOLERANCE;
const sum = (terms: number[]): number => terms.reduce((total, term) => total + term, 0);

/** For a sum or difference of the answers' prices. One without a bound is exact. */
export const priceAllowance = (...answers): number =>
  sum(answers.map((answer) => Math.min(answer.errorEstimate ?? 0, toleranceOf(answer))));

export function greekAllowance(greek: string, ...answers): number {
  const capOf = (answer) =>
    GREEK_FRACTION * Math.abs(answer.greeks[greek]) + GREEK_TOLERANCES[greek] * toleranceOf(answer);
  return sum(answers.map((answer) => Math.min(answer.greekErrors[greek], capOf(answer))));
}

export const noiseAllowance = ({ price, standardError }): number =>
  Math.min(standardError, NOISE_FRACTION * Math.abs(price));

/** Two answers have the same price. `context` is printed if not. */
export function expectAgreement(first, second, context?) {
  const message = JSON.stringify({ first, second, context });
  expect(Math.abs(first.price - second.price), message).toBeLessThanOrEqual(priceAllowance(first, second));
}

export function expectSameGreeks(first, second, context?) {
  for (const greek of Object.keys(first.greeks)) {
    const [gap, message] = [
      Math.abs(first.greeks[greek] - second.greeks[greek]),
      JSON.stringify({ greek, first, second, context }),
    ];
    expect(gap, message).toBeLessThanOrEqual(greekAllowance(greek, first, second));
  }
}

export function expectAlike(first, second, context?) {
  expectAgreement(first, second, context);
  expectSameGreeks(first, second, context);
}

export function expectAtMost(less, more) {
  expect(less.price).toBeLessThanOrEqual(more.price + priceAllowance(less, more));
}

/** Answers in these amounts, as one answer. */
export function combined(...terms: [weight: number, answer: object][]) {
  const allowance = sum(terms.map(([weight, answer]) => Math.abs(weight) * priceAllowance(answer)));
  const price = sum(terms.map(([weight, answer]) => weight * answer.price));
  return { price, errorEstimate: allowance, method: { tolerance: allowance } };
}
