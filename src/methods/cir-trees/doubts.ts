import type { Warning } from '../../contract/schemas/answer.ts';
import { cirBond } from '../../numerics/cir-bond.ts';
import type { Claim, Setting } from './tree.ts';

/** The share of the spot by which a tree may miss a forward without a warning. */
const FORWARD_TOLERANCE = 0.005;

/** Why a tree's price should not be trusted, if there is a reason. `priceOf` rolls the tree back for another claim. */
export type Doubts = (setting: Setting, priceOf: (claim: Claim) => number) => Warning[];

/** A tree widens by one node a step, so it loses a mean path that runs faster than that. */
export const outrunByDrift: Doubts = ({ volatility, dividendYield, rate, model, steps, years }) => {
  let mean = rate;
  let logGrowth = 0;
  for (let step = 1; step <= steps; step++) {
    logGrowth += (mean - dividendYield) * years;
    mean += (mean - model.longRunRate) * Math.expm1(-model.meanReversion * years);
    const rateNodes = (2 * Math.abs(Math.sqrt(mean) - Math.sqrt(rate))) / model.volatility;
    if (Math.max(rateNodes, Math.abs(logGrowth) / volatility) > (step + 1) * Math.sqrt(years)) {
      const message = `With ${steps} steps the drift outruns the tree, so the price may be far off. Use more steps.`;
      return [{ code: 'too-few-steps', message }];
    }
  }
  return [];
};

/** For the trees that follow √r, whose drift is singular at zero. They can fail even where they converge in the end. */
export const singularAtZero: Doubts = (setting, priceOf) => {
  const { spot, dividendYield, rate, model, steps, years } = setting;
  if (4 * model.meanReversion * model.longRunRate < model.volatility ** 2) {
    const message =
      'This tree does not converge where 4κθ < σr², so the price may be far off. Use bivariate-tree or lattice.';
    return [{ code: 'convergence-condition', message }];
  }
  const { logLevel, duration } = cirBond(model, steps * years);
  const exact = spot * (Math.exp(-dividendYield * steps * years) - Math.exp(logLevel - duration * rate));
  const miss = Math.abs(priceOf({ piece: { cash: -spot, shares: 1, from: 0, to: Infinity }, american: false }) - exact);
  if (miss <= FORWARD_TOLERANCE * spot) return outrunByDrift(setting, priceOf);
  const message =
    `This tree misprices a forward struck at the spot by ${miss.toPrecision(2)}, so the price may be far off too. ` +
    'Use other steps, bivariate-tree or lattice.';
  return [{ code: 'parity-not-met', message }];
};
