import { z } from 'zod';
import { LIMITS } from '../input/limits.ts';
import { amount, date, decimal, isoDate, level, time } from '../input/fields.ts';

const VOLATILITY_UNIT = 'Per √year, as a decimal: 0.25 means 25%.';
const RATE_UNIT = 'Per year, continuously compounded, as a decimal: 0.05 means 5%.';

const volatility = decimal(LIMITS.smallestVolatility, LIMITS.largestVolatility);
const rate = decimal(-LIMITS.largestRate, LIMITS.largestRate);
const dayCount = z.enum(['ACT/365F', 'ACT/360', '30/360']);

const pointsOf = <Shape extends z.ZodRawShape>(id: string, description: string, shape: Shape) =>
  z.array(z.strictObject(shape).meta({ id, description })).min(1).max(LIMITS.curvePoints);

const stretchesOf = (id: string, value: z.ZodNumber) =>
  pointsOf(id, 'One stretch of a piecewise-constant forward curve.', { until: time('The end of the stretch.'), value });

const volatilityStretches = stretchesOf('VolatilityPoint', volatility.describe(VOLATILITY_UNIT));
const rateStretches = stretchesOf('RatePoint', rate.describe(RATE_UNIT));

const curveType = <Type extends string>(type: Type) => z.literal(type).describe('The kind of quotes.');

const RISING = 'In rising order of time. Past ones are ignored.';

const impliedSchema = z
  .strictObject({
    type: curveType('implied'),
    points: pointsOf('ImpliedPoint', 'The implied volatility to one expiry.', {
      expiry: time('The expiry.'),
      value: volatility.describe(VOLATILITY_UNIT),
    }).describe(RISING),
  })
  .meta({
    id: 'ImpliedCurve',
    description:
      'Total variance is linear between expiries and must not fall. The volatility is flat before the first and ' +
      'after the last. Vega shifts the quotes.',
  });

const zeroSchema = z
  .strictObject({
    type: curveType('zero'),
    compounding: z.enum(['continuous', 'annual', 'simple']).default('continuous').describe('How the rates compound.'),
    dayCount: dayCount.optional().describe("How the rates accrue. By default the market's."),
    points: pointsOf('ZeroPoint', 'The rate from today to one time.', {
      time: time('The end of the loan.'),
      value: rate.describe('Per year, as a decimal: 0.05 means 5%.'),
    }).describe(RISING),
  })
  .meta({
    id: 'ZeroCurve',
    description: 'Zero rates. Discount factors are log-linear between points, and the last forward rate runs on.',
  });

const discountSchema = z
  .strictObject({
    type: curveType('discount'),
    points: pointsOf('DiscountPoint', 'The discount factor to one time.', {
      time: time('When 1 is paid.'),
      value: z.number().positive().describe('What it is worth today, as 0.98.'),
    }).describe(RISING),
  })
  .meta({
    id: 'DiscountCurve',
    description: 'Discount factors, log-linear between points. The last forward rate runs on.',
  });

const forwardsSchema = z
  .strictObject({
    type: curveType('forwards'),
    points: pointsOf('ForwardPoint', 'The forward price for one delivery.', {
      time: time('The delivery.'),
      value: level('The outright price.'),
    }).describe(RISING),
  })
  .meta({
    id: 'ForwardsCurve',
    description:
      'Outright forward prices. The yield is what gives them beside the rate and any dividends. ' +
      'Rho holds the forwards, and delta holds the yield.',
  });

const CURVE = 'A number, a forward curve in rising order whose last value runs on, or a curve of quotes.';

const dividendSchema = z
  .strictObject({
    time: time('When the spot drops.'),
    amount: amount('The drop.').optional(),
    proportion: z
      .number()
      .min(0)
      .lt(1, 'Must be under 1, as a decimal: 0.02 means 2%.')
      .optional()
      .describe('The drop as a share of the spot, as a decimal: 0.02 means 2%.'),
  })
  .meta({
    id: 'Dividend',
    description: 'The spot drops by exactly one of amount and proportion, not below zero. The barrier sees the drop.',
  });

const calendarSchema = z
  .strictObject({
    holidays: z.array(isoDate).max(LIMITS.holidays).describe('The closed days besides Saturdays and Sundays.'),
  })
  .meta({
    id: 'Calendar',
    description: 'Tenors and generated fixings roll to the next business day, or back if that changes the month.',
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
    volatility: z
      .union([volatility, volatilityStretches, z.discriminatedUnion('type', [impliedSchema])])
      .describe(`The spot's volatility. ${VOLATILITY_UNIT} ${CURVE}`),
    rate: z
      .union([rate, rateStretches, z.discriminatedUnion('type', [zeroSchema, discountSchema])])
      .describe(`The risk-free rate; with rateModel, today's short rate, a number ≥ 0. ${RATE_UNIT} ${CURVE}`),
    dividendYield: z
      .union([rate, rateStretches, z.discriminatedUnion('type', [zeroSchema, discountSchema, forwardsSchema])])
      .describe(`The dividend yield, or the foreign rate for FX. ${RATE_UNIT} ${CURVE}`)
      .default(0),
    dividends: z
      .array(dividendSchema)
      .max(LIMITS.dividends)
      .optional()
      .describe('Discrete dividends. Those up to and including today, and those after maturity, are ignored.'),
    rateModel: rateModelSchema.optional(),
    valuationDate: date
      .optional()
      .describe('Today, as YYYY-MM-DD or an ISO date-time with a zone. With it, any time may be a date.'),
    dayCount: dayCount.default('ACT/365F').describe('How dates become years. 30/360 is the bond basis.'),
    calendar: calendarSchema.optional(),
    spotDate: time('When a spot trade made today settles, and the premium is paid. By default today.').optional(),
  })
  .meta({ id: 'Market', description: 'Black-Scholes dynamics, with a deterministic or a CIR short rate.' });

export type Market = z.output<typeof marketSchema>;
export type DayCount = Market['dayCount'];
export type RateCurve = Market['rate'];
export type ForwardCurve = number | z.output<typeof rateStretches>;
export type RateModel = z.output<typeof rateModelSchema>;
