import { z } from 'zod';
import { LIMITS } from '../input/limits.ts';
import { amount, decimal, isoDate, level, time } from '../input/fields.ts';

function curveOf(id: string, value: z.ZodNumber, unit: string) {
  const point = z
    .strictObject({ until: time('The end of the stretch.'), value: value.describe(unit) })
    .meta({ id, description: 'One stretch of a piecewise-constant forward curve.' });
  return (meaning: string) =>
    z
      .union([value, z.array(point).min(1).max(LIMITS.curvePoints)], {
        error: 'Expected a number, or a curve as a list of {until, value}.',
      })
      .describe(`${meaning} ${unit} A number, or a forward curve in rising order whose last value runs on.`);
}

const volatilityCurve = curveOf(
  'VolatilityPoint',
  decimal(LIMITS.smallestVolatility, LIMITS.largestVolatility),
  'Per √year, as a decimal: 0.25 means 25%.',
);
const rateCurve = curveOf(
  'RatePoint',
  decimal(-LIMITS.largestRate, LIMITS.largestRate),
  'Per year, continuously compounded, as a decimal: 0.05 means 5%.',
);

const dividendSchema = z.strictObject({ time: time('When the spot drops.'), amount: amount('The drop.') }).meta({
  id: 'Dividend',
  description: 'The spot drops by the amount, not below zero, and the barrier sees the drop.',
});

const rateModelSchema = z
  .strictObject({
    type: z.literal('cir').describe('The Cox-Ingersoll-Ross model.'),
    meanReversion: z.number().min(0).max(50).describe('κ, per year.'),
    longRunRate: decimal(0, LIMITS.largestRate).describe('θ, per year, as a decimal.'),
    volatility: decimal(0, LIMITS.largestVolatility).describe('σr, the factor of √r dW, per year.'),
    correlation: z.number().min(-1).max(1).describe('Between the shocks to spot and rate, from -1 to 1.'),
  })
  .meta({ id: 'RateModel', description: "dr = κ(θ − r)dt + σr√r dW, starting from market.rate, today's short rate." });

export const marketSchema = z
  .strictObject({
    spot: level("Today's price of the underlying."),
    volatility: volatilityCurve("The spot's volatility."),
    rate: rateCurve("The risk-free rate; with rateModel, today's short rate, a number ≥ 0."),
    dividendYield: rateCurve('The dividend yield, or the foreign rate for FX.').default(0),
    dividends: z
      .array(dividendSchema)
      .max(LIMITS.dividends)
      .optional()
      .describe('Cash dividends. Those up to and including today, and those after maturity, are ignored.'),
    rateModel: rateModelSchema.optional(),
    valuationDate: isoDate.optional().describe('Today, as YYYY-MM-DD. With it, any time may be an ISO date.'),
    dayCount: z
      .enum(['ACT/365F', 'ACT/360', '30/360'])
      .default('ACT/365F')
      .describe('How dates become years. 30/360 is the bond basis.'),
  })
  .meta({ id: 'Market', description: 'Black-Scholes dynamics, with a deterministic or a CIR short rate.' });

export type Market = z.output<typeof marketSchema>;
export type Curve = Market['rate'];
export type RateModel = z.output<typeof rateModelSchema>;
