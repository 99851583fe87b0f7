import { z } from 'zod';
import { BOOK_LIMITS } from './book-limits.ts';
import { LIMITS } from '../input/limits.ts';
import { priceAnswerSchema } from './answer.ts';
import { contractSchema } from '../contract/schema.ts';
import { marketSchema } from '../market/schema.ts';
import { type MethodChoice, methodSchema } from './method.ts';

export type SteppedMethod = Exclude<MethodChoice['type'], 'auto' | 'lattice' | 'analytic'>;

const STEPPED_METHODS = methodSchema.options
  .filter(({ shape }) => 'steps' in shape)
  .map(({ shape }) => shape.type.value as SteppedMethod);

const steppedMethod = z.enum(STEPPED_METHODS, {
  error: `Send a method that takes steps: ${STEPPED_METHODS.join(', ')}.`,
});

export const convergenceRequestSchema = z
  .strictObject({
    contract: contractSchema,
    market: marketSchema,
    methods: z
      .array(steppedMethod)
      .min(1)
      .max(STEPPED_METHODS.length)
      .describe('The methods to compare. Their other parameters keep their defaults.'),
    steps: z
      .array(z.int().min(1).max(LIMITS.steps))
      .min(1)
      .max(BOOK_LIMITS.stepCounts)
      .describe('The numbers of time steps to run each method with.'),
  })
  .meta({ id: 'ConvergenceRequest', description: 'One contract, and the methods and step counts to price it with.' });

const steps = z.int().describe('The number of time steps asked for.');

const rowSchema = z
  .object({
    steps,
    stepsUsed: z.int().optional().describe('The number of time steps taken, where the method chose another.'),
    price: z.number().describe('What POST /v1/price gives for this method and step count, in price units.'),
    error: z.number().describe('The price less the reference price, in price units.'),
    standardError: z.number().optional().describe('The sampling error, in price units. From monte-carlo.'),
    time: z.number().describe('What the price took to compute, without Greeks, in milliseconds.'),
  })
  .meta({ id: 'ConvergenceRow', description: 'One method at one step count.' });

const skippedSchema = z
  .object({ steps, detail: z.string().describe('Why, as a sentence.') })
  .meta({ id: 'SkippedSteps', description: 'A step count at which the method cannot price the contract.' });

const seriesSchema = z
  .object({
    method: steppedMethod.describe('The method.'),
    rows: z.array(rowSchema).describe('In the order of the step counts given.'),
    skipped: z
      .array(skippedSchema)
      .describe('The step counts that have no row. If a method can take none, the call is a 422.'),
    observedOrder: z
      .number()
      .optional()
      .describe(
        'The p for which the error best fits a multiple of 1/steps^p. ' +
          'Absent unless the errors at two step counts are three times the uncertainty of the reference.',
      ),
  })
  .meta({ id: 'ConvergenceSeries', description: 'How one method approaches the reference.' });

export const convergenceAnswerSchema = z
  .object({
    reference: priceAnswerSchema,
    series: z.array(seriesSchema).describe('One for each method, in the order given.'),
  })
  .meta({
    id: 'ConvergenceAnswer',
    description:
      'Methods by step counts, against auto at the tightest tolerance, down to 1e-9 × scale, that takes about 0.3 s.',
  });

export type ConvergenceRequestInput = z.input<typeof convergenceRequestSchema>;
export type ConvergenceRequest = z.output<typeof convergenceRequestSchema>;
export type ConvergenceRow = z.output<typeof rowSchema>;
export type ConvergenceAnswer = z.output<typeof convergenceAnswerSchema>;
