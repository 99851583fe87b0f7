// The exercise boundary as a function of the time left τ: start − spread·√(τ/(1 + settling·τ))·g(z), where g is a
// Chebyshev series and z, from 0 to 1, is the root of that root. It leaves `start` like √τ, but for a logarithm that
// the fourth root tames, and levels off after about 1/settling.
import { both, minus, plus, times } from './functions';
import { deviation } from './put';

/** The last of TERMS in ../../solver.ts. */
export const MAX_TERMS = 56;
export const COEFFICIENTS = memory.data(8 * MAX_TERMS, 16);

export let terms = 0;
let start: f64 = 0;
let settling: f64 = 0;

/** Gives the address of the coefficients, for the caller to write a guess and read the fit. */
export function setCurve(newStart: f64, newSettling: f64, newTerms: i32): usize {
  start = newStart;
  settling = newSettling;
  terms = newTerms;
  return COEFFICIENTS;
}

export function timeAt(z: f64): f64 {
  const fourth = z * z * z * z;
  return fourth / (1 + settling * (1 - fourth));
}

/** Writes the boundary's derivative in each coefficient, at two times. */
export function writeBasis(basis: usize, left: v128): void {
  const root = f64x2.sqrt(f64x2.div(left, plus(both(1), times(both(settling), left))));
  const z = f64x2.sqrt(times(root, both(sqrt(1 + settling))));
  const x = minus(plus(z, z), both(1));
  const twice = plus(x, x);
  let term = times(both(-deviation), root);
  let next = times(term, x);
  for (const end = basis + 16 * terms; basis < end; basis += 16) {
    v128.store(basis, term);
    const after = minus(times(twice, next), term);
    term = next;
    next = after;
  }
}

/** The series with these coefficients, on a basis. */
export function combine(basis: usize, coefficients: usize): v128 {
  let sum = both(0);
  for (const end = basis + 16 * terms; basis < end; basis += 16, coefficients += 8) {
    sum = plus(sum, times(v128.load(basis), v128.load64_splat(coefficients)));
  }
  return sum;
}

export function boundaryOn(basis: usize): v128 {
  return plus(both(start), inline.always(combine(basis, COEFFICIENTS)));
}

const BASIS = memory.data(16 * MAX_TERMS, 16);

export function boundaryAt(left: v128): v128 {
  writeBasis(BASIS, left);
  return boundaryOn(BASIS);
}
