import type { Warning } from '../../../api/answer.ts';
import { cirBond } from '../../../numerics/cir-bond.ts';
import type { CirContract, CirInputs } from './tree.ts';

/** A rule of thumb: the fraction of the spot by which a tree may miss a forward without a warning. */
const FORWARD_TOLERANCE = 0.005;

/** A tree of this size is cheap, and screens a finer one. */
const SCREENING_STEPS = 100;

/** Rolls back the same kind of tree for any inputs and contract. */
type Roll = (inputs: CirInputs, contract: CirContract) => number;

/** Why a tree's price of a contract should not be trusted, if there is a reason. It rolls back at most two trees. */
export type ConvergenceCheck = (inputs: CirInputs, contract: CirContract, roll: Roll) => Warning | undefined;

/** A tree widens by one node a step, so it loses a mean path that runs faster than that. */
function outrunByDrift({ volatility, dividendYield, rate, model, steps, years }: CirInputs): Warning | undefined {
  let mean = rate;
  let logGrowth = 0;
  for (let step = 1; step <= steps; step++) {
    logGrowth += (mean - dividendYield) * years;
    mean += (mean - model.longRunRate) * Math.expm1(-model.meanReversion * years);
    const rateMove = (2 * Math.abs(Math.sqrt(mean) - Math.sqrt(rate))) / model.volatility;
    if (Math.max(rateMove, Math.abs(logGrowth) / volatility) > (step + 1) * Math.sqrt(years)) {
      const message = `With ${steps} steps the drift outruns the tree, so the price may be far off. Use more steps.`;
      return { code: 'too-few-steps', message };
    }
  }
  return undefined;
}

/** Tries the tree on a forward, whose value the bond formula gives. */
function missedForward(inputs: CirInputs, roll: Roll): Warning | undefined {
  const { spot, dividendYield, rate, model, steps, years } = inputs;
  const { logLevel, duration } = cirBond(model, steps * years);
  const exact = spot * (Math.exp(-dividendYield * steps * years) - Math.exp(logLevel - duration * rate));
  const forward = { piece: { cash: -spot, shares: 1, from: 0, to: Infinity }, american: false };
  const miss = Math.abs(roll(inputs, forward) - exact);
  if (miss <= FORWARD_TOLERANCE * spot) return undefined;
  const message =
    `This tree misprices a forward struck at the spot by ${miss.toPrecision(2)}, so the price may be far off too. ` +
    'Use other steps, or lattice.';
  return { code: 'parity-not-met', message };
}

/** The bivariate tree grows the spot by 1 + rh, which loses value where the rate is high. A put pays nothing there. */
export const checkBivariate: ConvergenceCheck = (inputs, { piece }, roll) => {
  const outrun = outrunByDrift(inputs);
  if (outrun || piece.shares <= 0 || piece.to < Infinity) return outrun;
  const { steps, years } = inputs;
  // The loss falls with the step, so a coarse tree that passes clears a fine one.
  const coarse = { ...inputs, steps: SCREENING_STEPS, years: (years * steps) / SCREENING_STEPS };
  return steps > SCREENING_STEPS && !missedForward(coarse, roll) ? undefined : missedForward(inputs, roll);
};

/** For the trees that follow √r, whose drift is singular at zero. They can fail even where they converge in the end. */
export const checkRootTree: ConvergenceCheck = (inputs, _contract, roll) => {
  const { meanReversion, longRunRate, volatility } = inputs.model;
  if (4 * meanReversion * longRunRate >= volatility ** 2) return missedForward(inputs, roll) ?? outrunByDrift(inputs);
  const message =
    'This tree does not converge where 4κθ < σr², so the price may be far off. Use bivariate-tree or lattice.';
  return { code: 'convergence-condition', message };
};
