import { z } from 'zod';
import { BOOK_LIMITS } from './book-limits.ts';
import { LIMITS } from '../input/limits.ts';
import { priceAnswerSchema } from './answer.ts';
import { decimal, level } from '../input/fields.ts';
import { priceRequestSchema } from './request.ts';

const shifts = (max: number, meaning: string) =>
  z.array(decimal(-max, max)).min(1).max(BOOK_LIMITS.shifts).default([0]).describe(meaning);

export const scenariosRequestSchema = z
  .strictObject({
    ...priceRequestSchema.omit({ probabilities: true }).shape,
    spots: z
      .array(level('A spot.'))
      .min(1)
      .max(BOOK_LIMITS.spots)
      .optional()
      .describe(
        'The spots to price at, in any order. By default market.spot alone. Where the method allows, those within 12 ' +
          'standard deviations and a factor of 4 share one solve, at the tolerance of the lowest.',
      ),
    volatilityShifts: shifts(
      LIMITS.largestVolatility,
      'Added to the volatility, or to every point of its curve. As decimals: 0.01 turns 25% into 26%.',
    ),
    rateShifts: shifts(
      LIMITS.largestRate,
      "Added to the rate, to every point of its curve, or to today's CIR short rate. As decimals: 0.0001 is 1 bp.",
    ),
  })
  .meta({
    id: 'ScenariosRequest',
    description:
      'A price request, and the markets to price it in: ' +
      `up to ${BOOK_LIMITS.rows} combinations in one call, and ${BOOK_LIMITS.jobRows} in a job.`,
  });

const scenarioSchema = z
  .object({
    spot: z.number().describe("The scenario's spot, in the spot's units."),
    volatilityShift: z.number().describe('What was added to the volatility, as a decimal.'),
    rateShift: z.number().describe('What was added to the rate, as a decimal.'),
    ...priceAnswerSchema.shape,
  })
  .meta({ id: 'Scenario', description: 'The price answer in one scenario.' });

export const scenariosAnswerSchema = z
  .object({
    results: z
      .array(scenarioSchema)
      .describe('Every combination, in the order given: the spot varies fastest and the volatility shift slowest.'),
  })
  .meta({ id: 'ScenariosAnswer', description: 'A price for each combination of spot and shifts.' });

export type ScenariosRequestInput = z.input<typeof scenariosRequestSchema>;
export type ScenariosRequest = z.output<typeof scenariosRequestSchema>;
export type Scenario = z.output<typeof scenarioSchema>;
export type ScenariosAnswer = z.output<typeof scenariosAnswerSchema>;
