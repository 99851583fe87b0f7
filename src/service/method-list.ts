import { z } from 'zod';
import { methodSchema } from '../api/method.ts';
import { METHODS } from '../methods/index.ts';

const parameterSchema = z
  .object({
    name: z.string().describe("Its key in the request's method."),
    type: z.enum(['integer', 'number']).describe('Its JSON type.'),
    description: z.string().describe('What it means, with its unit.'),
    default: z.number().optional().describe('Its value when left out, if that is the same for every contract.'),
    minimum: z.number().optional().describe('The least value allowed.'),
    maximum: z.number().optional().describe('The greatest value allowed. The work limit may bind sooner.'),
  })
  .meta({ id: 'MethodParameter', description: 'An optional parameter of a method.' });

const summarySchema = z
  .object({
    type: z.string().describe("The value for the request's method.type."),
    description: z.string().describe('What the method is.'),
    covers: z.string().describe('What it can price.'),
    parameters: z.array(parameterSchema).describe('What it can be told.'),
  })
  .meta({ id: 'MethodSummary', description: 'One way to price.' });

export const methodListSchema = z
  .object({ methods: z.array(summarySchema).describe('Every method, the default first.') })
  .meta({ id: 'MethodList', description: 'The methods, their parameters and what each can price.' });

export function listMethods(): z.output<typeof methodListSchema> {
  const coverage = new Map<string, string>(METHODS.map(({ type, covers }) => [type, covers]));
  coverage.set('auto', 'All that analytic or lattice can price.');
  const methods = methodSchema.options.flatMap(({ shape: { type, ...fields }, description = '' }) => {
    const covers = coverage.get(type.value);
    const parameters = Object.entries<z.ZodType>(fields).map(([name, field]) =>
      parameterSchema.parse({ name, ...z.toJSONSchema(field) }),
    );
    return covers === undefined ? [] : [{ type: type.value, description, covers, parameters }];
  });
  return { methods };
}
