import { z } from 'zod';
import { targetPrice } from '../input/fields.ts';
import { priceAnswerSchema } from './answer.ts';
import { priceRequestSchema } from './request.ts';

export const solveRequestSchema = z
  .strictObject({
    ...priceRequestSchema.shape,
    field: z
      .string()
      .max(200)
      .regex(/^\/(?:contract|market)\//, 'Send a JSON Pointer into contract or market, as "/contract/barrier/lower".')
      .describe(
        'A JSON Pointer to the number to find, such as /contract/payoff/strike. The request must have a number ' +
          'there, whose value does not matter. A * stands for every entry of a list that has the number, all of which ' +
          'get one value: /contract/observations/*/coupon.',
      ),
    price: targetPrice,
    range: z
      .array(z.number())
      .length(2)
      .refine(([lowest, highest]) => lowest < highest, 'The lowest value must come first, below the highest.')
      .describe("The lowest and the highest value to search, in the field's units."),
  })
  .meta({ id: 'SolveRequest', description: 'A price request, one of whose numbers is to be found from a price.' });

export const solveAnswerSchema = z
  .object({
    solutions: z
      .array(z.number())
      .describe("Every value in the range that gives the price, rising. In the field's units."),
    uncertainties: z
      .array(z.number())
      .describe('For each solution, about how far the error bound of the prices could move it.'),
    answers: z.array(priceAnswerSchema).describe('For each solution, the price answer with the Greeks asked for.'),
    warnings: priceAnswerSchema.shape.warnings,
  })
  .meta({ id: 'SolveAnswer', description: 'The values of a field that give a price. There may be several.' });

export type SolveRequestInput = z.input<typeof solveRequestSchema>;
export type SolveAnswer = z.output<typeof solveAnswerSchema>;
