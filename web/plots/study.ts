import type { ConvergenceAnswer, ConvergenceRequestInput, SteppedMethod } from '../../src/api/convergence.ts';
import type { PriceRequestInput } from '../../src/api/request.ts';
import { Failure, failureOf, post } from '../api.ts';

const STEPS = [25, 35, 50, 70, 100, 140, 200, 280, 400, 560, 800, 1120, 1600];
/** The work of a two-factor tree grows with the cube of its steps. */
const CIR_STEPS = [12, 18, 25, 35, 50, 70, 100];

/** The papers' methods that are meant for this kind of contract. */
export function studyFor({ contract, market }: PriceRequestInput): ConvergenceRequestInput {
  if (market.rateModel) {
    const methods: SteppedMethod[] = ['bivariate-tree', 'wei', 'hst'];
    return { contract: { ...contract, barrier: undefined, barriers: undefined }, market, methods, steps: CIR_STEPS };
  }
  const { barrier, payoff } = contract;
  let methods: SteppedMethod[] = ['bil', 'crr', 'bino-trinomial', 'trinomial', 'finite-difference'];
  if (payoff.type === 'digital') methods = ['bil', 'crr', 'adjusted-bil', 'corrected-bil', 'finite-difference'];
  if (barrier?.type === 'curved') methods = ['extended-binomial', 'crr', 'trinomial'];
  return { contract, market, methods, steps: STEPS };
}

/** The service refuses a study for the first method that cannot price the contract, so that one is dropped. */
export async function runStudy(study: ConvergenceRequestInput, signal: AbortSignal): Promise<ConvergenceAnswer> {
  try {
    return await post('v1/convergence', study, signal);
  } catch (error) {
    const { errors } = failureOf(error);
    const able = study.methods.filter((_, index) => !errors.some(({ pointer }) => pointer === `/methods/${index}`));
    if (able.length === study.methods.length) throw error;
    if (able.length === 0) throw new Failure(`None of the papers' methods applies. ${errors[0].detail}`);
    return runStudy({ ...study, methods: able }, signal);
  }
}
