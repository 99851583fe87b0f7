import { z } from 'zod';

const figure = (meaning: string) => z.number().optional().describe(meaning);

const greeksSchema = z
  .object({
    delta: figure('Change in price per unit of spot.'),
    gamma: figure('Change in delta per unit of spot.'),
    vega: figure('Change in price per 1.00 of volatility; a curve shifts in parallel.'),
    theta: figure("Change in price per year of passing time, with dates and the barrier's path fixed in the calendar."),
    rho: figure(
      "Change in price per 1.00 of rate; a curve shifts in parallel, and under CIR today's short rate moves.",
    ),
    dividendRho: figure('Change in price per 1.00 of dividend yield; a curve shifts in parallel.'),
    vanna: figure('Change in delta per 1.00 of volatility.'),
    volga: figure('Change in vega per 1.00 of volatility.'),
  })
  .meta({ id: 'Greeks', description: 'The Greeks that were asked for, as plain derivatives.' });

const boundOn = (greek: keyof Greeks) => figure(`A bound on the error of ${greek}, in its own units.`);

const greekErrorsSchema = z
  .object({
    delta: boundOn('delta'),
    gamma: boundOn('gamma'),
    vega: boundOn('vega'),
    theta: boundOn('theta'),
    rho: boundOn('rho'),
    dividendRho: boundOn('dividendRho'),
    vanna: boundOn('vanna'),
    volga: boundOn('volga'),
  })
  .meta({
    id: 'GreekErrors',
    description:
      'A bound for each Greek that was asked for, wherever there is an errorEstimate. Like that, it is measured, not ' +
      'proved. Where a Greek jumps, as on a kink in the price, the bound reaches its values on both sides.',
  });

const warningSchema = z
  .object({
    code: z.string().describe('A stable code for programs.'),
    message: z.string().describe('A sentence for people.'),
  })
  .meta({ id: 'Warning', description: 'Something to know before relying on the price.' });

const methodUsedSchema = z
  .object({
    type: z.string().describe('The method that ran; never auto.'),
    tolerance: figure('The absolute error aimed for, in price units.'),
    steps: figure('The number of time steps.'),
    spaceSteps: figure('The number of intervals in spot.'),
    paths: figure('The number of simulated paths.'),
    seed: figure('The seed that reproduces this answer.'),
  })
  .catchall(z.union([z.number(), z.string()]))
  .meta({ id: 'MethodUsed', description: 'What ran, with its parameters. A method may add detail of its own.' });

const probabilitiesSchema = z
  .object({
    called: z
      .array(z.number())
      .describe('For each of contract.observations, the chance that the note is called there; 0 for a past one.'),
    uncalled: z.number().describe('The chance that it is never called, and so is repaid at maturity.'),
    loss: z.number().describe('The chance that it repays less than its principal at maturity.'),
    expectedLife: z.number().describe('The mean of the years from today until it is called or matures.'),
    errorEstimate: z.number().describe('A bound on the error of each chance. It is measured, not proved.'),
  })
  .meta({ id: 'Probabilities', description: 'How a note ends. The chances are those that price it, and no forecast.' });

const paidSchema = z
  .object({
    date: z.string().describe('As YYYY-MM-DD.'),
    amount: z.number().describe('For one unit, in price units; negative if the holder paid.'),
  })
  .meta({ id: 'Paid', description: 'What a contract paid on one past day.' });

export const priceAnswerSchema = z
  .object({
    price: z.number().describe("Today's value, in price units."),
    errorEstimate: figure(
      'A bound on the numerical error, in price units. It is measured, not proved: it comes from the changes between ' +
        'refinements, with margins tested on random trades, and is exceeded on rare ones. It leaves out the choice of ' +
        'model. From auto, lattice and analytic.',
    ),
    standardError: figure('The sampling error, in price units. From monte-carlo.'),
    confidenceInterval: z
      .object({
        level: z.number().describe('The probability that the interval covers the true price.'),
        lower: z.number().describe('Its lower end, in price units.'),
        upper: z.number().describe('Its upper end, in price units.'),
      })
      .optional()
      .describe('From monte-carlo.'),
    greeks: greeksSchema,
    greekErrors: greekErrorsSchema.optional(),
    state: z
      .enum(['alive', 'knocked-out', 'knocked-in', 'expired', 'called'])
      .describe(
        'Whether the barrier has been hit, today included. A contract with a startDate may also be past its maturity ' +
          'or called, and is then worth what is still to be paid.',
      ),
    hit: z.string().optional().describe('With a startDate: the date of the last hit that changed its state, if known.'),
    paid: z
      .array(paidSchema)
      .optional()
      .describe('With a startDate: what it paid before today, by rising date. What it pays today is in the price.'),
    method: methodUsedSchema,
    warnings: z.array(warningSchema).describe('Empty when there is nothing to add.'),
    probabilities: probabilitiesSchema.optional(),
  })
  .meta({ id: 'PriceAnswer', description: 'A price with its Greeks.' });

export type PriceAnswer = z.output<typeof priceAnswerSchema>;
export type Greeks = z.output<typeof greeksSchema>;
export type Probabilities = z.output<typeof probabilitiesSchema>;
export type Warning = z.output<typeof warningSchema>;
export type TradeState = PriceAnswer['state'];
