import { normalCdf } from '../../../numerics/normal.ts';
import { bisect } from '../../../numerics/search.ts';
import { EXPONENTIAL_FROM } from './square-root-step.ts';

/** Cells of `couplingTable`, and midpoint nodes in √t for one cell: a trade of set-up time against resolution. */
export const COUPLING_CELLS = 64;
const TIME_NODES = 12;

/** Γ(x + ½)/Γ(x), the mean root of a gamma variable: an asymptotic series, brought down by recurrence. */
function meanRootOfGamma(shape: number): number {
  if (shape < 8) return (meanRootOfGamma(shape + 1) * shape) / (shape + 0.5);
  return Math.sqrt(shape) * (1 - 1 / (8 * shape) + 1 / (128 * shape ** 2));
}

/** The mean root of a gamma variable whose shape is `inflow` plus a Poisson count of mean `decayed`. */
function meanRoot(inflow: number, decayed: number): number {
  const mean = inflow + decayed;
  if (mean > 30) return Math.sqrt(mean) * (1 - (mean + decayed) / (8 * mean ** 2));
  let sum = 0;
  for (let count = 0, chance = Math.exp(-decayed); count < decayed || chance > 1e-9; chance *= decayed / ++count) {
    sum += chance * meanRootOfGamma(inflow + count);
  }
  return sum;
}

/** Cov(r, W) = σr ∫ E√r dt over a step, in units where the step and σr²/2 are 1. */
function trueCovariance(inflow: number, decayed: number): number {
  let sum = 0;
  for (let node = 0; node < TIME_NODES; node++) {
    const rootTime = (node + 0.5) / TIME_NODES;
    sum += 2 * rootTime ** 2 * meanRoot(inflow, decayed / rootTime ** 2);
  }
  return (Math.SQRT2 * sum) / TIME_NODES;
}

/** The covariance of the scheme's step with the normal draw that drives it, in the same units. */
function schemeCovariance(inflow: number, decayed: number): number {
  const mean = inflow + decayed;
  const psi = (mean + decayed) / mean ** 2;
  if (psi <= EXPONENTIAL_FROM) {
    const steady = Math.sqrt(1 - psi / 2);
    return mean * Math.sqrt((2 * psi * steady) / (1 + steady));
  }
  // By Stein's lemma it is the step's mean slope in the draw, here by the midpoint rule from where the step leaves 0.
  const positive = 2 / (1 + psi);
  const start = bisect((z) => normalCdf(-z) > positive, -5, 27, 18).low;
  let sum = 0;
  for (let z = start + 0.05; z < Math.max(start, 0) + 5; z += 0.1) sum += Math.exp(-z * z) / normalCdf(-z);
  return (0.1 * sum * mean) / (2 * Math.PI * positive);
}

/**
 * Near zero the true rate follows its Brownian motion more loosely than a function of one draw does, which would bias
 * correlated prices by the root of the step. This is the correlation to leave between the two, at evenly spaced values
 * of √(carried/(1 + carried)). `inflow` is 2κθ/σr², and `decayed` the rate in units of σr²·step/2.
 */
export function couplingTable(inflow: number): Float64Array {
  return Float64Array.from({ length: COUPLING_CELLS + 1 }, (_, cell) => {
    // A rate that is certain, or infinitely far from zero, needs no loosening; nor does one that stays at zero.
    if (!Number.isFinite(inflow) || cell === COUPLING_CELLS) return 1;
    const fraction = (cell / COUPLING_CELLS) ** 2;
    const decayed = fraction / (1 - fraction);
    const ratio = trueCovariance(inflow, decayed) / schemeCovariance(inflow, decayed);
    return ratio < 1 ? ratio : 1;
  });
}
