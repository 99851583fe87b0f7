import { z } from 'zod';
import { LIMITS } from '../input/limits.ts';

const tolerance = z
  .number()
  .positive()
  .optional()
  .describe(
    'The absolute error allowed, in price units. By default 1e-6 × scale, or 1e-5 × scale under a rateModel or a smile, and 1e-4 × scale for digital and cash payoffs under a random variance. ' +
      'The scale is the cash amount (or a larger rebate) for digital and cash payoffs, and otherwise the spot.',
  );

const stepCount = z.int().min(1).max(LIMITS.steps);
const steps = (byDefault: number) => stepCount.default(byDefault).describe('The number of time steps.');

const method = <Type extends string, Shape extends z.ZodRawShape>(
  type: Type,
  id: string,
  description: string,
  shape: Shape,
) => z.strictObject({ type: z.literal(type).describe('The method.'), ...shape }).meta({ id, description });

export const methodSchema = z
  .discriminatedUnion('type', [
    method('auto', 'AutoMethod', 'The fastest method that meets the tolerance.', { tolerance }),
    method('lattice', 'LatticeMethod', 'The production lattice, refined until it meets the tolerance.', { tolerance }),
    method(
      'analytic',
      'AnalyticMethod',
      'Closed forms, series and integrals for Europeans, and an integral equation for American calls and puts.',
      {},
    ),
    method('monte-carlo', 'MonteCarloMethod', 'Simulation, as an independent benchmark.', {
      paths: z
        .int()
        .min(100)
        .max(LIMITS.paths)
        .default(100_000)
        .describe('The number of paths, rounded up to whole antithetic pairs.'),
      steps: stepCount.optional().describe('Time steps a path. By default, as few as keep the bias negligible.'),
      seed: z.int().min(0).default(1).describe('The same seed gives the same answer, to the bit.'),
    }),
    method('bil', 'BilMethod', 'The Binomial Interpolated Lattice.', { steps: steps(1000) }),
    method('adjusted-bil', 'AdjustedBilMethod', 'BIL for digitals, with the strike midway between nodes.', {
      steps: steps(1000),
    }),
    method('corrected-bil', 'CorrectedBilMethod', 'The adjusted BIL, corrected for a barrier off its mesh.', {
      steps: steps(1000),
    }),
    method('bino-trinomial', 'BinoTrinomialMethod', "Dai and Lyuu's bino-trinomial tree.", { steps: steps(1000) }),
    method('crr', 'CrrMethod', 'The Cox-Ross-Rubinstein tree.', { steps: steps(1000) }),
    method(
      'extended-binomial',
      'ExtendedBinomialMethod',
      "Costabile's tree for exponential barriers, at the barrier-aligned step count nearest to steps.",
      { steps: steps(1000) },
    ),
    method('trinomial', 'TrinomialMethod', "Ritchken's trinomial tree.", { steps: steps(1000) }),
    method('finite-difference', 'FiniteDifferenceMethod', 'A fully implicit scheme, after Zvan, Forsyth and Vetzal.', {
      steps: steps(1000),
      spaceSteps: z.int().min(4).max(LIMITS.spaceSteps).default(1000).describe('The number of intervals in spot.'),
    }),
    method('bivariate-tree', 'BivariateTreeMethod', "Appolloni, Caramellino and Zanette's tree for a CIR rate.", {
      steps: steps(100),
    }),
    method('wei', 'WeiMethod', "Wei's tree for a CIR rate.", { steps: steps(100) }),
    method('hst', 'HstMethod', "Hilliard, Schwartz and Tucker's tree for a CIR rate.", { steps: steps(100) }),
  ])
  .meta({ id: 'Method', description: 'How to price. GET /v1/methods says what each method covers.' });

export type MethodChoice = z.output<typeof methodSchema>;
export type MethodType = Exclude<MethodChoice['type'], 'auto'>;
export type OptionsOf<Type extends MethodType> = { [Choice in MethodChoice as Choice['type']]: Choice }[Type];
