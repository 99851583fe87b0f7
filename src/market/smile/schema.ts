import { z } from 'zod';
import { decimal, level, time } from '../../input/fields.ts';
import { LIMITS } from '../../input/limits.ts';
import { stochasticSchema } from '../heston/schema.ts';

const UNIT = 'Per √year, as a decimal: 0.25 means 25%.';

const volatility = decimal(LIMITS.smallestVolatility, LIMITS.largestVolatility);
const spread = (meaning: string) => decimal(-1, 1).describe(`${meaning} As a decimal: 0.005 is half a point.`);

const surfaceType = <Type extends string>(type: Type) => z.literal(type).describe('The kind of quotes.');

const slicesOf = <Shape extends z.ZodRawShape>(id: string, description: string, shape: Shape) =>
  z
    .array(z.strictObject({ expiry: time('The expiry.'), ...shape }).meta({ id, description }))
    .min(1)
    .max(LIMITS.slices)
    .describe('In rising order of expiry. Past ones are ignored.');

/** What every surface takes. */
const dynamics = {
  stochastic: stochasticSchema.optional(),
  sticky: z
    .enum(['quotes', 'model'])
    .default('quotes')
    .describe(
      'What delta, gamma, rho and scenarios hold. quotes: the request as written, so a grid sticks to its strikes ' +
        'and the others move with the forward. model: the volatility by time and spot. Theta always holds the model.',
    ),
};

const gridSchema = z
  .strictObject({
    type: surfaceType('grid'),
    slices: slicesOf('GridSlice', 'The implied volatilities of one expiry.', {
      strikes: z.array(level('A strike.')).min(1).max(LIMITS.strikes).describe('In any order.'),
      values: z.array(volatility).min(1).max(LIMITS.strikes).describe(`Black's volatility at each strike. ${UNIT}`),
    }),
    ...dynamics,
  })
  .meta({
    id: 'GridSurface',
    description: 'Implied volatilities by expiry and strike, priced under the local volatility that is fitted to them.',
  });

const DELTA_ERROR = 'Must be between -1 and 1 and not 0, as a decimal: -0.25 is the 25-delta put.';

const deltaPointSchema = z
  .strictObject({
    delta: z
      .number()
      .gt(-1, DELTA_ERROR)
      .lt(1, DELTA_ERROR)
      .refine((delta) => delta !== 0, DELTA_ERROR)
      .describe("By the surface's convention, and negative for a put: -0.25 is the 25-delta put."),
    value: volatility.describe(`Black's volatility at that delta. ${UNIT}`),
  })
  .meta({ id: 'DeltaPoint', description: 'One volatility of a smile by delta.' });

const FX_SLICE =
  'The quotes of one expiry: atm with a risk reversal and a butterfly at one or both deltas, or with points, or alone. ' +
  'Alone it takes its shape from the neighbouring slices.';

const fxQuotesSchema = z
  .strictObject({
    type: surfaceType('fx-quotes'),
    delta: z.enum(['spot', 'forward']).describe("A spot delta is the forward delta times dividendYield's discount."),
    forwardDeltaAfter: time('Expiries later than this are quoted by forward delta.').optional(),
    premiumAdjusted: z.boolean().default(false).describe('Whether deltas are less a premium in the foreign currency.'),
    atm: z.enum(['delta-neutral', 'forward']).default('delta-neutral').describe('The strike that is at the money.'),
    strangle: z
      .enum(['market', 'smile'])
      .optional()
      .describe(
        "Needed with butterflies. market: a butterfly prices the brokers' strangle, with atm + butterfly on both legs. " +
          "smile: it is the mean of the smile's two volatilities, less atm.",
      ),
    slices: slicesOf('FxSlice', FX_SLICE, {
      atm: volatility.describe(`The volatility at the money. ${UNIT}`),
      riskReversal25: spread("The 25-delta call's volatility less the put's.").optional(),
      butterfly25: spread("The 25-delta strangle's volatility less atm.").optional(),
      riskReversal10: spread("The 10-delta call's volatility less the put's.").optional(),
      butterfly10: spread("The 10-delta strangle's volatility less atm.").optional(),
      points: z
        .array(deltaPointSchema)
        .min(1)
        .max(LIMITS.deltaPoints)
        .optional()
        .describe('The smile by delta, in any order.'),
    }),
    ...dynamics,
  })
  .meta({
    id: 'FxQuotesSurface',
    description: 'Volatilities by expiry and delta, priced under the local volatility that is fitted to them.',
  });

const sviSchema = z
  .strictObject({
    type: surfaceType('svi'),
    slices: slicesOf('SviSlice', 'Total variance a + b·(rho·(k − m) + √((k − m)² + sigma²)), k = ln(strike/forward).', {
      a: z.number().min(-1e4).max(1e4).describe('The level, in total variance.'),
      b: z.number().min(0).max(100).describe('The mean slope of the two wings.'),
      rho: z.number().min(-1).max(1).describe('The tilt, from -1 to 1.'),
      m: z.number().min(-100).max(100).describe('The centre, in k.'),
      sigma: z.number().min(0).max(100).describe('The width of the bend, in k.'),
    }),
    ...dynamics,
  })
  .meta({
    id: 'SviSurface',
    description:
      'Raw SVI slices, priced under their local volatility. At a fixed k total variance is linear in time between ' +
      'slices, and proportional to time outside them.',
  });

export const surfaceSchemas = [gridSchema, fxQuotesSchema, sviSchema] as const;

export type WrittenSurface = z.output<(typeof surfaceSchemas)[number]>;
export type Written<Type extends WrittenSurface['type']> = Extract<WrittenSurface, { type: Type }>;
